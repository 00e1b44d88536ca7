"""One total of all the words. Their order does not matter, so a tree adds up each cycle's words
outside the loop, and the loop is one adder at any width.

In the Internet checksum, a carry out of that adder goes back in with the next word, where the
textbook spends a second adder on it at once. Only the output has to finish the job.
"""

import operator
from dataclasses import replace

from amaranth import Cat, Const, Module, Mux, Signal, Value

from hashfab.golden.parameters import SumAlgorithm
from hashfab.rtl.adders import (
    Number,
    Pipeline,
    end_around_step,
    folded,
    held,
    lagging_sum,
    loop_addend,
    masked,
    owed_bytes,
    running_sum,
)
from hashfab.rtl.common import stage
from hashfab.rtl.core import reverse_lanes

_XORS_IN_LUT = 4


class _ByteSum:
    """Modulo 256: the pipeline drops the carries."""

    wrap: int | None = 8
    state_width = 8
    step = staticmethod(operator.add)

    def __init__(self, algorithm: SumAlgorithm, pipe: Pipeline) -> None:
        self._algorithm, self._pipe = algorithm, pipe

    def total(self, numbers: list[Number], name: str) -> Number:
        return self._pipe.total(numbers, name)

    def of_beat(self, data: Number, valid: Value) -> Number:
        """What one cycle's bytes add to the running total."""
        total = self.total([data.part(at, at + 8) for at in range(0, len(data.bits), 8)], "beat")
        return self._pipe.negative(total) if self._algorithm.negated else total

    def from_value(self, value: Value) -> Value:
        return value

    def to_value(self, total: Number) -> Number:
        return total


class _Xor(_ByteSum):
    step = staticmethod(operator.xor)

    def total(self, numbers: list[Number], name: str) -> Number:
        while len(numbers) > 1:
            starts = range(0, len(numbers), _XORS_IN_LUT)
            numbers = [self._xor(numbers[at : at + _XORS_IN_LUT], name) for at in starts]
        return numbers[0]

    def _xor(self, numbers: list[Number], name: str) -> Number:
        if len(numbers) == 1:
            return numbers[0]
        pipe, cycle = self._pipe, self._pipe.ready(*numbers)
        first, *others = numbers = [pipe.at(number, cycle) for number in numbers]
        bits = first.bits
        for other in others:
            bits ^= other.bits
        return pipe.then(max(numbers, key=lambda number: number.depth), bits, 0xFF, name)


class _OnesComplement(_ByteSum):
    """Modulo 0xFFFF. No step turns a total into zero, so only zeros give 0 and not 0xFFFF."""

    wrap = None
    state_width = 17  # with the carry that is still to go in
    step = staticmethod(end_around_step)

    def total(self, numbers: list[Number], name: str) -> Number:
        return folded(self._pipe, self._pipe.total(numbers, name), 16)

    def of_beat(self, data: Number, valid: Value) -> Number:
        """Added low byte first and then turned round, which gives the same (RFC 1071, 2B).

        A beat that begins in the middle of a word is already turned round.
        """
        pipe, lanes = self._pipe, len(data.bits) // 8
        total = self.total([data.part(at, at + 16) for at in range(0, 8 * lanes, 16)], "beat")
        if lanes % 2 == 0:
            return replace(total, bits=reverse_lanes(total.bits))
        total = pipe.settled(total)
        in_word = pipe.at(Number.of(owed_bytes(pipe, valid, lanes, 2), name="in_word"), total.cycle)
        bits = Cat(total.bits, Const(0, 8))[:16]
        return pipe.then(total, Mux(in_word.bits, bits, reverse_lanes(bits)), 0xFFFF, "word")

    def from_value(self, value: Value) -> Value:
        return ~value if self._algorithm.negated else value

    def to_value(self, total: Number) -> Number:
        """The last carry cannot carry again: it never comes with a total of all ones."""
        pipe = self._pipe
        total = pipe.registered(total)
        stage(pipe.m, "Add the last carry")
        bits = _incremented(pipe, total.bits[:16], total.bits[16])
        return pipe.then(total, self.from_value(bits), 0xFFFF, "checksum")


