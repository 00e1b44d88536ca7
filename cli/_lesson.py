"""`hashfab lesson`: write the teaching page."""

import argparse
import sys
from pathlib import Path

from hashfab.lesson import lesson_html
from hashfab.toolchain import replacing

from ._progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        default="lesson.html",
        metavar="FILE",
        help="where to write it, or - for standard output (%(default)s)",
    )


def _page() -> bytes:
    with progress("simulating and measuring for the lesson"):
        return lesson_html().encode()


def run(args: argparse.Namespace) -> int:
    if args.output == "-":
        sys.stdout.buffer.write(_page())
        return 0
    # Entered first, so that a path that cannot be written is refused before the work.
    with replacing(args.output) as scratch:
        scratch.write_bytes(_page())
    if (written := Path(args.output)).is_file():
        print(f"Open {written.resolve().as_uri()} in a browser.", file=sys.stderr)
    return 0
