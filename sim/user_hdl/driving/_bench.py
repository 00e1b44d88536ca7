"""The user's design with its ports understood: what it is sent, and what it should answer."""

from collections.abc import Generator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from hashfab.golden import lookup, new
from hashfab.golden.crc import reflect
from hashfab.golden.errors import MismatchError
from hashfab.golden.parameters import trailer_order
from hashfab.sim.backends import Sample
from hashfab.sim.checks import PacketResult, describe_result
from hashfab.sim.spec import CoreSpec, absorb, covered, lanes

from ..devices import Device, PinScript
from ._ports import Wiring
from ._result import Reading, reading

# As a `PinScript`, but with hashfab's port names, and every signal active high. The clock
# pulses unless `clk` is given as 0.
Script = Generator[Mapping[str, int], Sample, None]
# A message is a run of `Bench.unit`s: bytes where the core has byte enables, else whole words.
Message = Sequence[int]
Beginning = Literal["alone", "with-word", "reset"]

PACKET_ROLES = ("stream", "append", "check")
RESET_CYCLES = 4
# How many cycles a stream may let pass, on top of its latency, with nothing going in or out.
TIMEOUT_CYCLES = 2000
DROPPED = PacketResult(bad=True)
_MOST_REMEMBERED_CYCLES = 4000
_RESULT_PORTS = {"step": "crcOut", "engine": "value", "stream": "m_axis_tdata"}


class NoAnswerError(MismatchError):
    """The core stayed silent, or an output that matters was unknown."""


@dataclass(frozen=True)
class Pacing:
    """The timing of a run, and in `when`, the words for it.

    `idle` and `stall` are shares of the cycles. An `eager` run does not wait for one answer before
    it sends the next message. An `interrupted` one begins with a reset in mid-packet. A sink that
    `waits` is ready only for an offer that it has already seen.
    """

    when: str = ""
    idle: float = 0
    stall: float = 0
    eager: bool = False
    interrupted: bool = False
    waits: bool = False
    timeout_cycles: int = TIMEOUT_CYCLES


