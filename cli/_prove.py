"""hashfab prove"""

import argparse
import json
from dataclasses import asdict

from hashfab.golden.errors import InputError, MismatchError
from hashfab.rtl.export import LANGUAGES
from hashfab.rtl.families import as_algorithm, require_crc
from hashfab.sim import prove
from hashfab.toolchain import DEVICES

from ._bloom import is_bloom
from ._core_options import add_core_arguments, chosen_core
from ._progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_core_arguments(parser)
    parser.add_argument(
        "--device", choices=DEVICES, help="prove the synthesised netlist, not the Verilog"
    )
    parser.add_argument(
        "--lang", choices=LANGUAGES, default="verilog", help="the export to prove; vhdl needs GHDL"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def _failure_report(error: MismatchError) -> dict[str, object]:
    # As text, since many JSON readers would round a wide word.
    cycles = [
        {port: f"{number:x}" for port, number in inputs.items()}
        for inputs in getattr(error, "stimulus", ())
    ]
    return {"proved": False, "reason": str(error), "counterexample": cycles or None}


def run(args: argparse.Namespace) -> int:
    if is_bloom(args.algorithm):
        raise InputError("a proof is for CRCs only, not bloom")
    require_crc(as_algorithm(args.algorithm), "a proof")
    try:
        with progress("synthesising and proving" if args.device else "proving"):
            core = chosen_core(args)
            report = {"core": core._default_name(), "device": args.device}
            proof = prove(core, args.device, language=args.lang)
    except MismatchError as error:
        if args.json:
            print(json.dumps(report | _failure_report(error), indent=2))
        raise
    if args.json:
        print(json.dumps(report | {"proved": True} | asdict(proof), indent=2))
        return 0
    print(f"Proved of {proof.subject} of {report['core']}:", *proof.claims, sep="\n  ")
    print("Assumed:", *proof.assumptions, sep="\n  ")
    return 0
