# amaranth: UnusedElaboratable=no
"""The packet roles obey the stream rules, the proofs are not empty, and broken cores fail them."""

import pytest
from amaranth import Mux
from installed import require
from stream_rules import COVERS, run_task

from hashfab.rtl import build_core
from hashfab.rtl.common import _registers as _pipeline
from hashfab.rtl.packet import _append, _stream
from hashfab.rtl.packet import _datapath as _packets
from hashfab.rtl.packet import _queue as _buffer


@pytest.fixture(autouse=True)
def _tools():
    require("yowasp-sby")
    require("z3")


def case(algorithm, role, data_width, arch, *marks, **options):
    options |= {"role": role, "data_width": data_width, "arch": arch}
    return pytest.param(
        algorithm, options, id=f"{algorithm}-{role}-{data_width}-{arch}", marks=marks
    )


SWEEP = pytest.mark.sweep
CORES = [
    case("crc-32-ieee", "stream", 16, "small"),
    case("crc-16-ansi", "append", 16, "small"),
    case("crc-16-ansi", "check", 8, "small"),
    case("crc-8/smbus", "stream", 8, "fast"),
    case("crc-16-ansi", "append", 8, "fast", SWEEP),
    case("crc-8/smbus", "check", 8, "fast", SWEEP),
    case("crc-24/openpgp", "check", 16, "small", SWEEP, byte_order="big"),
    case("crc-24/openpgp", "append", 16, "small", SWEEP, byte_order="big"),
    case("fletcher-16", "stream", 8, "small", SWEEP),
]


@pytest.mark.parametrize(("algorithm", "options"), CORES)
@pytest.mark.parametrize("task", ["short", "long"])
def test_rules_hold(algorithm, options, task, tmp_path):
    verdict = run_task(build_core(algorithm, **options), task, tmp_path)
    assert verdict.status == "PASS", verdict.log
    assert "Temporal induction successful" in verdict.log


@pytest.mark.parametrize(("algorithm", "options"), CORES)
def test_covers_are_reached(algorithm, options, tmp_path):
    verdict = run_task(build_core(algorithm, **options), "cover", tmp_path)
    assert (verdict.status, verdict.reached) == ("PASS", COVERS), verdict.log


def _ignore_stalls(patch):
    patch.setattr(_packets, "EnableInserter", lambda enable: lambda pipeline: pipeline)


def _ignore_reset(patch):
    patch.setattr(_stream, "delay_flag", _pipeline.delay)


def _alter_flags(patch, alter):
    def delay_flag(m, flag, cycles, name):
        before = _pipeline.delay_flag(m, flag, 1, "before")
        return _pipeline.delay_flag(m, alter(flag, before), cycles, name)

    patch.setattr(_stream, "delay_flag", delay_flag)


def _repeat_results(patch):
    _alter_flags(patch, lambda flag, before: flag | before)


def _lose_close_results(patch):
    _alter_flags(patch, lambda flag, before: flag & ~before)


def _corrupt_one_byte(patch):
    def delay_in_ram(m, beat, cycles, name):
        return _pipeline.delay(m, Mux(beat[:8] == 0x7E, beat ^ 1, beat), cycles, name)

    patch.setattr(_append, "delay_in_ram", delay_in_ram)


@pytest.mark.parametrize(
    ("fault", "role", "task", "rule"),
    [
        (_ignore_stalls, "stream", "short", "offer_holds"),
        pytest.param(_ignore_reset, "stream", "long", "claims_arrive_on_time", marks=SWEEP),
        pytest.param(_repeat_results, "stream", "long", "claims_arrive_on_time", marks=SWEEP),
        (_lose_close_results, "stream", "long", "claims_arrive_on_time"),
        (_corrupt_one_byte, "append", "long", "followed_arrives_intact"),
    ],
)
def test_a_broken_core_fails_with_a_trace(fault, role, task, rule, monkeypatch, tmp_path):
    fault(monkeypatch)
    verdict = run_task(build_core("crc-8/smbus", role=role), task, tmp_path)
    assert verdict.status == "FAIL", verdict.log
    assert rule in verdict.broken


@pytest.mark.sweep
def test_a_buffer_one_place_short_is_not_proved(monkeypatch, tmp_path):
    class Short(_buffer.Buffer):
        def __init__(self, width, *, delay, overrun):
            super().__init__(width, delay=delay, overrun=overrun - 1)

    monkeypatch.setattr(_packets, "Buffer", Short)
    verdict = run_task(build_core("crc-8/smbus", role="stream", arch="fast"), "short", tmp_path)
    # The overflow lies deeper than the base case looks, so it is the induction that fails.
    assert verdict.status == "UNKNOWN", verdict.log
    assert "places_suffice" in verdict.broken
