"""hashfab board run"""

import argparse
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from hashfab.analysis import KeyLine
from hashfab.boards import BoardClient
from hashfab.boards.host import TIMEOUT_SECONDS
from hashfab.boards.protocol import KEY_BYTES
from hashfab.golden.bloom_parameters import BloomContents
from hashfab.golden.catalogue import lookup
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import Algorithm, CrcAlgorithm
from hashfab.sim.board import SimulatedPort, checked_bloom, checked_checksum
from hashfab.sim.spec import bits_bytes

from ._bloom import is_bloom, keys_in, print_answers
from ._input import Input, add_input_arguments, inputs, print_results
from ._progress import progress


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("algorithm", metavar="ALGO", help="a core from `hashfab board list`")
    add_input_arguments(parser)
    parser.add_argument(
        "--port", required=True, help="the board's serial port; sim or sim:BOARD simulates one"
    )
    parser.add_argument(
        "--timeout",
        type=float,
        default=TIMEOUT_SECONDS,
        metavar="SECONDS",
        help=f"the wait for a reply before asking again ({TIMEOUT_SECONDS})",
    )
    bloom = parser.add_argument_group("ALGO bloom", "The filter is cleared first.")
    bloom.add_argument("--add", metavar="FILE", help="keys to add, one a line")
    bloom.add_argument("--query", metavar="FILE", help="keys to ask for after that")
    bloom.add_argument("--hex-keys", action="store_true", help="read keys without 0x as hex")


@contextmanager
def _connect(args: argparse.Namespace) -> Iterator[BoardClient]:
    port, (kind, _, board) = args.port, args.port.partition(":")
    with ExitStack() as stack:
        if kind == "sim":
            with progress("compiling the simulated board"):
                port = stack.enter_context(SimulatedPort(board) if board else SimulatedPort())
        yield stack.enter_context(BoardClient(port, timeout=args.timeout))


def _in_bytes(algorithm: Algorithm, message: Input) -> Input:
    if message.bits is None or not isinstance(algorithm, CrcAlgorithm):
        return message
    if len(message.bits) % 8:
        raise InputError(f"a board takes whole bytes, not {len(message.bits)} bits: use `sim`")
    return Input(message.label, data=bits_bytes(algorithm, message.bits))


def _run_checksum(args: argparse.Namespace) -> int:
    algorithm = lookup(args.algorithm)
    if args.add or args.query or args.hex_keys:
        raise InputError(f"--add, --query and --hex-keys are for bloom only, not {algorithm.name}")
    messages = [_in_bytes(algorithm, message) for message in inputs(args)]
    with _connect(args) as client:
        client._place(algorithm)  # a core that the board lacks is refused once, not for each file

        def value(message: Input) -> int:
            with progress(message.label, message.size) as advance:
                return checked_checksum(client, algorithm, message.counted_chunks(advance))

        return print_results(algorithm, messages, value, as_json=args.json)


def _key_file(args: argparse.Namespace, name: str) -> list[KeyLine]:
    data = Input(name).read()
    if BloomContents.is_saved(data):
        raise InputError(f"{name} holds a saved filter: give a board keys, one a line")
    return keys_in(args, name, data, 8 * KEY_BYTES)


def _run_bloom(args: argparse.Namespace) -> int:
    if args.files or args.text or args.hex or args.bits or None in (args.add, args.query):
        raise InputError("board run bloom takes two files of keys: --add FILE --query FILE")
    if args.add == args.query == "-":
        raise InputError("standard input can be only one of the files")
    added, asked = _key_file(args, args.add), _key_file(args, args.query)
    with _connect(args) as client, progress("adding and asking"):
        found = checked_bloom(client, [key for key, _ in added], [key for key, _ in asked])
    print_answers(asked, found, {}, as_json=args.json)
    return 0


def run_on_board(args: argparse.Namespace) -> int:
    return _run_bloom(args) if is_bloom(args.algorithm) else _run_checksum(args)
