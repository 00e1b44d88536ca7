"""The small CRC engine: a whole word in one cycle, through XOR gates that the state bits share.

The state is zero at the start of every message. So `start` needs no multiplexer: it only hides the
old state from the gates that read it, on a LUT input that is mostly spare.
"""

from itertools import combinations
from typing import Any

from amaranth import Cat, Module, Mux, Signal, Value

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.common import stage
from hashfab.rtl.core import Engine
from hashfab.rtl.xor import (
    XorNetwork,
    apply,
    fewest_layers,
    identity,
    ones,
    transpose,
    usual_layers,
    xor_expression,
)

from ._algebra import Recurrence, codeword_value, empty_value, recurrence


def _with_shortcuts(step: Recurrence, lut_size: int) -> Recurrence:
    """Where a rare row is a layer deeper than the rest, keep the sum of two of its terms ready.

    Each such sum is one more state bit, above the CRC's own.
    """
    width = len(step.feedback)
    rows = transpose(step.feed + step.feedback, width)
    first = len(step.feed)  # where the state bits start in a row
    gated = -1 << first
    usual, sums = usual_layers(rows, gated, lut_size), identity(width)
    for at in range(width):
        if fewest_layers(rows[at], gated, lut_size) > usual:
            held = [bit for bit in ones(rows[at] >> first) if bit < width]
            pairs = [1 << one | 1 << other for one, other in combinations(held, 2)]
            pair = min(pairs, key=lambda pair: apply(rows, pair).bit_count(), default=0)
            shorter, extra = rows[at] ^ (pair | 1 << len(rows)) << first, apply(rows, pair)
            if max(fewest_layers(row, gated, lut_size) for row in (shorter, extra)) <= usual:
                rows[at] = shorter
                rows.append(extra)
                sums.append(pair)
    columns = transpose(rows, first + len(rows))
    constant = apply(transpose(sums, width), step.constant)
    return Recurrence(columns[first:], columns[:first], constant)


class SmallLoop:
    latency = 1

    def __init__(
        self, crc: CrcAlgorithm, data_width: int, *, match: bool, resumable: bool, lut_size: int
    ) -> None:
        self._crc = crc
        step = recurrence(crc, data_width)
        self._step = step if resumable else _with_shortcuts(step, lut_size)
        self._lut_size = lut_size
        self._match = match
        self._resumable = resumable

    def build(self, m: Module, platform: Any, engine: Engine, word: Value) -> None:
        crc, step = self._crc, self._step
        state = Signal(len(step.feedback))
        first = engine.resume_from ^ empty_value(crc) if self._resumable else 0
        gated = 0 if self._resumable else (1 << len(state)) - 1
        before = Mux(engine.start, first, state) if self._resumable else state
        matrix, allow = step.feedback + step.feed, ~engine.start
        stage(m, "Shift a whole word through the LFSR, in layers of shared gates.")
        if platform is None:
            shifted = xor_expression(
                m,
                matrix,
                len(state),
                [before, word],
                constant=step.constant,
                gated=gated,
                allow=allow,
                lut_size=self._lut_size,
            )
        else:
            shifts = XorNetwork(
                matrix, len(state), constant=step.constant, gated=gated, lut_size=self._lut_size
            )
            m.submodules.shifts, shifted = shifts, shifts.o
            m.d.comb += [shifts.i.eq(Cat(before, word)), shifts.allow.eq(allow)]

        stage(m, "The state is the CRC so far, XOR the CRC of the empty message.")
        with m.If(engine.valid):
            m.d.sync += state.eq(shifted)
        # Written as an Elif, Yosys misses the flip-flops' own reset and spends a LUT on each bit.
        with m.If(engine.start & ~engine.valid):
            m.d.sync += state.eq(before if self._resumable else 0)

        m.d.comb += engine.value.eq(state[: crc.width] ^ empty_value(crc))
        if self._match:
            m.d.comb += engine.match.eq(engine.value == codeword_value(crc))
