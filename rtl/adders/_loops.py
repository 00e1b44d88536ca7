"""The registers in which sums run, and how `start`, `valid` and reset reach them."""

from collections.abc import Callable
from dataclasses import replace

from amaranth import Cat, Mux, Signal, Value

from hashfab.rtl.common import choose

from ._pipeline import Number, Pipeline

Step = Callable[[Value, Value], Value]  # from a sum and a word to the next sum


def state(name: str, width: int, cycle: int, empty: int = 0) -> Signal:
    """A register fed from `cycle`. On cycle 0, no earlier stage can turn reset into a start."""
    return Signal(width, name=name, init=0 if cycle else empty, reset_less=cycle > 0)


def update(pipe: Pipeline, register: Signal, cycle: int, empty: int, loaded: Value) -> None:
    """Load `register` with each word, and make it `empty` on a lone start."""
    m = pipe.m
    lone_start = pipe.control(cycle, lambda start, valid: start & ~valid, "lone_start")
    with m.If(pipe.valid(cycle)):
        m.d.sync += register.eq(loaded)
    with m.If(lone_start):
        m.d.sync += register.eq(empty)


def held(pipe: Pipeline, number: Number, empty: int = 0) -> Number:
    """`number` as it was on the message's latest word, or `empty` before the first."""
    name = f"{number.name}_held"
    register = state(name, len(number.bits), number.cycle, empty)
    update(pipe, register, number.cycle, empty, number.bits)
    return replace(number, bits=register, cycle=number.cycle + 1, depth=0, name=name)


def loop_addend(pipe: Pipeline, number: Number) -> Number:
    """Between words, `fast` adds zero. `small` disables its loops, which costs no gates."""
    return pipe.gated_by_valid(number) if pipe.fast else pipe.operand(number)


def loop(
    pipe: Pipeline, register: Signal, cycle: int, empty: int, first: Value, later: Value
) -> None:
    """Load `later` with each word but the first, which puts `first` in `empty`'s low bits."""
    m, start, low = pipe.m, pipe.start(cycle), len(first)
    if pipe.fast:
        m.d.sync += register.eq(choose(start, first | empty >> low << low, later))
        return
    update(pipe, register, cycle, empty, Cat(Mux(start, first, later[:low]), later[low:]))
    if low < len(register):
        with m.If(start):
            m.d.sync += register[low:].eq(empty >> low)


def running_sum(pipe: Pipeline, addend: Number, step: Step, width: int, name: str) -> Number:
    """The sum of a `loop_addend` over the message, from 0, in a register of `width` bits."""
    total = state(name, width, addend.cycle)
    later = pipe.named(step(total, addend.bits)[:width], f"{name}_next")
    loop(pipe, total, addend.cycle, 0, addend.bits, later)
    return Number.of(total, addend.cycle + 1, name=name)


def lagging_sum(
    pipe: Pipeline, word: Number, step: Step, width: int, name: str, initial: Value | int = 0
) -> Number:
    """The sum of a `held` word over the message, from `initial`, as it leaves the adder.

    The register lags a word behind. So `start` only has to clear it, which a flip-flop does for
    nothing, and the first word needs no multiplexer to get round the adder.
    """
    m, cycle = pipe.m, word.cycle - 1
    before = state(f"{name}_before", width, cycle)
    total = pipe.named(step(before, word.bits)[:width], name)
    with m.If(pipe.start(cycle)):
        m.d.sync += before.eq(initial)
    with m.Elif(pipe.valid(cycle)):
        m.d.sync += before.eq(total)
    return Number.of(total, word.cycle, depth=1, name=name)
