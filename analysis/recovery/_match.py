"""What `identify` returns."""

from dataclasses import dataclass

from hashfab.golden.parameters import Algorithm, has_hardware, trailer_order

from ._framing import Framing, slices, trailer_size
from ._odds import SIGNIFICANT


@dataclass(frozen=True)
class Match:
    """An `algorithm` that fits, and the `framing` in which it does.

    `chance` bounds how often the whole search would find as good a match in random frames.
    `misfits` are the places, from 0, of the frames that it does not fit. `equivalents` are less
    simple answers that these frames cannot tell from it. `settled_by` describes the frame that
    could, and is None if no frame can.
    """

    algorithm: Algorithm
    framing: Framing
    chance: float
    misfits: tuple[int, ...] = ()
    equivalents: tuple["Match", ...] = ()
    settled_by: str | None = None

    @property
    def significant(self) -> bool:
        """Whether it is unlikely to be an accident."""
        return self.chance < SIGNIFICANT

    @property
    def covers(self) -> slice | None:
        """The covered bytes of a frame. None if they share a byte with the checksum."""
        return None if self.framing.packed else self._slices[0]

    @property
    def field(self) -> slice | None:
        """The bytes of a frame that hold the checksum. None if it shares one with the message."""
        return None if self.framing.packed else self._slices[1]

    @property
    def _slices(self) -> tuple[slice, slice]:
        return slices(self.framing, trailer_size(self.algorithm))

    @property
    def export_arguments(self) -> list[str] | None:
        """What follows `hashfab export` to make a core for such frames.

        None if the match may be an accident, or its algorithm has no hardware.
        """
        algorithm, framing = self.algorithm, self.framing
        if not self.significant or not has_hardware(algorithm):
            return None
        if framing.word_bytes > 1:
            width = str(8 * framing.word_bytes)
            return [algorithm.name, "--data-width", width, "--byte-order", "big"]
        if framing.packed:
            return [algorithm.name, *["--data-width", "1"] * bool(framing.spare_bits), "--match"]
        skip = ["--skip", str(framing.skip)] * bool(framing.skip)
        apart = framing.leading or framing.gap or framing.closing
        if apart or algorithm.width % 8 or framing.trailer.endswith("halves"):
            return [algorithm.name, "--role", "stream", *skip]
        swapped = algorithm.width > 8 and framing.trailer != trailer_order(algorithm)
        return [algorithm.name, "--role", "check", *["--swap-trailer"] * swapped, *skip]


@dataclass(frozen=True)
class Identification:
    """The `matches` that fit every frame, likeliest first.

    If there are none, `nearest` is one that fits most frames, as when a few were damaged.
    """

    matches: tuple[Match, ...]
    nearest: Match | None = None

    @property
    def conclusive(self) -> bool:
        """Whether the frames were enough: exactly one match is unlikely to be an accident."""
        return sum(match.significant for match in self.matches) == 1