@dataclass(frozen=True)
class Bench:
    """`beginning` is how an engine is told of a new message; `gap`, the least rest before one.

    If it `clears_at_once`, `start` does not wait for the clock. The three fields after that are
    `verify`'s keywords. `memory` holds what the device answered to recent runs of fixed inputs.
    """

    device: Device
    wiring: Wiring
    spec: CoreSpec
    beginning: Beginning = "alone"
    gap: int = 0
    seed: int = 0
    clears_at_once: bool = False
    raw_register: str | None = None
    trailer_word: str | None = None
    keep_trailer: bool = False
    memory: dict[object, list[Mapping[str, str]]] = field(default_factory=dict, compare=False)

    def has(self, port: str) -> bool:
        return port in self.wiring.pins

    def but(self, **options: Any) -> "Bench":
        """The same design, expected to keep another promise."""
        return replace(self, spec=replace(self.spec, **options))

    @cached_property
    def unit(self) -> CoreSpec:
        whole_words = self.spec.role == "check" and self.trailer_word
        in_bytes = self.has("s_axis_tkeep") and not whole_words
        return replace(self.spec, data_width=8) if in_bytes else self.spec

    @cached_property
    def pieces(self) -> int:
        """How many cycles the result takes to come out."""
        shown = self.wiring.pins.get("value")
        return self.spec.algorithm.width // shown.width if shown else 1

    @cached_property
    def reading(self) -> Reading:
        return reading(self.spec, self.raw_register, self.pieces > 1)

    @property
    def units_a_word(self) -> int:
        return self.spec.data_width // self.unit.data_width

    def to_bytes(self, message: Message) -> bytes:
        return b"".join(word.to_bytes(lanes(self.unit), self.spec.byte_order) for word in message)

    def from_bytes(self, data: bytes) -> Message:
        size, order = lanes(self.unit), self.spec.byte_order
        return [int.from_bytes(data[at : at + size], order) for at in range(0, len(data), size)]

    def trailer(self, value: int) -> bytes:
        spec = self.spec
        order = trailer_order(spec.algorithm, swapped=spec.swap_trailer)
        trailer = value.to_bytes(-(-spec.algorithm.width // 8), order)
        padding = bytes(-len(trailer) % lanes(spec) if self.trailer_word else 0)
        return padding + trailer if self.trailer_word == "last" else trailer + padding

    def checksum(self, data: bytes) -> int:
        return new(self.spec.algorithm, covered(self.spec, data)).value

    def frame(self, data: bytes) -> bytes:
        return data + self.trailer(self.checksum(data))

    def passed_on(self, frame: bytes) -> bytes:
        """What a checker lets out of a frame."""
        return frame if self.keep_trailer else frame[: -len(self.trailer(0))]

    def expected(self, message: Message) -> PacketResult:
        spec = self.spec
        if spec.role not in PACKET_ROLES:
            model = new(spec.algorithm)
            for word in message:
                absorb(spec, model, word)
            return PacketResult(value=model.value)
        packet = self.to_bytes(message)
        if spec.role == "stream":
            return PacketResult(value=self.checksum(packet))
        if spec.role == "append":
            return PacketResult(data=self.frame(packet.ljust(spec.pad, b"\0")))
        data = packet[: -len(self.trailer(0))]
        bad = packet != self.frame(data) or len(data) < spec.pad
        return DROPPED if bad and spec.drop else PacketResult(data=self.passed_on(packet), bad=bad)

    def next_state(self, state: int, word: int) -> int:
        """What a step should make of `crcIn` and `data`."""
        crc = self.spec.algorithm
        init = reflect(state, crc.width) if crc.refin else state
        bare = lookup(replace(crc, init=init, xorout=0, refout=crc.refin))
        return self.but(algorithm=bare).expected([word]).value or 0

    def describe(self, result: PacketResult) -> str:
        dropped = self.spec.drop and result == DROPPED
        return "dropped" if dropped else describe_result(self.spec, result)

    def power_up(self) -> list[Mapping[str, int]]:
        # The idle cycles are for a reset synchroniser. An engine without `valid` is never idle.
        idle = self.has("valid") or self.has("s_axis_tvalid")
        return [{"rst": 1} if at < RESET_CYCLES else {} for at in range(RESET_CYCLES << idle)]

    def play(self, script: Script, vcd: Path | None = None) -> MismatchError | None:
        """Run `script` from power-up, and return what it found wrong, if anything."""
        faults = []

        def on_pins() -> PinScript:
            try:
                with suppress(StopIteration):
                    inputs = next(script)
                    while True:
                        inputs = script.send(self._sample((yield self._levels(inputs))))
            except MismatchError as fault:
                faults.append(fault)

        self.device.run(on_pins(), self._clock, vcd)
        return faults[0] if faults else None

    def record(
        self, rows: Sequence[Mapping[str, int]], port: str, vcd: Path | None = None
    ) -> list[int | None]:
        """The output `port` on each cycle of a run whose inputs do not depend on it."""
        levels, seen = [self._levels(inputs) for inputs in rows], list[Mapping[str, str]]()

        def on_pins() -> PinScript:
            for inputs in levels:
                seen.append((yield inputs))

        key = id(self.device), self._clock, tuple(tuple(inputs.items()) for inputs in levels)
        if vcd or key not in self.memory:
            self.device.run(on_pins(), self._clock, vcd)
        if len(rows) <= _MOST_REMEMBERED_CYCLES:
            seen = self.memory.setdefault(key, seen)
        return [self._sample(outputs)[port] for outputs in seen]

    @property
    def _clock(self) -> str | None:
        return self.wiring.pins["clk"].name if self.has("clk") else None

    def _levels(self, inputs: Mapping[str, int]) -> dict[str, int]:
        wiring = self.wiring
        inputs = {"clk": 1, "s_axis_tstrb": inputs.get("s_axis_tkeep", 0), **inputs}
        if "crcIn" in inputs and self.raw_register:
            inputs["crcIn"] = self.reading.of(inputs["crcIn"])
        return dict(wiring.tied) | {
            pin.name: inputs.get(port, 0) ^ (port in wiring.active_low)
            for port, pin in wiring.pins.items()
            if pin.is_input
        }

    def _sample(self, levels: Mapping[str, str]) -> Sample:
        pins, sample = self.wiring.pins, dict[str, int | None]()
        bits = {port: levels[pin.name] for port, pin in pins.items() if not pin.is_input}
        bits |= {f"carried {pin.name}": levels[pin.name] for pin in self.wiring.carried}
        if "m_axis_tuser" in bits:
            bits["m_axis_tuser"] = bits["m_axis_tuser"][-1]
        if self.spec.role == "stream":
            bits["m_axis_tdata"] = bits["m_axis_tdata"][-self.spec.algorithm.width :]
        elif "m_axis_tkeep" in bits:
            # Lanes that are not kept may hold anything, even X.
            word = bits["m_axis_tdata"]
            bits["m_axis_tdata"] = "".join(
                "0" * 8 if kept == "0" else word[8 * lane : 8 * lane + 8]
                for lane, kept in enumerate(bits["m_axis_tkeep"])
            )
        for port, digits in bits.items():
            unknown = digits.strip("01")
            sample[port] = None if unknown else int(digits, 2) ^ (port in self.wiring.active_low)
        result = _RESULT_PORTS.get(self.spec.role, "")
        disguised = self.pieces == 1 and (self.raw_register or self.spec.swap_trailer)
        if disguised and (shown := sample.get(result)) is not None:
            sample[result] = self.reading.of(shown)
        return sample
