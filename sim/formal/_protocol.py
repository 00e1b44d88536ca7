"""How an engine may be driven, and on which cycles it owes a value.

hashfab's engines take any pattern of `start` and `valid`. Other people's promise less.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple


class Controls(NamedTuple):
    rst: int = 0
    start: int = 0
    valid: int = 0


Schedule = tuple[Controls, ...]


class Phase(NamedTuple):
    """The message so far; the idle cycles since, as far as they matter; and if a value is owed."""

    message: Literal["none", "empty", "words"]
    rested: int
    owed: bool


@dataclass(frozen=True, kw_only=True)
class Protocol:
    """The defaults are those of hashfab's engines.

    With no `opening`, the first cycle has `rst` or `start`. Else those cycles come first, `rst` is
    low from then on, and a message has then `begun` or not. `start` may come `alone` or
    `with_word`, after `rest` idle cycles. An idle cycle ends the message unless it `pauses`. A
    value is owed after each word; after idle cycles too if it `holds`; and of the `empty` message.
    """

    opening: Schedule = ()
    begun: bool = True
    alone: bool = True
    with_word: bool = True
    rest: int = 0
    pauses: bool = True
    holds: bool = True
    empty: bool = True

    @property
    def _fresh(self) -> Phase:
        # Fewer phases make fewer control states.
        return Phase("words" if self.empty else "empty", 0, self.empty)

    @property
    def first(self) -> Phase:
        return Phase(self._fresh.message if self.begun else "none", self.rest, False)

    def after(self, phase: Phase, controls: Controls) -> Phase | None:
        """The phase after one more cycle, or None if it may not have these controls."""
        if controls.rst:
            return None if self.opening else self._fresh
        if controls.start:
            if phase.rested < self.rest or not (self.with_word if controls.valid else self.alone):
                return None
            phase = self._fresh
        if controls.valid:
            return None if phase.message == "none" else Phase("words", 0, True)
        if controls.start:
            return phase
        message = phase.message if self.pauses else "none"
        return Phase(message, min(phase.rested + 1, self.rest), self.holds and message == "words")

    def moves(self, phase: Phase, rst: int = 0) -> Iterator[Controls]:
        every = (Controls(rst, start, valid) for start in (0, 1) for valid in (1, 0))
        return (controls for controls in every if self.after(phase, controls))

    def obeyed(self, wanted: Schedule) -> Iterator[tuple[Controls, bool]]:
        """The opening, then as much of `wanted` as is allowed; and if each cycle owes a value."""
        yield from ((controls, False) for controls in self.opening)
        phase, idle = self.first, Controls()
        for controls in wanted:
            if controls.start and not controls.rst:
                controls = controls._replace(
                    valid=int(self.with_word and (controls.valid or not self.alone))
                )
            waiting = (idle,) * (self.rest - phase.rested) * controls.start
            for each in *waiting, controls:
                if following := self.after(phase, each):
                    phase = following
                    yield each, phase.owed
