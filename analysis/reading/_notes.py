"""What the reader left out, assumed or doubted, and the warning that says so."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from hashfab.golden.errors import InputError


def excerpt(text: str, most: int = 24) -> str:
    half = most // 2 - 2
    return repr(text if len(text) <= most else f"{text[:half]}...{text[-half:]}")


def brief(data: bytes) -> str:
    return data.hex() if len(data) <= 40 else f"{data[:16].hex()}...{data[-8:].hex()}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


class LineError(InputError):
    """A fault in the line of this `number`, from 1."""

    def __init__(self, number: int, cause: str) -> None:
        super().__init__(f"line {number}: {cause}")
        self.number, self.cause = number, cause


@contextmanager
def at_line(number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise LineError(number, str(error)) from None


@dataclass
class Notes:
    """Each kind of thing is noted once, by its first example."""

    left_out: dict[str, str] = field(default_factory=dict)
    taken_as: dict[str, None] = field(default_factory=dict)
    doubts: dict[str, bytes] = field(default_factory=dict)

    def leave_out(self, kind: str, example: str = "") -> None:
        self.left_out.setdefault(kind, example.strip())

    def take_as(self, meaning: str) -> None:
        self.taken_as[meaning] = None

    def doubt(self, condition: str, other_reading: bytes) -> None:
        self.doubts.setdefault(condition, other_reading)

    def include(self, other: "Notes") -> None:
        self.left_out = self.left_out | other.left_out | self.left_out
        self.taken_as |= other.taken_as
        self.doubts = other.doubts | self.doubts

    def warning(self, frames: Sequence[bytes], *, as_message: bool) -> str | None:
        """What to say of the `frames` that were read, if anything."""
        if not (self.left_out or self.taken_as or self.doubts):
            return None
        if as_message:
            message = b"".join(frames)
            read = counted(len(message), "byte") + f" ({brief(message)})" * bool(message)
        else:
            read = counted(len(frames), "frame")
            read += f" (the first is {brief(frames[0])})" if frames else ""
        parts = [" ".join(filter(None, [f"read {read}", ", ".join(self.taken_as)]))]
        if self.left_out:
            kinds = (f"{k} ({excerpt(e, 48)})" if e else k for k, e in self.left_out.items())
            parts.append(f"left out {', '.join(kinds)}")
        parts += [f"if {when}, that is {brief(other)}" for when, other in self.doubts.items()]
        return "; ".join(parts)
