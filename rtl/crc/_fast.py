# amaranth: UnusedElaboratable=no
"""The fast CRC engine: one LUT between any two registers, at any data width.

The state is kept in the basis where a word's worth of shifts is again one shift with taps:

    word -> [into the basis] -> addend -> (state = shift(state) + addend) -> [out of it] -> value

Only the middle is a loop. The two dense matrices take a register after every LUT.
"""

from typing import Any

from amaranth import Cat, Module, Mux, Signal, Value

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.common import delay, fan_out, register, stage
from hashfab.rtl.core import Engine
from hashfab.rtl.xor import XorNetwork, apply, invert, ones, transpose

from ._algebra import codeword_value, empty_value, shallow_recurrence

# The control bits need a register for reset to act on, and another to spread them.
_CONTROL_CYCLES = 2


def _and_tree_cycles(width: int, lut_size: int) -> int:
    return 1 if width <= lut_size else 1 + _and_tree_cycles(-(-width // lut_size), lut_size)


def _and_tree(m: Module, bits: Value, lut_size: int) -> Value:
    for level in range(_and_tree_cycles(len(bits), lut_size)):
        groups = (bits[at : at + lut_size].all() for at in range(0, len(bits), lut_size))
        bits = register(m, Cat(groups), f"agrees{level}")
    return bits


class FastLoop:
    def __init__(
        self, crc: CrcAlgorithm, data_width: int, *, match: bool, resumable: bool, lut_size: int
    ) -> None:
        step, basis = shallow_recurrence(crc, data_width)
        inverse, empty = invert(basis), empty_value(crc)
        self._width, self._lut_size = crc.width, lut_size
        self._taps = transpose(step.feedback, crc.width)
        self._codeword = apply(inverse, codeword_value(crc) ^ empty) if match else None
        self._feed = XorNetwork(
            step.feed,
            crc.width,
            constant=step.constant,
            pipelined=True,
            lut_size=lut_size,
            short_wires=True,
        )
        self._back = XorNetwork(basis, crc.width, constant=empty, pipelined=True, lut_size=lut_size)
        self._load = None
        self._before = max(_CONTROL_CYCLES, self._feed.latency)
        if resumable:
            constant = apply(inverse, empty)
            self._load = XorNetwork(
                inverse, crc.width, constant=constant, pipelined=True, lut_size=lut_size
            )
            self._before = max(_CONTROL_CYCLES, self._load.latency, self._feed.latency - 1) + 1
        self._after = max(self._back.latency + 1, _and_tree_cycles(crc.width, lut_size) * match)
        self._to_loop = self._before + 1 + resumable
        self.latency = self._to_loop + 1 + self._after

    def _shifted(self, state: Value) -> Value:
        return Cat(Cat(state[tap] for tap in ones(row)).xor() for row in self._taps)

    def build(self, m: Module, platform: Any, engine: Engine, word: Value) -> None:
        stage(m, "Register the controls.")
        # Reset clears only these, which sends a lone `start` down the pipeline.
        valid, going_on, loading = (Signal(name=name) for name in ("word", "going_on", "loading"))
        m.d.sync += [valid.eq(engine.valid), going_on.eq(~engine.start), loading.eq(engine.start)]

        def spread(flag: Value, age: int, name: str, **how: bool) -> list[tuple[slice, Value]]:
            """Copies of a flag made from those above, for the word of `age` cycles ago."""
            return fan_out(m, platform, delay(m, flag, age - 2, name), self._width, name, **how)

        def product(network: XorNetwork, i: Value, wanted: Value, age: int, name: str) -> Value:
            """A register with `network` of `i` as of `age` + 1 cycles ago; zero if not wanted."""
            m.submodules[name] = network
            m.d.comb += network.i.eq(delay(m, i, age - network.latency, f"{name}_in"))
            result = register(m, network.o, f"{name}_out")
            for part, unwanted in spread(wanted, age, f"no_{name}", inverted=True):
                with m.If(unwanted):
                    m.d.sync += result[part].eq(0)
            return result

        stage(m, "Take the word into the loop's basis: zero if it is not valid.")
        addend = product(self._feed, word, valid, self._before, "feed")
        if self._load is not None:
            stage(m, "On start, add the CRC to resume from.")
            # The loaded state takes its first shift out here, and enters the loop as data does.
            first = product(self._load, engine.resume_from, loading, self._before - 1, "load")
            shifted = self._shifted(first)
            choices = spread(valid, self._before, "shift_first")
            first = Cat(Mux(shift, shifted[part], first[part]) for part, shift in choices)
            addend = register(m, addend ^ register(m, first, "first"), "addend")

        stage(m, "The loop: in its basis, a whole word is one shift with taps.")
        state = Signal(self._width, reset_less=True)
        shifted = self._shifted(state)
        advances = spread(valid | ~going_on, self._to_loop, "advance")
        keeps = spread(going_on, self._to_loop, "keep_state")
        for (part, advance), (_, keep) in zip(advances, keeps, strict=True):
            with m.If(advance):
                kept = shifted[part] & keep.replicate(len(state[part]))
                m.d.sync += state[part].eq(kept ^ addend[part])

        stage(m, "Take the state out of that basis, and apply the initial value and final XOR.")
        m.submodules.back = back = self._back
        m.d.comb += [
            back.i.eq(state),
            engine.value.eq(delay(m, back.o, self._after - back.latency, "value")),
        ]
        if self._codeword is not None:
            stage(m, "Compare the state with that of a message that ends in its own CRC.")
            agrees = _and_tree(m, ~(state ^ self._codeword)[: self._width], self._lut_size)
            spare = self._after - _and_tree_cycles(self._width, self._lut_size)
            m.d.comb += engine.match.eq(delay(m, agrees, spare, "match"))
