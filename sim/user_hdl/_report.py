"""What `verify` found, as data and as text."""

from collections.abc import Mapping
from dataclasses import dataclass
from textwrap import fill

from hashfab.golden.errors import MismatchError
from hashfab.sim.formal import Proof

_LONGEST_SHOWN = 128
_INDENT = " " * 10
_BEGINNINGS = {
    ("alone", "with-word"): "start alone or with the first word",
    ("alone",): "start on a cycle of its own",
    ("with-word",): "start with the first word",
    ("reset",): "a reset before each message",
}


@dataclass(frozen=True, kw_only=True)
class Mismatch:
    """The shortest message that was seen to fail, and why it did.

    Attributes
    ----------
    message
        The message in hex, or as binary digits in wire order if it is not whole bytes.
    bits
        The message's length in bits.
    got
        The core's answer, or the rule that it broke.
    expected
        The golden model's answer.
    when
        The timing under which it fails, or None if it fails at any pace.
    causes
        Simple explanations, such as "the final XOR is missing". May be empty.
    waveform
        The path of the VCD file, if one was written.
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
    """What `verify` found. `str()` gives the report that the command prints.

    Attributes
    ----------
    top
        The name of the module, entity or class that was tested.
    algorithm
        The name of what it should compute.
    simulator
        "icarus", "verilator", "ghdl" or "amaranth".
    role
        "step", "engine", "stream", "append" or "check".
    data_width
        Bits per cycle.
    latency
        An engine's cycles from the last word to the value. None for other roles.
    start
        The ways of beginning a message that an engine was tested with: "alone" (`start` on a
        cycle of its own), "with-word" or "reset".
    ports
        The design's port for each function.
    active_low
        The functions whose ports are active low.
    messages
        How many messages it answered correctly.
    mismatch
        A `Mismatch`, or None if it passed.
    conventions
        What the options take the core to mean, a phrase each.
    notes
        What was done to test it, such as a change of simulator.
    proof
        The `Proof`, if one was asked for and found.
    advice
        The whole command with which a core that failed would pass, if one was found.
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
    conventions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    proof: Proof | None = None
    advice: str | None = None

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
        rows += [("Given", text) for text in self.conventions]
        rows += [("Note", text) for text in self.notes]
        if self.mismatch is None:
            title = f"PASS: {self.top} computes {self.algorithm}"
            rows.append(("Tested", f"{self.messages} messages on {self.simulator}"))
            if proof := self.proof:
                title += f", proved of {proof.subject}"
                rows += [("Proved", f"\n{_INDENT}".join(proof.claims))]
                rows += [("Assumed", f"\n{_INDENT}".join(proof.assumptions))]
        else:
            title = f"FAIL: {self.top} does not match {self.algorithm}"
            rows += _mismatch_rows(self.mismatch)
        lines = [title, *(_row(label, text) for label, text in rows if text)]
        return with_advice("\n".join(lines), self.advice)


class VerificationError(MismatchError):
    """A design failed `verify`. It is a `MismatchError`, whose text is the whole report.

    Attributes
    ----------
    verification
        The `Verification`. Its `mismatch` has the failing message and the causes.
    """

    def __init__(self, verification: Verification) -> None:
        super().__init__(verification)
        self.verification = verification


def with_advice(text: str, advice: str | None) -> str:
    return f"{text}\nTry: {advice}" if advice else text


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
    head = f"{label}:".ljust(len(_INDENT))
    if label != "Ports":
        return head + text
    return fill(text, 100, initial_indent=head, subsequent_indent=_INDENT)
