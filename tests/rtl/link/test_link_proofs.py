# amaranth: UnusedElaboratable=no
"""Each link stage obeys its rules for ever, and a broken stage fails them."""

from functools import partial

import link_rules as rules
import pytest
from amaranth import Module
from amaranth.lib import data
from amaranth.lib.wiring import In
from installed import require

from hashfab.rtl.common import named
from hashfab.rtl.core import Kernel
from hashfab.rtl.link import _drop, _pad
from hashfab.rtl.link._cover import Registered
from hashfab.rtl.link._mask import Mask
from hashfab.rtl.link._realign import Realign
from hashfab.rtl.link._runt import FlagRunts
from hashfab.rtl.link._sidebands import VerdictInUser
from hashfab.rtl.link._skip import SkipBeats

SWEEP = pytest.mark.sweep


@pytest.fixture(autouse=True)
def _tools():
    require("yowasp-sby")
    require("z3")


@pytest.fixture(autouse=True)
def _small_ring(monkeypatch):
    monkeypatch.setattr(_drop, "_LEAST_ROWS", 16)


class AnyKernel(Kernel):
    """Only a kernel's ports: the rules are about what it is given."""

    latency = 1

    def __init__(self, lanes, **members):
        super().__init__(lanes=lanes, width=8, resume_from=In(8), **members)

    def elaborate(self, platform):
        return Module()


def beat(lanes, **flags):
    return data.StructLayout({"data": 8 * lanes, "keep": lanes, "last": 1, "side": 2} | flags)


def pad(lanes, length, error=0):
    return _pad.Pad(beat(lanes), length + error), partial(rules.pad, length=length)


def runts(lanes, length, error=0):
    stage = FlagRunts(beat(lanes, flagged=1), length + error)
    return stage, partial(rules.flag_runts, length=length)


def verdict(lanes):
    return VerdictInUser(beat(lanes, bad=1)), rules.verdict_in_user


def skip(lanes, beats, error=0):
    stage = SkipBeats(AnyKernel(lanes, last=In(1)), beats, may_end_sooner=not error)
    return stage, partial(rules.cover, skip=lanes * beats)


def realign(lanes, shift, error=0):
    return Realign(AnyKernel(lanes), shift + error), partial(rules.cover, skip=shift)


def mask(lanes, cycles, error=0):
    masks = (1, b"\x0f\x81\x40"), (15 * lanes, b"\x18")
    built = tuple((offset + error, bits) for offset, bits in masks)
    kernel = AnyKernel(lanes, last=In(1))
    stage = Mask(Registered(kernel) if cycles else kernel, built)
    return stage, partial(rules.cover, masks=masks)


def drop(lanes, capacity, sharing=1):
    """The ring never looks at `data`, so one bit tells beats apart, and spares the solver."""
    layout = data.StructLayout({"data": 1, "keep": lanes, "last": 1, "bad": 1})
    stage = _drop.Drop(layout, capacity)
    return stage, partial(rules.drop, capacity=capacity, sharing=sharing)


def prove(stage, model, folder):
    harness = rules.Harness(stage)
    model(harness)
    return harness.prove(folder)


def assert_proved(outcome):
    assert outcome.status == "PASS", outcome.log
    assert "Temporal induction successful" in outcome.log


@pytest.mark.parametrize(
    ("make", "sizes"),
    [
        (pad, (8, 68)),
        pytest.param(runts, (3, 50), marks=SWEEP),
        pytest.param(verdict, (2,), marks=SWEEP),
        pytest.param(skip, (2, 3), marks=SWEEP),
        pytest.param(realign, (3, 1), marks=SWEEP),
        pytest.param(mask, (2, 1), marks=SWEEP),
        pytest.param(drop, (2, 5), marks=SWEEP),
    ],
)
def test_rules_hold(make, sizes, tmp_path):
    assert_proved(prove(*make(*sizes), tmp_path))


@SWEEP
def test_a_ring_that_one_packet_fills_and_whose_rows_are_shared(monkeypatch, tmp_path):
    monkeypatch.setattr(_drop, "_RAM_ROWS", 8)
    assert_proved(prove(*drop(1, 16, sharing=2), tmp_path))


@SWEEP
@pytest.mark.parametrize(
    ("make", "sizes", "rule"),
    [
        (pad, (2, 3), "lane1_is_kept"),
        (skip, (1, 1), "last_word_is_on_time"),
        (realign, (3, 1), "owed_agrees"),
        (mask, (2, 0), "in_order_and_intact"),
    ],
)
def test_a_stage_that_is_one_out_fails_with_a_trace(make, sizes, rule, tmp_path):
    outcome = prove(*make(*sizes, error=1), tmp_path)
    assert (outcome.status, rule in outcome.broken) == ("FAIL", True), outcome.log


def test_a_ring_that_commits_a_bad_packet_fails_with_a_trace(monkeypatch, tmp_path):
    stage, model = drop(1, 4)

    def blind(m, value, name):
        return named(m, value & 0 if name == "unwanted" else value, name)

    monkeypatch.setattr(_drop, "named", blind)
    outcome = prove(stage, model, tmp_path)
    assert outcome.status == "FAIL", outcome.log
    assert outcome.broken & {"one_pulse_for_each_drop", "only_good_packets_leave"}
