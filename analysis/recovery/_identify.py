"""Find the algorithm behind captured frames."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from hashfab.golden.arguments import Bytes, as_bytes, require_int
from hashfab.golden.errors import InputError

from ._answers import answers, settling_frame
from ._framing import fits
from ._match import Identification, Match
from ._odds import Fit
from ._search import MAX_SOLVED_BYTES, can_solve, fits_of

DEFAULT_MAX_SKIP = 4
_MOST_SKIPPED = 64
_MAX_FRAME_BYTES = 1 << 20
# The search sees this many of the shortest frames, and as many others. The rest only check it.
_SAMPLED = 16


def _checked(frames: Iterable[Bytes]) -> list[bytes]:
    listed = list(frames)
    if any(isinstance(frame, int | str) for frame in listed):
        raise InputError("expected a list of frames, each as bytes, such as bytes.fromhex gives")
    given = [as_bytes(frame) for frame in listed]
    if not given:
        raise InputError("no frames: give at least one, with its checksum")
    for number, frame in enumerate(given, 1):
        if len(frame) < 2:
            raise InputError(
                f"frame {number} is too short for a message and a checksum;"
                " put quotes round a frame with spaces"
            )
    if (shortest := min(map(len, given))) > _MAX_FRAME_BYTES:
        raise InputError(
            f"the shortest frame has {shortest} bytes, and the limit is {_MAX_FRAME_BYTES}:"
            f" give shorter ones, of at most {MAX_SOLVED_BYTES} bytes to solve for a CRC"
        )
    return given


def _telling_and_short(frame: bytes) -> tuple[bool, int]:
    """Zeros fit every algorithm that starts from zero, so they are a poor first guess."""
    return not any(frame), len(frame)


def _spread(frames: Sequence[bytes]) -> list[bytes]:
    """A few from all along `frames`, the last among them."""
    return list(frames[:: -(len(frames) // _SAMPLED + 1)])


def _match(group: Sequence[Fit], frames: Sequence[bytes]) -> Match:
    first = group[0]
    misfits = {
        f for f in {*frames} - {*first.fitting} if not fits(f, first.algorithm, first.framing)
    }
    places = tuple(place for place, frame in enumerate(frames) if frame in misfits)
    # A form must also agree with the first on the frames that the search did not see.
    unseen = _spread(
        [f for f in dict.fromkeys(frames) if f not in misfits and f not in first.fitting]
    )
    group = [fit for fit in group if all(fits(f, fit.algorithm, fit.framing) for f in unseen)]
    best, *others = (Match(fit.algorithm, fit.framing, fit.chance, places) for fit in group)
    return replace(best, equivalents=tuple(others), settled_by=settling_frame(group))


def _identified(frames: Sequence[bytes], sample: list[bytes], max_skip: int) -> Identification:
    matches = [_match(group, frames) for group in answers(fits_of(sample, max_skip))]
    if matches and matches[0].misfits and matches[0].significant:
        return Identification((), matches[0])
    return Identification(tuple(match for match in matches if not match.misfits))


def identify(frames: Iterable[Bytes], *, max_skip: int = DEFAULT_MAX_SKIP) -> Identification:
    """The checksums that fit `frames`: any in the catalogue, a sum with a final constant, or a
    CRC of 3 to 64 bits whose parameters are solved for.

    Up to `max_skip` leading bytes, at most 64, may lie outside the checksum. Raises `InputError` if
    there are no frames, or one is not bytes or is shorter than two; if every frame is over 1 MiB;
    or if no named algorithm fits and the frames are too long, over 4096 bytes, to solve for one.
    """
    require_int("the number of bytes to skip", max_skip, 0, _MOST_SKIPPED)
    given = _checked(frames)
    distinct = sorted(dict.fromkeys(given), key=_telling_and_short)
    sample = distinct[:_SAMPLED] + _spread(distinct[_SAMPLED:])[::-1]
    found = _identified(given, sample, max_skip)
    if found.nearest:
        # Frames that the search did not see may not be damaged: they may have more to say.
        rejected = dict.fromkeys(given[place] for place in found.nearest.misfits)
        if unseen := _spread([frame for frame in rejected if frame not in sample])[:4]:
            found = _identified(given, sorted(sample + unseen, key=_telling_and_short), max_skip)
    if found.nearest and 2 * len({given[at] for at in found.nearest.misfits}) >= len(distinct):
        found = Identification(())
    if (
        not can_solve(sample)
        and not found.nearest
        and not any(m.significant for m in found.matches)
    ):
        raise InputError(
            "found no match in the catalogue, and solving for a CRC needs frames of at most"
            f" {MAX_SOLVED_BYTES} bytes: give four or more that short"
        )
    return found
