"""`hashfab identify`: the algorithms that fit captured frames."""

import argparse
import json
import os
import re
import shlex
from dataclasses import asdict

from hashfab.analysis import Framing, Identification, Match, identify, parse_hex
from hashfab.golden.errors import InputError

from ._input import frames_in, reading
from ._progress import progress

# Enough for Ethernet's preamble. Python's default is the released one, which is smaller.
_DEFAULT_MAX_SKIP = 8
_MOST_LISTED = 8
_MOST_EQUIVALENTS = 3
_ENOUGH_TO_SOLVE = 8
_ALWAYS_IN_JSON = ("trailer", "skip", "word_bytes", "left_aligned")
_TRAILERS = {
    "little": "checksum low byte first",
    "big": "checksum high byte first",
    "little-halves": "checksum's high half first, each half low byte first",
    "big-halves": "checksum's low half first, each half high byte first",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "frames", nargs="*", metavar="FRAME", help='hex with its checksum, as in "01 03 5d"'
    )
    parser.add_argument(
        "--file",
        action="append",
        default=[],
        help="frames as text, or a pcap or pcapng capture; - is standard input",
    )
    parser.add_argument(
        "--max-skip",
        type=int,
        default=_DEFAULT_MAX_SKIP,
        metavar="N",
        help="the most leading bytes that the checksum may leave out (%(default)s)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def _frames(args: argparse.Namespace) -> list[bytes]:
    frames = []
    for number, text in enumerate(args.frames, 1):
        if text == "-":
            raise InputError("to read frames from standard input, use --file -")
        if os.path.isfile(text) and not re.fullmatch("[0-9a-fA-F]+", text):
            raise InputError(f"frame {number}: {text} is a file: give it to --file")
        with reading(f"frame {number}"):
            frames.append(parse_hex(text))
    return frames + [frame for name in args.file for frame in frames_in(name)]


def _command(match: Match) -> str | None:
    arguments = match.export_arguments
    return shlex.join(["hashfab", "export", *arguments]) if arguments else None


def _record(match: Match) -> dict[str, object]:
    plain = asdict(Framing())
    framing = asdict(match.framing).items()
    places = {"covers": match.covers, "field": match.field}
    record = {
        "algorithm": match.algorithm.name,
        **{key: value for key, value in framing if key in _ALWAYS_IN_JSON or value != plain[key]},
        **{key: place and [place.start, place.stop] for key, place in places.items()},
        "chance": match.chance,
        "export": _command(match),
    }
    if match.equivalents:
        record["equivalents"] = [_record(other) for other in match.equivalents]
        record["settled_by"] = match.settled_by
    return record


def _some(count: int, noun: str) -> str:
    return noun if count == 1 else f"{count} {noun}s"


def _field_notes(match: Match) -> list[str]:
    framing, width = match.framing, match.algorithm.width
    if framing.packed:
        end = f"the {width} bits before the last {_some(framing.spare_bits, 'bit')}"
        notes = [f"checksum in {end if framing.spare_bits else f'the last {width} bits'}"]
        return notes + ["each byte sent from bit 0"] * (framing.trailer == "little")
    inside = framing.leading or framing.closing
    notes = [_TRAILERS[framing.trailer]]
    if width <= 8:
        notes = [f"checksum in {'one' if inside else 'the last'} byte"]
    if width % 8:
        notes.append(f"in the {'top' if framing.left_aligned else 'low'} {width} bits")
    return notes


def _describe(match: Match) -> str:
    framing, notes = match.framing, _field_notes(match)
    if framing.leading and match.field:
        notes.append(f"in front, at offset {match.field.start}")
        notes.append(f"covering from offset {framing.skip}")
    else:
        notes += [f"first {_some(framing.skip, 'byte')} skipped"] * bool(framing.skip)
        notes += ["the byte before the checksum not covered"] * framing.gap
    if framing.closing:
        notes.append(f"last {_some(framing.closing, 'byte')} left out")
    if framing.word_bytes > 1:
        notes.append(f"bytes reversed in each {8 * framing.word_bytes}-bit word")
    return f"{match.algorithm.name}: {', '.join(notes)}"


def _advice(match: Match, arguments: list[str]) -> str | None:
    """What to do for a core that cannot take the frames as they are."""
    framing = match.framing
    if "check" in arguments:
        return None
    if "stream" in arguments:
        end = "the last covered byte" if framing.closing or not framing.leading else "the frame"
        return f"End each packet with {end}, and compare the result with the checksum."
    if framing.packed:
        return "Give it the covered bits and then the checksum: `match` flags a good frame."
    return "Give it only the covered bytes." if framing.skip else None


def _print_match(match: Match) -> None:
    print(_describe(match) + " (may be chance)" * (not match.significant))
    if arguments := match.export_arguments:
        print(f"    {_command(match)}")
        if advice := _advice(match, arguments):
            print(f"    {advice}")
    if match.significant and match.equivalents:
        print("  These frames cannot tell it from:" if match.settled_by else "  It is the same as:")
        for other in match.equivalents[:_MOST_EQUIVALENTS]:
            print(f"    {_describe(other)}")
        if (more := len(match.equivalents) - _MOST_EQUIVALENTS) > 0:
            print(f"    and {more} more, which --json lists")
        if match.settled_by:
            print(f"  To settle it, add {match.settled_by}.")


def _too_few(frames: int, purpose: str) -> str:
    these = "One frame is" if frames == 1 else f"These {frames} frames are"
    return f"{these} too few to {purpose}: add others, of different lengths if you can."


def _print_matches(found: Identification, frames: int) -> None:
    for match in found.matches[:_MOST_LISTED]:
        _print_match(match)
    if len(found.matches) > _MOST_LISTED:
        print(f"and {len(found.matches) - _MOST_LISTED} more, which --json lists")
    if not found.conclusive:
        doubt = "tell these apart" if found.matches[0].significant else "rule out chance"
        print(_too_few(frames, doubt))
        if frames > 1:
            print("Frames that differ only outside the covered bytes count once.")


def _print_nothing(nearest: Match | None, frames: int) -> None:
    if nearest is None:
        print("No algorithm fits. Check that each frame holds its checksum and no escape bytes.")
        print("If it has a long header, raise --max-skip. Short frames get the widest search.")
        if frames < _ENOUGH_TO_SOLVE:
            print(_too_few(frames, "solve for every CRC"))
        return
    numbers = ", ".join(str(place + 1) for place in nearest.misfits[:20])
    more = ", ..." * (len(nearest.misfits) > 20)
    print(f"No algorithm fits all {frames} frames. This one fits all but number {numbers}{more}:")
    _print_match(nearest)


def run(args: argparse.Namespace) -> int:
    frames = _frames(args)
    with progress("searching"):
        found = identify(frames, max_skip=args.max_skip)
    if args.json:
        nearest = found.nearest and _record(found.nearest) | {"misfits": found.nearest.misfits}
        report = {"frames": len(frames), "conclusive": found.conclusive}
        matches = [_record(match) for match in found.matches]
        print(json.dumps(report | {"matches": matches, "nearest": nearest}, indent=2))
    elif found.matches:
        _print_matches(found, len(frames))
    else:
        _print_nothing(found.nearest, len(frames))
    return 0 if found.matches else 1
