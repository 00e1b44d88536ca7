"""`hashfab identify`: the algorithms that fit captured frames."""

import argparse
import json
import os
import re
import shlex
from dataclasses import asdict

from hashfab.analysis import (
    DEFAULT_MAX_SKIP,
    Identification,
    Match,
    identify,
    parse_hex,
)
from hashfab.golden.errors import InputError

from ._input import frames_in, reading
from ._progress import progress

_MOST_LISTED = 8
_TRAILERS = {
    "little": "checksum low byte first",
    "big": "checksum high byte first",
    "little-halves": "checksum's high half first, each half low byte first",
    "big-halves": "checksum's low half first, each half high byte first",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "frames", nargs="*", metavar="FRAME", help='hex that ends in a checksum, as in "01 03 5d"'
    )
    parser.add_argument(
        "--file",
        action="append",
        default=[],
        help="hex frames, one a line; - is standard input",
    )
    parser.add_argument(
        "--max-skip",
        type=int,
        default=DEFAULT_MAX_SKIP,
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
    return {
        "algorithm": match.algorithm.name,
        **asdict(match.framing),
        "chance": match.chance,
        "export": _command(match),
    }


def _describe(match: Match) -> str:
    framing, width = match.framing, match.algorithm.width
    notes = [_TRAILERS[framing.trailer] if width > 8 else "checksum in the last byte"]
    if width % 8:
        notes.append(f"in the {'top' if framing.left_aligned else 'low'} {width} bits")
    if framing.skip:
        notes.append(f"first {f'{framing.skip} bytes' if framing.skip > 1 else 'byte'} skipped")
    if framing.word_bytes > 1:
        notes.append(f"bytes reversed in each {8 * framing.word_bytes}-bit word")
    line = f"{match.algorithm.name}: {', '.join(notes)}"
    return line if match.significant else f"{line} (may be chance)"


def _print_match(match: Match) -> None:
    print(_describe(match))
    if command := _command(match):
        print(f"    {command}")


def _print_matches(found: Identification, frames: int) -> None:
    best, *others = found.matches
    _print_match(best)
    for match in others[: _MOST_LISTED - 1]:
        if match.significant:
            _print_match(match)
        else:
            print(_describe(match))
    if len(found.matches) > _MOST_LISTED:
        print(f"and {len(found.matches) - _MOST_LISTED} more, which --json lists")
    if not found.conclusive:
        doubt = "tell these apart" if best.significant else "rule out chance"
        these = "One frame is" if frames == 1 else f"These {frames} frames are"
        print(f"{these} too few to {doubt}: add others, of different lengths if you can.")


def _print_nothing(nearest: Match | None, frames: int) -> None:
    if nearest is None:
        print("No algorithm fits. Check that each frame ends with its checksum and holds no escape")
        print("bytes. If it has a long preamble, raise --max-skip.")
        return
    numbers = ", ".join(str(place + 1) for place in nearest.misfits[:20])
    more = ", ..." * (len(nearest.misfits) > 20)
    print(f"No algorithm fits all {frames} frames. This one fits all but number {numbers}{more}:")
    _print_match(nearest)


def run(args: argparse.Namespace) -> int:
    frames = _frames(args)
    with progress("trying every algorithm"):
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
