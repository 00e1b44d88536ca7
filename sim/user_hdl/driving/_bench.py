"""The user's design with its ports understood: what it is sent, and what it should answer."""

from collections.abc import Generator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from hashfab.golden import new
from hashfab.golden.errors import MismatchError
from hashfab.sim.backends import Sample
from hashfab.sim.checks import PacketResult, expected_result
from hashfab.sim.spec import CoreSpec, absorb, lanes

from ..devices import Device, PinScript
from ._ports import Wiring

# As a `PinScript`, but with hashfab's port names, and every signal active high.
Script = Generator[Mapping[str, int], Sample, None]
# A message is a run of `Bench.unit`s: bytes where the core has byte enables, else whole words.
Message = Sequence[int]
Beginning = Literal["alone", "with-word", "reset"]

PACKET_ROLES = ("stream", "append", "check")
RESET_CYCLES = 4


class NoAnswerError(MismatchError):
    """The core stayed silent, or an output that matters was unknown."""


@dataclass(frozen=True)
class Pacing:
    """The timing of a run, and in `when`, the words for it.

    `idle` and `stall` are shares of the cycles. An `eager` run does not wait for one answer before
    it sends the next message. An `interrupted` one begins with a reset in mid-packet.
    """

    when: str = ""
    idle: float = 0
    stall: float = 0
    eager: bool = False
    interrupted: bool = False


@dataclass(frozen=True)
class Bench:
    """`beginning` is how an engine is told of a new message; `gap`, the least rest before one."""

    device: Device
    wiring: Wiring
    spec: CoreSpec
    beginning: Beginning = "alone"
    gap: int = 0
    seed: int = 0

    def has(self, port: str) -> bool:
        return port in self.wiring.pins

    def but(self, **options: Any) -> "Bench":
        """The same design, expected to keep another promise."""
        return replace(self, spec=replace(self.spec, **options))

    @cached_property
    def unit(self) -> CoreSpec:
        return replace(self.spec, data_width=8) if self.has("s_axis_tkeep") else self.spec

    @property
    def units_a_word(self) -> int:
        return self.spec.data_width // self.unit.data_width

    def to_bytes(self, message: Message) -> bytes:
        return b"".join(word.to_bytes(lanes(self.unit), self.spec.byte_order) for word in message)

    def from_bytes(self, data: bytes) -> Message:
        size, order = lanes(self.unit), self.spec.byte_order
        return [int.from_bytes(data[at : at + size], order) for at in range(0, len(data), size)]

    def expected(self, message: Message) -> PacketResult:
        if self.spec.role in PACKET_ROLES:
            return expected_result(self.spec, self.to_bytes(message))
        model = new(self.spec.algorithm)
        for word in message:
            absorb(self.spec, model, word)
        return PacketResult(value=model.value)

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

        clock = self.wiring.pins["clk"].name if self.has("clk") else None
        self.device.run(on_pins(), clock, vcd)
        return faults[0] if faults else None

    def _levels(self, inputs: Mapping[str, int]) -> dict[str, int]:
        wiring = self.wiring
        return dict(wiring.tied) | {
            pin.name: inputs.get(port, 0) ^ (port in wiring.active_low)
            for port, pin in wiring.pins.items()
            if pin.is_input
        }

    def _sample(self, levels: Mapping[str, str]) -> Sample:
        pins, sample = self.wiring.pins, dict[str, int | None]()
        bits = {port: levels[pin.name] for port, pin in pins.items() if not pin.is_input}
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
        return sample
