# amaranth: UnusedElaboratable=no
"""A check is worth something only if it can fail. These give each one a core with a known fault."""

from dataclasses import replace
from functools import partial

import pytest
from amaranth import Module

from hashfab.golden.errors import MismatchError
from hashfab.rtl import ChecksumAppend, ChecksumCheck, ChecksumStream, CrcEngine, CrcStep
from hashfab.rtl.export import to_design
from hashfab.sim import check_core, measure, run_bench
from hashfab.sim.checks._core import check_playing
from hashfab.sim.checks._measure import measure_design


def corrupted(kind, fault, **options):
    """A core of `kind` whose ports are wired to a good one's, and then as `fault` has it."""

    class Corrupted(kind):
        def elaborate(self, platform):
            m = Module()
            m.submodules.good = good = kind("crc-16-ansi", data_width=16, **options)
            for outer, inner in zip(self._ports().values(), good._ports().values(), strict=True):
                to, source = (inner, outer) if outer.is_input else (outer, inner)
                m.d.comb += to.value.eq(source.value)
            m.d.comb += fault(self, good)
            return m

    return Corrupted("crc-16-ansi", data_width=16, **options)


FAULTS = {
    "a data bit is dropped": (CrcStep, lambda core, good: good.data[9].eq(0)),
    "idle cycles count": (CrcEngine, lambda core, good: good.valid.eq(1)),
    "start needs a word": (CrcEngine, lambda core, good: good.start.eq(core.start & core.valid)),
    "start needs a gap": (CrcEngine, lambda core, good: good.start.eq(core.start & ~core.valid)),
    "keep is ignored": (ChecksumStream, lambda core, good: good.i.p.keep.eq(3)),
    "backpressure is ignored": (ChecksumStream, lambda core, good: good.o.ready.eq(1)),
    "keep is always full": (ChecksumAppend, lambda core, good: core.o.p.keep.eq(3)),
    "nothing is flagged": (ChecksumCheck, lambda core, good: core.o.p.bad.eq(0)),
}


@pytest.mark.parametrize("kind", dict.fromkeys(kind for kind, _ in FAULTS.values()))
def test_the_wiring_alone_corrupts_nothing(kind):
    check_core(corrupted(kind, lambda core, good: []))


@pytest.mark.parametrize("fault", FAULTS)
def test_the_golden_model_catches(fault):
    with pytest.raises(MismatchError):
        check_core(corrupted(*FAULTS[fault]))


@pytest.mark.parametrize("fault", ["a data bit is dropped", "idle cycles count", "keep is ignored"])
def test_a_cocotb_bench_catches(fault):
    with pytest.raises(MismatchError, match="the golden model gives"):
        run_bench(corrupted(*FAULTS[fault]))


def test_a_wrong_match_is_caught():
    with pytest.raises(MismatchError, match="match is wrongly 0"):
        check_core(corrupted(CrcEngine, lambda core, good: core.match.eq(0), match=True))


@pytest.mark.parametrize("error", [-1, 1])
def test_a_wrong_latency_is_caught(error):
    engine = CrcEngine("crc-16-ansi", arch="fast")
    engine.latency += error
    with pytest.raises(MismatchError):
        check_core(engine)


def test_no_figure_comes_from_a_wrong_core():
    with pytest.raises(MismatchError, match="the synthesised netlist is wrong"):
        measure(corrupted(*FAULTS["idle cycles count"]), "ice40", seeds=1)


def test_no_figure_comes_from_verilog_that_only_synthesis_gets_wrong():
    engine = CrcEngine("crc-16-ansi")
    design = to_design(engine)
    two_faced = """
    module two_faced(input clk, rst, start, valid, input [7:0] data, output [15:0] value);
    `ifdef YOSYS
      wire [7:0] seen = data & 8'h7f;
    `else
      wire [7:0] seen = data;
    `endif
      crc_16_arc_engine_d8_small core(clk, rst, start, valid, seen, value);
    endmodule
    """
    design = replace(design, verilog=design.verilog + two_faced, top="two_faced")
    with pytest.raises(MismatchError, match="the synthesised netlist is wrong"):
        measure_design(design, partial(check_playing, engine), "ecp5", seeds=1)
