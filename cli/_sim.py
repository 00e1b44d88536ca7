"""hashfab sim"""

import argparse
import json
from functools import cache, partial

from hashfab.golden.errors import InputError
from hashfab.rtl.core import HashCore
from hashfab.sim import PacketResult, simulate_packets
from hashfab.sim.backends import SIMULATORS
from hashfab.sim.drivers import role_for, simulate_and_compare
from hashfab.sim.spec import is_codeword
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
        "stream, as does one with --skip or --mask. Role check takes a whole frame, and prints ok "
        "or bad. With --match, each line ends in match or no match."
    )


def _check_frames(args: argparse.Namespace, frames: list[Input]) -> int:
    if args.bits:
        raise InputError("role check takes a frame of bytes, not --bits: give it as --hex")
    core = chosen_core(args)

    def received(frames: list[Input]) -> list[PacketResult]:
        packets = [frame.chunks() for frame in frames]
        return simulate_packets(core, packets, simulator=args.simulator, vcd=args.vcd)

    with progress("simulating"):
        if args.drop:
            # A dropped frame leaves nothing to say which it was, so each has a run of its own.
            bad = [not received([frame]) for frame in frames]
        else:
            bad = [result.bad for result in received(frames)]
    verdicts = [{"input": f.label, "bad": is_bad} for f, is_bad in zip(frames, bad, strict=True)]
    if args.json:
        print(json.dumps(verdicts, indent=2))
    else:
        for frame, is_bad in zip(frames, bad, strict=True):
            print_line("bad" if is_bad else "ok", frame.label)
    return int(any(bad))


def run(args: argparse.Namespace) -> int:
    if args.vcd:
        require_file_name(args.vcd)
        require_no_input(args.vcd, [*args.files, args.add, args.query, args.preload])
    if wants_bloom(args):
        return run_sim(args)
    messages = inputs(args)
    if args.vcd and len(messages) > 1 and (args.role != "check" or args.drop):
        raise InputError("--vcd holds the waveform of one message: give one file")
    if args.role == "check":
        return _check_frames(args, messages)
    named_role = args.role or ("stream" if (args.skip or args.mask) and not args.match else None)

    @cache
    def core(role: str) -> HashCore:
        return chosen_core(args, role=role)

    # Bad options are refused once, before any message is read.
    first = core(named_role or "engine")

    def value(message: Input) -> int:
        size = message.size if message.bits is None else len(message.bits) / 8
        role = named_role or ("engine" if args.match else role_for(first, size))
        with progress(message.label, message.size) as advance:
            chunks = message.counted_chunks(advance) if message.bits is None else ()
            options = {"bits": message.bits, "simulator": args.simulator, "vcd": args.vcd}
            return simulate_and_compare(core(role), chunks, **options)

    # The hardware's own `match` has been held to this verdict.
    matches = partial(is_codeword, first.algorithm) if args.match else None
    return print_results(first.algorithm, messages, value, as_json=args.json, matches=matches)
