"""`hashfab sum`: a checksum from the golden model."""

import argparse
from functools import partial

from hashfab.golden import Hash, new
from hashfab.golden.crc import Crc
from hashfab.golden.errors import InputError

from ._input import Input, add_input_arguments, frames_in, inputs, print_results
from ._progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "algorithm",
        metavar="ALGO",
        help='a name from `hashfab list`, or "width=16 poly=0x1021 ..."',
    )
    add_input_arguments(parser)
    parser.add_argument(
        "--frames",
        action="append",
        default=[],
        metavar="FILE",
        help="one result for each frame in this file of hex, or this pcap or pcapng capture",
    )
    parser.add_argument("--json", action="store_true", help="print the results as JSON")


def run(args: argparse.Namespace) -> int:
    empty = new(args.algorithm)
    messages = _frames(args) if args.frames else inputs(args)
    return print_results(empty.algorithm, messages, partial(_sum, empty), as_json=args.json)


def _frames(args: argparse.Namespace) -> list[Input]:
    if args.files or args.text or args.hex or args.bits:
        raise InputError("give --frames or another input, not both; repeat --frames for each file")
    return [
        Input(f"{name}:{number}", data=frame)
        for name in args.frames
        for number, frame in enumerate(frames_in(name), 1)
    ]


def _sum(empty: Hash, message: Input) -> int:
    model = empty.copy()
    if message.bits is not None and isinstance(model, Crc):
        model.update_bits(message.bits)
        return model.value
    with progress(message.label, message.size) as advance:
        for chunk in message.chunks():
            model.update(chunk)
            advance(len(chunk))
    return model.value