def _incremented(pipe: Pipeline, word: Value, carry: Value) -> Value:
    """`word + carry` in three levels of LUTs, of which the last has room to invert it.

    On ECP5, inverting what leaves a carry chain would take a second LUT for each bit.
    """
    run = pipe.named(Cat(carry, word[:-1]), "run")  # a bit flips if this is ones up to its place
    fours = pipe.hidden(Cat(run[at : at + 4].all() for at in range(0, len(run), 4)), "fours")
    ends = range(4, len(run) + 1, 3)
    reached = pipe.hidden(
        Cat(Cat(fours[: end // 4], run[end // 4 * 4 : end]).all() for end in ends), "carries"
    )
    carries = Cat(carry, reached)
    flips = (Cat(carries[at // 3], word[at // 3 * 3 : at]).all() for at in range(len(word)))
    return word ^ pipe.named(Cat(flips), "flips")


_KINDS = {"add": _ByteSum, "xor": _Xor, "ones-complement": _OnesComplement}


def _delayed_initial(pipe: Pipeline, initial: Value, cycle: int) -> Value:
    """`initial` on `cycle`. Reset, which gets there as a lone start, must bring zero."""
    if cycle == 0:
        return initial
    first = Signal(len(initial), name="initial_at1")
    pipe.m.d.sync += first.eq(initial)
    return pipe.at(Number.of(first, 1, name="initial"), cycle).bits


def _with_constants(pipe: Pipeline, algorithm: SumAlgorithm, plain: Number) -> Number:
    if not (algorithm.addout or algorithm.xorout):
        return plain
    plain = pipe.operand(plain)
    bits = (plain.bits + algorithm.addout if algorithm.addout else plain.bits) ^ algorithm.xorout
    return pipe.then(plain, bits, (1 << algorithm.width) - 1, "final")


def _without_constants(algorithm: SumAlgorithm, value: Value) -> Value:
    value = value ^ algorithm.xorout if algorithm.xorout else value
    return (value - algorithm.addout)[: algorithm.width] if algorithm.addout else value


def checksum(
    m: Module,
    platform: object,
    algorithm: SumAlgorithm,
    arch: str,
    *,
    start: Value,
    valid: Value,
    data: Value,
    keep: Value | None = None,
    resume_from: Value | None = None,
) -> Number:
    """Build the circuit into `m`, and return its value. Without `keep`, every lane is in use."""
    kind = _KINDS[algorithm.operation]
    if resume_from is not None:
        resume_from = _without_constants(algorithm, resume_from)
    # `fast` has no time for a multiplexer in its loop: it adds what it resumes from as a word.
    resumes_by_word = resume_from is not None and arch == "fast"
    pipe = Pipeline(
        m, platform, arch, start, valid | start if resumes_by_word else valid, kind.wrap
    )
    sums = kind(algorithm, pipe)
    stage(m, "The total of this cycle's words")
    addend = sums.of_beat(masked(pipe, data, keep), valid)
    if resumes_by_word:
        initial = Number.of(sums.from_value(resume_from), name="initial")
        terms = [
            pipe.gated(addend, Number.of(valid, name="has_word")),
            pipe.gated(initial, Number.of(start, name="resuming")),
        ]
        addend = sums.total(terms, "resumed")
    stage(m, "The total of the message")
    if pipe.fast:
        total = running_sum(pipe, loop_addend(pipe, addend), sums.step, sums.state_width, "total")
    else:
        opening: Value | int = 0
        if resume_from is not None:
            opening = _delayed_initial(pipe, sums.from_value(resume_from), addend.cycle)
        total = lagging_sum(pipe, held(pipe, addend), sums.step, sums.state_width, "total", opening)
    return pipe.settled(_with_constants(pipe, algorithm, sums.to_value(total)))
