"""hashfab export"""

import argparse
import json
import os
import sys
from contextlib import nullcontext

from hashfab.golden.errors import InputError
from hashfab.rtl import BloomUnit
from hashfab.rtl.core import Core
from hashfab.rtl.export import EXPORT_DEVICES, LANGUAGES, RESET_LEVELS, Exported, export
from hashfab.sim.testbench import write_testbench
from hashfab.toolchain import replacing, require_no_input, require_writable, write_whole

from ._bloom import add_bloom_arguments, chosen_unit, state_size, wants_bloom
from ._core_options import add_core_arguments, chosen_core
from ._progress import progress

_SUFFIXES = {".v": "verilog", ".sv": "verilog", ".vhd": "vhdl", ".vhdl": "vhdl"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_core_arguments(parser)
    add_bloom_arguments(parser)
    parser.add_argument(
        "--lang", choices=LANGUAGES, help="verilog, unless FILE ends in .vhd or .vhdl"
    )
    parser.add_argument("--name", metavar="MODULE", help="default: made from the options")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    parser.add_argument(
        "--testbench", metavar="FILE", help="also write a self-checking bench, in the same language"
    )
    parser.add_argument(
        "--device", choices=EXPORT_DEVICES, help="use that family's cells (default: for any FPGA)"
    )
    parser.add_argument(
        "--reset-active", choices=RESET_LEVELS, default="high", help="low makes the port rst_n"
    )
    parser.add_argument("--reset-async", action="store_true", help="reset without a clock edge")
    parser.add_argument("--json", action="store_true", help="print the HDL and its ports as JSON")


def _report(core: Core, exported: Exported) -> dict[str, object]:
    return {
        "name": exported.name,
        "language": exported.language,
        "latency": core.latency,
        "facts": core._facts(),
        "ports": [port._asdict() for port in exported.ports],
        "hdl": exported.text,
    }


def _files(args: argparse.Namespace) -> list[str]:
    """The files to write, once it is clear that no write would lose anything."""
    if args.testbench == "-":
        raise InputError("--testbench needs the name of a file")
    files = [name for name in (args.output, args.testbench) if name not in (None, "-")]
    for name in files:
        require_writable(name)
        require_no_input(name, [args.preload])
    if len({os.path.normcase(os.path.realpath(name)) for name in files}) < len(files):
        raise InputError(f"the core and its testbench cannot both go to {args.testbench}")
    return files


def _language(files: list[str]) -> str:
    named = {_SUFFIXES.get(os.path.splitext(name)[1].lower()) for name in files} - {None}
    if len(named) > 1:
        raise InputError(
            f"a testbench is in its core's language, so {' and '.join(files)} do not go together"
        )
    return "vhdl" if "vhdl" in named else "verilog"


def run(args: argparse.Namespace) -> int:
    files, to_file = _files(args), args.output not in (None, "-")
    language = args.lang or _language(files)
    with progress("exporting"):
        core = chosen_unit(args) if wants_bloom(args) else chosen_core(args)
        options = args.name, args.device, args.reset_active, args.reset_async
        exported = export(core, language, *options)
        bench = args.testbench and write_testbench(core, exported)
    # The bench takes its place last, so that a failure leaves both earlier files.
    with replacing(args.testbench) if bench else nullcontext() as scratch:
        if scratch:
            scratch.write_bytes(bench.encode())
        if to_file:
            write_whole(args.output, exported.text)
    if args.json:
        print(json.dumps(_report(core, exported), indent=2))
    elif not to_file:
        sys.stdout.write(exported.text)
    if isinstance(core, BloomUnit):
        state_size(core)
    return 0
