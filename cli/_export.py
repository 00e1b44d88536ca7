"""hashfab export"""

import argparse
import sys

from hashfab.rtl import BloomUnit, to_verilog, to_vhdl
from hashfab.toolchain import require_file_name, require_no_input, write_whole

from ._bloom import add_bloom_arguments, chosen_unit, state_size, wants_bloom
from ._core_options import add_core_arguments, chosen_core
from ._progress import progress

_WRITERS = {"verilog": to_verilog, "vhdl": to_vhdl}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_core_arguments(parser)
    add_bloom_arguments(parser)
    parser.add_argument(
        "--lang", choices=_WRITERS, help="verilog, unless FILE ends in .vhd or .vhdl"
    )
    parser.add_argument("--name", metavar="MODULE", help="default: made from the options")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")


def run(args: argparse.Namespace) -> int:
    to_file = args.output not in (None, "-")
    if to_file:
        require_file_name(args.output)
        require_no_input(args.output, [args.preload])
    named_vhdl = to_file and args.output.lower().endswith((".vhd", ".vhdl"))
    write = _WRITERS[args.lang or ("vhdl" if named_vhdl else "verilog")]
    with progress("exporting"):
        core = chosen_unit(args) if wants_bloom(args) else chosen_core(args)
        text = write(core, name=args.name)
    if to_file:
        write_whole(args.output, text)
    else:
        sys.stdout.write(text)
    if isinstance(core, BloomUnit):
        state_size(core)
    return 0
