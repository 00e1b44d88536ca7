"""hashfab sim"""

import argparse
import json
from functools import cache

from hashfab.golden.errors import InputError
from hashfab.rtl.core import HashCore
from hashfab.sim import simulate_packets
from hashfab.sim.backends import SIMULATORS
from hashfab.sim.drivers import role_for, simulate_and_compare
from hashfab.toolchain import require_file_name, require_no_input

from ._bloom import add_bloom_arguments, run_sim, wants_bloom
from ._core_options import add_core_arguments, chosen_core, waveform_file
from ._input import Input, add_input_arguments, inputs, print_line, print_results
from ._progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_core_arguments(parser)
    add_input_arguments(parser)
    add_bloom_arguments(parser, simulating=True)
    parser.add_argument("--simulator", choices=SIMULATORS, default="amaranth")
    parser.add_argument("--vcd", type=waveform_file, metavar="FILE", help="write the waveform here")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.epilog = (
        "Without --role, a message that does not fill the engine's last word goes through role "
        "stream. Role check takes a whole frame, and prints ok or bad."
    )


def _check_frames(args: argparse.Namespace, frames: list[Input]) -> int:
    if args.bits:
        raise InputError("role check takes a frame of bytes, not --bits: give it as --hex")
    with progress("simulating"):
        packets = [frame.chunks() for frame in frames]
        found = simulate_packets(chosen_core(args), packets, simulator=args.simulator, vcd=args.vcd)
    verdicts = [{"input": f.label, "bad": r.bad} for f, r in zip(frames, found, strict=True)]
    if args.json:
        print(json.dumps(verdicts, indent=2))
    else:
        for frame, result in zip(frames, found, strict=True):
            print_line("bad" if result.bad else "ok", frame.label)
    return int(any(result.bad for result in found))


def run(args: argparse.Namespace) -> int:
    if args.vcd:
        require_file_name(args.vcd)
        require_no_input(args.vcd, [*args.files, args.add, args.query, args.preload])
    if wants_bloom(args):
        return run_sim(args)
    messages = inputs(args)
    if args.role == "check":
        return _check_frames(args, messages)
    if args.vcd and len(messages) > 1:
        raise InputError("--vcd holds the waveform of one message: give one file")

    @cache
    def core(role: str) -> HashCore:
        return chosen_core(args, role=role)

    # Bad options are refused once, before any message is read.
    first = core(args.role or "engine")

    def value(message: Input) -> int:
        size = message.size if message.bits is None else len(message.bits) / 8
        role = args.role or ("engine" if args.match else role_for(first, size))
        with progress(message.label, message.size) as advance:
            chunks = message.counted_chunks(advance) if message.bits is None else ()
            options = {"bits": message.bits, "simulator": args.simulator, "vcd": args.vcd}
            return simulate_and_compare(core(role), chunks, **options)

    return print_results(first.algorithm, messages, value, as_json=args.json)
