# amaranth: UnusedElaboratable=no
"""The loop that `append` and `check` share: unused lanes made zero, and a state in any basis.

An engine must hold the CRC itself, or pay for a matrix to get it back. These two roles never need
the bare value, so each takes the basis that makes its own gates fewest.
"""

from typing import Any

from amaranth import Cat, Module, Mux, Signal, Value

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.common import GATED, delay, fan_out, kept_lanes, register, stage
from hashfab.rtl.core import Kernel
from hashfab.rtl.xor import Matrix, XorNetwork, ones, transpose

from ._algebra import Recurrence


def is_natural(crc: CrcAlgorithm) -> bool:
    """Whether the CRC's bytes, in their usual order, go out just as the LFSR would shift them."""
    return crc.refin == crc.refout and crc.width % 8 == 0


def has_equal_bytes(value: int, crc: CrcAlgorithm) -> bool:
    return len(set(value.to_bytes(crc.width // 8, "little"))) == 1


def in_lane_order(crc: CrcAlgorithm, feed: Matrix) -> Matrix:
    """`feed` for a word whose first byte is lowest."""
    lanes = range(0, len(feed), 8)[:: 1 if crc.refin else -1]
    return [column for at in lanes for column in feed[at : at + 8]]


class MaskedLoop(Kernel):
    """`value` is the state of `step`, whose word is `data` and then, if it is longer, `keep[1:]`.

    An empty beat is a word of zeros if `takes_empty`, and is otherwise left out. With `start` it
    then clears the state only if `clears`. In "fast", `step` must be a shift with taps.
    """

    def __init__(
        self,
        step: Recurrence,
        *,
        lanes: int,
        arch: str,
        lut_size: int,
        takes_empty: bool = False,
        clears: bool = False,
    ) -> None:
        width = len(step.feedback)
        super().__init__(lanes=lanes, width=width)
        self._step, self._fast = step, arch == "fast"
        self._takes_empty, self._clears = takes_empty, clears and not takes_empty
        self._network = XorNetwork(
            step.feed if self._fast else step.feed + step.feedback,
            width,
            constant=step.constant,
            gated=0 if self._fast else (1 << width) - 1 << len(step.feed),
            pipelined=self._fast,
            short_wires=self._fast and lanes > 8,
            lut_size=lut_size,
        )
        # The controls take a cycle to reach their copies.
        self._feed_cycles = max(self._network.latency, self._clears) + 1 if self._fast else 0
        self.latency = 2 + self._feed_cycles

    def follow(self, m: Module, kernel: Kernel) -> None:
        """Become part of `kernel`, whose module is `m`, and take its inputs."""
        m.submodules.loop = self
        for name in "start", "valid", "data", "keep":
            m.d.comb += getattr(self, name).eq(getattr(kernel, name))

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        stage(m, "Make the unused lanes zero.")
        word = kept_lanes(self.data, self.keep, in_gates=self._fast)
        if self._takes_empty:
            word = Cat(Mux(self.keep[0], word[:8], 0), word[8:])
        word = Cat(register(m, word, "masked"), register(m, self.keep, "keep")[1:])
        valid = self.valid if self._takes_empty else self.valid & self.keep[0]
        advance = register(m, valid | self.start if self._clears else valid, "advance")
        going_on, empty = register(m, ~self.start, "going_on"), register(m, ~valid, "empty")

        state = Signal(len(self.value), reset_less=True)
        build = self._fast_loop if self._fast else self._small_loop
        build(m, platform, state, word[: len(self._step.feed)], (advance, going_on, empty))
        m.d.comb += self.value.eq(state)
        return m

    def _small_loop(
        self, m: Module, platform: Any, state: Signal, word: Value, controls: tuple[Value, ...]
    ) -> None:
        stage(m, "The loop: a whole word a cycle. A first beat hides the old state from it.")
        advance, going_on, empty = controls
        m.submodules.shifts = shifts = self._network
        m.d.comb += [shifts.i.eq(Cat(word, state)), shifts.allow.eq(going_on)]
        with m.If(advance):
            m.d[GATED] += state.eq(Mux(empty, 0, shifts.o) if self._clears else shifts.o)

    def _fast_loop(
        self, m: Module, platform: Any, state: Signal, word: Value, controls: tuple[Value, ...]
    ) -> None:
        def copies(flag: Value, cycles: int, name: str) -> list[tuple[slice, Value]]:
            return fan_out(m, platform, delay(m, flag, cycles - 1, name), len(state), name)

        stage(m, "Take the word into the loop's basis.")
        (advance, going_on, empty), cycles = controls, self._feed_cycles
        m.submodules.feed = feed = self._network
        m.d.comb += feed.i.eq(delay(m, word, cycles - 1 - feed.latency, "word"))
        addend = register(m, feed.o, "addend")
        for part, unwanted in copies(empty, cycles - 1, "no_word") if self._clears else ():
            with m.If(unwanted):
                m.d.sync += addend[part].eq(0)

        stage(m, "The loop: in its basis, a whole word is one shift with taps.")
        taps = transpose(self._step.feedback, len(state))
        advances, keeps = copies(advance, cycles, "advance"), copies(going_on, cycles, "going_on")
        for (part, advance), (_, keep) in zip(advances, keeps, strict=True):
            shifted = Cat(Cat(state[tap] for tap in ones(row)).xor() & keep for row in taps[part])
            with m.If(advance):
                m.d.sync += state[part].eq(shifted ^ addend[part])
