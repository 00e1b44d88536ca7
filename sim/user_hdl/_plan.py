"""The runs that a core must pass, and the first that it does not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ._options import Options
from .driving import (
    BRIEF,
    Beginning,
    Bench,
    Message,
    NoAnswerError,
    Pacing,
    Timing,
    Trial,
    first_failure,
    pacings,
    passes,
    quick_messages,
    responds,
    thorough_messages,
    timing_messages,
    try_messages,
)


@dataclass(frozen=True)
class Failure:
    """Run number `stage` first went wrong at message number `place`, after `right` answers."""

    plan: "Plan"
    stage: int
    bench: Bench
    messages: Sequence[Message]
    pacing: Pacing
    trial: Trial
    place: int
    right: int

    @property
    def is_silent(self) -> bool:
        return isinstance(self.trial.fault, NoAnswerError)

    @property
    def is_untestable(self) -> bool:
        """A core that gives no answer at all is more likely miswired than miscalculating."""
        if self.stage or self.place:
            return False
        if self.bench.spec.role in ("step", "engine"):
            return self.trial.answers[0].value is None
        return self.is_silent and not self.trial.answers


@dataclass(frozen=True)
class Plan:
    """A core, understood as `options` say. `timing` is what an engine was seen to do."""

    options: Options
    bench: Bench
    beginnings: Sequence[Beginning]
    timing: Timing | None

    @cached_property
    def is_promising(self) -> bool:
        """Whether it answers a few messages rightly, at an easy pace."""
        if self.timing and not self.timing.confirmed:
            return False
        return passes(self.bench, quick_messages(self.bench), BRIEF)

    @cached_property
    def responds(self) -> bool:
        return self.is_promising or responds(self.bench)

    def _runs(self) -> Iterator[tuple[Bench, list[Message], Pacing]]:
        """The arithmetic first, at an easy pace. Whatever fails after that is a fault of timing."""
        bench, empty = self.bench, self.options.empty
        yield bench, thorough_messages(bench, empty=empty), Pacing()
        messages = timing_messages(bench, empty=empty)
        for beginning in self.beginnings:
            other = replace(bench, beginning=beginning)
            if beginning != bench.beginning:
                way = "with the first word" if beginning == "with-word" else "on a cycle of its own"
                yield other, messages, Pacing(f"when start comes {way}")
            yield from ((other, messages, pacing) for pacing in pacings(other))

    @cached_property
    def outcome(self) -> Failure | int:
        """The first failure, or else the number of messages that were answered rightly."""
        right = 0
        for stage, (bench, messages, pacing) in enumerate(self._runs()):
            # Most wrong cores are wrong at once, and need not sit through the long messages.
            for part in [messages[:4]] * (stage == 0) + [messages]:
                trial = try_messages(bench, part, pacing)
                if (place := first_failure(bench, part, trial)) is not None:
                    return Failure(self, stage, bench, part, pacing, trial, place, right + place)
            right += len(messages)
        return right
