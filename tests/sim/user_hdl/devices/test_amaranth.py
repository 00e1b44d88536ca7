# amaranth: UnusedElaboratable=no
import zlib

import pytest
from amaranth import DomainRenamer, Module, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.crc.catalog import CRC8_SMBUS
from amaranth.lib.data import StructLayout
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out
from user_cores import mismatch

from hashfab.golden.errors import InputError
from hashfab.rtl import CrcStep
from hashfab.sim import verify

TABLE = [zlib.crc32(bytes([byte]), 0xFFFFFFFF) ^ 0xFFFFFFFF for byte in range(256)]


class TableDriven(wiring.Component):
    """CRC-32 from a look-up table, on streams that never wait."""

    i: In(stream.Signature(StructLayout({"data": 8, "last": 1}), always_ready=True))
    o: Out(stream.Signature(32, always_ready=True))

    def __init__(self, table):
        self.table = Memory(shape=32, depth=256, init=table)
        super().__init__()

    def elaborate(self, platform):
        m = Module()
        m.submodules.table = self.table
        port, state = self.table.read_port(domain="comb"), Signal(32, init=0xFFFFFFFF)
        following = port.data ^ state >> 8
        m.d.comb += port.addr.eq(state[:8] ^ self.i.p.data)
        m.d.sync += [self.o.valid.eq(self.i.valid & self.i.p.last), self.o.p.eq(~following)]
        with m.If(self.i.valid):
            m.d.sync += state.eq(following | self.i.p.last.replicate(32))
        return m


def test_a_component_with_streams():
    report = verify("crc-32", TableDriven(TABLE))
    assert (report.top, report.role, report.simulator) == ("TableDriven", "stream", "amaranth")
    assert report.ports["s_axis_tlast"] == "i.payload.last"


def test_one_wrong_entry_in_a_table():
    table = [entry ^ 0x100 * (at == 0x5A) for at, entry in enumerate(TABLE)]
    assert mismatch("crc-32", TableDriven(table)).message == f"{0x5A ^ 0xFF:x}"


def test_a_combinational_design():
    assert verify("crc-7/mmc", CrcStep("crc-7/mmc", data_width=4)).role == "step"


@pytest.mark.parametrize(
    ("design", "options", "cause"),
    [
        ([], {}, "give one Amaranth design"),
        ([CRC8_SMBUS], {}, "give one Amaranth design"),
        ([CrcStep("crc-8")], {"top": "step"}, "are for HDL files"),
        ([CrcStep("crc-8")], {"latency": 1}, "a step has no clock"),
        ([CrcStep("crc-8")], {"role": "hash"}, "role must be step, engine"),
    ],
)
def test_bad_input(design, options, cause):
    with pytest.raises(InputError, match=cause):
        verify("crc-8", *design, **options)


def test_another_clock_domain():
    assert verify("crc-8/smbus", DomainRenamer("rx")(CRC8_SMBUS().create())).role == "engine"
