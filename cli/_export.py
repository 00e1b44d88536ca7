"""hashfab export"""

import argparse
import json
import sys

from hashfab.rtl import BloomUnit
from hashfab.rtl.core import Core
from hashfab.rtl.export import EXPORT_DEVICES, LANGUAGES, RESET_LEVELS, Exported, export
from hashfab.toolchain import require_file_name, require_no_input, write_whole

from ._bloom import add_bloom_arguments, chosen_unit, state_size, wants_bloom
from ._core_options import add_core_arguments, chosen_core
from ._progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_core_arguments(parser)
    add_bloom_arguments(parser)
    parser.add_argument(
        "--lang", choices=LANGUAGES, help="verilog, unless FILE ends in .vhd or .vhdl"
    )
    parser.add_argument("--name", metavar="MODULE", help="default: made from the options")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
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


def run(args: argparse.Namespace) -> int:
    to_file = args.output not in (None, "-")
    if to_file:
        require_file_name(args.output)
        require_no_input(args.output, [args.preload])
    named_vhdl = to_file and args.output.lower().endswith((".vhd", ".vhdl"))
    language = args.lang or ("vhdl" if named_vhdl else "verilog")
    with progress("exporting"):
        core = chosen_unit(args) if wants_bloom(args) else chosen_core(args)
        options = args.name, args.device, args.reset_active, args.reset_async
        exported = export(core, language, *options)
    if to_file:
        write_whole(args.output, exported.text)
    if args.json:
        print(json.dumps(_report(core, exported), indent=2))
    elif not to_file:
        sys.stdout.write(exported.text)
    if isinstance(core, BloomUnit):
        state_size(core)
    return 0
