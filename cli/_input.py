"""The INPUT that `sum`, `sim` and `board run` take, and the result lines that they print."""

import argparse
import io
import json
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import BinaryIO

from hashfab.analysis import parse_bits, parse_frames, parse_hex
from hashfab.golden import format_value
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import Algorithm

CHUNK_BYTES = 1 << 17
_FORMS = "FILE..., - for standard input, --text, --hex or --bits"


@dataclass(frozen=True)
class Input:
    """One message: `bits`, `data`, or else the file that `label` names."""

    label: str
    data: bytes | None = None
    bits: list[int] | None = None

    @property
    def size(self) -> int | None:
        """The length in bytes, if that is known before reading."""
        if self.data is not None:
            return len(self.data)
        if self.bits is None and self.label != "-" and os.path.isfile(self.label):
            return os.path.getsize(self.label) or None  # the files in /proc all claim 0
        return None

    def chunks(self) -> Iterator[bytes]:
        """The bytes, a piece at a time. A file is opened only now, and may raise `InputError`."""
        if self.bits is not None:
            raise InputError("--bits needs a CRC; give other algorithms bytes, as with --hex")
        try:
            with self._open() as stream:
                while chunk := stream.read(CHUNK_BYTES):
                    yield chunk
        except OSError as error:
            raise _UnreadableError(f"{self.label}: {error.strerror or error}") from None

    def read(self) -> bytes:
        return b"".join(self.chunks())

    def counted_chunks(self, advance: Callable[[float], None]) -> Iterator[bytes]:
        """As `chunks`, for slow work: small pieces, each told to `advance` once it is done."""
        for chunk in self.chunks():
            for at in range(0, len(chunk), 4096):
                yield chunk[at : at + 4096]
                advance(min(4096, len(chunk) - at))

    def _open(self) -> BinaryIO | nullcontext[BinaryIO]:
        if self.data is not None:
            return io.BytesIO(self.data)
        if self.label != "-":
            return open(self.label, "rb")
        if sys.stdin is None:
            raise OSError("standard input is closed")
        return nullcontext(sys.stdin.buffer)


class _UnreadableError(InputError):
    """Its message already names the file."""


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the four forms of INPUT. Call it after adding ALGO; `--json` is the command's own."""
    group = parser.add_argument_group("input (give one form)")
    group.add_argument(
        "files", nargs="*", default=[], metavar="FILE", help="a file, or - for standard input"
    )
    for option, meaning in [
        ("--text", "this text, with no newline added"),
        ("--hex", 'these bytes: "de ad be ef", or a pasted dump, log line or list'),
        ("--bits", "these bits in wire order, the first leftmost (CRCs only)"),
    ]:
        group.add_argument(option, action="append", default=[], help=meaning)


def inputs(args: argparse.Namespace) -> list[Input]:
    """The messages that the command line gives."""
    forms = bool(args.files) + len(args.text) + len(args.hex) + len(args.bits)
    if forms == 0:
        raise InputError(f"no input: give {_FORMS}")
    if forms > 1:
        raise InputError(f"give only one of {_FORMS}; put quotes round a message with spaces")
    return [
        *(Input(name) for name in args.files),
        *(Input("(text)", data=os.fsencode(text)) for text in args.text),
        *(Input("(hex)", data=parse_hex(text)) for text in args.hex),
        *(Input("(bits)", bits=parse_bits(text)) for text in args.bits),
    ]


@contextmanager
def reading(source: str) -> Iterator[None]:
    """Name the `source` in the errors and warnings of a reader."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            yield
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
    for warning in caught:
        warnings.warn(f"{source}: {warning.message}", warning.category, stacklevel=1)


def frames_in(name: str) -> list[bytes]:
    """The frames in the file called `name`. There is at least one."""
    data = Input(name).read()
    with reading(name):
        frames = parse_frames(data)
    if not frames:
        raise InputError(f"{name}: no frames")
    return frames


def print_results(
    algorithm: Algorithm,
    messages: Iterable[Input],
    compute: Callable[[Input], int],
    *,
    as_json: bool = False,
    matches: Callable[[int], bool] | None = None,
) -> int:
    """Print `compute(message)` for each message, as sha256sum does, and return the exit code.

    A message that raises `InputError` is reported, and the others are still done. `matches`
    gives a verdict on each value, to print after it.
    """
    code = 0
    results = []
    try:
        for message in messages:
            try:
                number = compute(message)
            except InputError as error:
                named = isinstance(error, _UnreadableError) or message != Input(message.label)
                print(f"hashfab: {'' if named else f'{message.label}: '}{error}", file=sys.stderr)
                code = 2
                continue
            value, label = format_value(algorithm, number), message.label
            result: dict[str, object] = {
                "algorithm": algorithm.name,
                "input": label,
                "value": value,
            }
            if matches:
                result["match"] = matches(number)
                label += "  match" if result["match"] else "  no match"
            results.append(result)
            if not as_json:
                print_line(value, label)
    finally:
        if as_json and results:
            print(json.dumps(results, indent=2))
    return code


def print_line(value: str, label: str) -> None:
    # As sha256sum does: a leading backslash marks an escaped name, and other bytes pass unchanged.
    escaped = label.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r")
    mark = "\\" if escaped != label else ""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=sys.getfilesystemencoding(), errors="surrogateescape")
    print(f"{mark}{value}  {escaped}", flush=True)
