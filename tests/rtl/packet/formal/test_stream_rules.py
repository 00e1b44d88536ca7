# amaranth: UnusedElaboratable=no
"""The packet roles obey the stream rules, the proofs are not empty, and broken cores fail them."""

import pytest
from amaranth import Mux
from installed import require
from stream_rules import COVERS, run_task

from hashfab.rtl import build_core
from hashfab.rtl.common import _registers, _stalls
from hashfab.rtl.packet import _append, _check, _commit_queue, _repeater, _stream


@pytest.fixture(autouse=True)
def _tools():
    require("yowasp-sby")
    require("z3")


def case(algorithm, role, data_width, arch, *marks, family=None, **options):
    options |= {"role": role, "data_width": data_width, "arch": arch}
    name = f"{algorithm}-{role}-{data_width}-{arch}"
    return pytest.param(algorithm, options, family, id=name, marks=marks)


SWEEP = pytest.mark.sweep
CORES = [
    case("crc-32-ieee", "stream", 16, "small"),
    case("crc-16-ansi", "append", 16, "small"),
    case("crc-16-ansi", "check", 8, "small"),
    case("crc-8/smbus", "stream", 8, "fast", SWEEP),
    case("crc-16-ansi", "append", 8, "small", SWEEP),
    case("crc-16-ansi", "append", 16, "fast", SWEEP),
    case("crc-8/smbus", "check", 16, "fast", SWEEP, family="ice40"),
    case("crc-24/openpgp", "check", 16, "small", SWEEP, byte_order="big"),
    case("crc-24/openpgp", "append", 16, "small", SWEEP, byte_order="big"),
    case("crc-16/xmodem", "check", 16, "small", SWEEP, swap_trailer=True),
    case("crc-16/xmodem", "append", 16, "small", SWEEP, swap_trailer=True),
    case("fletcher-16", "stream", 8, "small", SWEEP),
]


@pytest.mark.parametrize(("algorithm", "options", "family"), CORES)
@pytest.mark.parametrize("task", ["short", "long"])
def test_rules_hold(algorithm, options, family, task, tmp_path):
    verdict = run_task(build_core(algorithm, **options), task, tmp_path, family)
    assert verdict.status == "PASS", verdict.log
    assert "Temporal induction successful" in verdict.log


@pytest.mark.parametrize(("algorithm", "options", "family"), CORES)
def test_covers_are_reached(algorithm, options, family, tmp_path):
    verdict = run_task(build_core(algorithm, **options), "cover", tmp_path, family)
    assert (verdict.status, verdict.reached) == ("PASS", COVERS), verdict.log


def _ignore_stalls(patch):
    patch.setattr(_stalls, "EnableInserter", lambda enable: lambda pipeline: pipeline)


def _ignore_reset(patch):
    patch.setattr(_stream, "delay_flag", _registers.delay)


def _alter_flags(patch, alter):
    def delay_flag(m, flag, cycles, name):
        before = _registers.delay_flag(m, flag, 1, "before")
        return _registers.delay_flag(m, alter(flag, before), cycles, name)

    patch.setattr(_stream, "delay_flag", delay_flag)


def _repeat_results(patch):
    _alter_flags(patch, lambda flag, before: flag | before)


def _lose_close_results(patch):
    _alter_flags(patch, lambda flag, before: flag & ~before)


def _corrupt_one_byte(patch):
    def delay_in_ram(m, beat, cycles, name):
        return _registers.delay(m, Mux(beat[:8] == 0x7E, beat ^ 1, beat), cycles, name)

    patch.setattr(_repeater, "delay_in_ram", delay_in_ram)


def _overlook_one_bit(patch):
    whole = _check.Checker._any
    patch.setattr(_check.Checker, "_any", lambda self, m, at, bits: whole(self, m, at, bits[1:]))


def _corrupt_one_trailer(patch):
    ring = _append.Appender._ring

    def corrupted(*arguments):
        trailer = ring(*arguments)
        return trailer ^ (trailer == 0x7E)

    patch.setattr(_append.Appender, "_ring", corrupted)


@pytest.mark.parametrize(
    ("fault", "role", "task", "rule"),
    [
        (_ignore_stalls, "stream", "short", "offer_holds"),
        pytest.param(_ignore_reset, "stream", "long", "claims_arrive_on_time", marks=SWEEP),
        pytest.param(_repeat_results, "stream", "long", "claims_arrive_on_time", marks=SWEEP),
        (_lose_close_results, "stream", "long", "claims_arrive_on_time"),
        (_corrupt_one_byte, "append", "long", "followed_arrives_intact"),
        pytest.param(
            _corrupt_one_trailer, "append", "long", "followed_arrives_intact", marks=SWEEP
        ),
        pytest.param(_overlook_one_bit, "check", "long", "followed_arrives_intact", marks=SWEEP),
    ],
)
def test_a_broken_core_fails_with_a_trace(fault, role, task, rule, monkeypatch, tmp_path):
    fault(monkeypatch)
    data_width = 8 if role == "stream" else 16
    verdict = run_task(build_core("crc-8/smbus", role=role, data_width=data_width), task, tmp_path)
    assert verdict.status == "FAIL", verdict.log
    assert rule in verdict.broken


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("role", "user", "queue"), [("stream", _stream, "Buffer"), ("append", _commit_queue, "Credits")]
)
def test_a_queue_one_place_short_is_not_proved(role, user, queue, monkeypatch, tmp_path):
    class Short(getattr(user, queue)):
        def __init__(self, *sizes, overrun=0, **timing):
            super().__init__(*sizes, overrun=overrun - 1, **timing)

    monkeypatch.setattr(user, queue, Short)
    verdict = run_task(build_core("crc-8/smbus", role=role, arch="fast"), "short", tmp_path)
    # The overflow lies deeper than the base case looks, so it is the induction that fails.
    assert verdict.status == "UNKNOWN", verdict.log
    assert verdict.broken & {"places_suffice", "all_owed_is_inside"}
