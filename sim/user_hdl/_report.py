"""What `verify` found, as data and as text."""

from collections.abc import Mapping
from dataclasses import dataclass
from textwrap import fill

from hashfab.golden.errors import MismatchError

_LONGEST_SHOWN = 128
_BEGINNINGS = {
    ("alone", "with-word"): "start alone or with the first word",
    ("alone",): "start on a cycle of its own",
    ("with-word",): "start with the first word",
    ("reset",): "a reset before each message",
}


@dataclass(frozen=True, kw_only=True)
class Mismatch:
    """The shortest message that was seen to fail: hex, or `bits` in wire order if not whole bytes.

    `got` is the core's answer, or what it did instead. `when` is the timing that it takes to show.
    """

    message: str
    bits: int
    got: str
    expected: str
    when: str | None = None
    causes: tuple[str, ...] = ()
    waveform: str | None = None


@dataclass(frozen=True, kw_only=True)
class Verification:
    """How a design was understood, and how many `messages` it answered rightly.

    `ports` has the design's name for each of hashfab's. `latency` and `start` are an engine's.
    """

    top: str
    algorithm: str
    simulator: str
    role: str
    data_width: int
    latency: int | None
    start: tuple[str, ...]
    ports: Mapping[str, str]
    active_low: tuple[str, ...]
    messages: int
    mismatch: Mismatch | None = None

    def __str__(self) -> str:
        shape = [self.role, f"{_count(self.data_width, 'bit')} a word"]
        if self.role == "engine":
            shape += [f"latency {self.latency}", _BEGINNINGS[self.start]]
        ports = (
            (name if name == port else f"{port}={name}")
            + " (active low)" * (port in self.active_low)
            for port, name in self.ports.items()
        )
        rows = [("Shape", ", ".join(shape)), ("Ports", ", ".join(ports))]
        if self.mismatch is None:
            title = f"PASS: {self.top} computes {self.algorithm}"
            rows.append(("Tested", f"{self.messages} messages on {self.simulator}"))
        else:
            title = f"FAIL: {self.top} does not match {self.algorithm}"
            rows += _mismatch_rows(self.mismatch)
        return "\n".join([title, *(_row(label, text) for label, text in rows if text)])


class VerificationError(MismatchError):
    """A design failed `verify`. The details are in `verification.mismatch`."""

    def __init__(self, verification: Verification) -> None:
        super().__init__(verification)
        self.verification = verification


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _short(text: str) -> str:
    half = _LONGEST_SHOWN // 4
    long = len(text) > _LONGEST_SHOWN and " " not in text[:_LONGEST_SHOWN]
    return f"{text[:half]}...{text[-half:]}" if long else text


def _mismatch_rows(found: Mismatch) -> list[tuple[str, str]]:
    whole = found.bits % 8 == 0
    size = (
        _count(found.bits // 8, "byte") if whole else f"{_count(found.bits, 'bit')}, first leftmost"
    )
    return [
        ("Message", f"{_short(found.message)} ({size})" if found.bits else "empty"),
        ("Got", _short(found.got)),
        ("Expected", _short(found.expected)),
        ("Only", found.when or ""),
        *(("Cause", cause) for cause in found.causes),
        ("Waveform", found.waveform or ""),
    ]


def _row(label: str, text: str) -> str:
    head = f"{label + ':':<10}"
    if label != "Ports":
        return head + text
    return fill(text, 100, initial_indent=head, subsequent_indent=" " * len(head))
