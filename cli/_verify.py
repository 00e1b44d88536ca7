"""`hashfab verify`: the user's own HDL against the golden model."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from hashfab.rtl.build import ROLES
from hashfab.rtl.core import BYTE_ORDERS
from hashfab.sim import VerificationError, verify
from hashfab.sim.backends import VERILOG_SIMULATORS
from hashfab.sim.user_hdl import DEFAULT_TIMEOUT, RESET_LEVELS, STARTS

from ._core_options import waveform_file
from ._progress import progress

_PASSED_ON = (
    "top role reset_active latency start gap byte_order swap_trailer empty simulator seed timeout"
)


def _setting(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not name or not value:
        raise argparse.ArgumentTypeError(f"{text!r} needs a name and a value, joined by =")
    return name.strip(), value.strip()


def _level(text: str) -> tuple[str, int]:
    name, value = _setting(text)
    try:
        return name, int(value, 0)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{value!r} is not a number") from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("algorithm", metavar="ALGO", help="what the design should compute")
    parser.add_argument("files", nargs="+", metavar="FILE", help="Verilog, SystemVerilog or VHDL")
    parser.add_argument("--top", metavar="MODULE", help="needed if the files hold several")

    design = parser.add_argument_group("the design (guessed, unless given)")
    design.add_argument("--role", choices=ROLES, help="its shape")
    for flag, kind, shape, meaning in [
        ("--port", _setting, "FUNCTION=NAME", "which port has a function, as in valid=crc_en"),
        ("--tie", _level, "NAME=VALUE", "tie an input off"),
        ("--parameter", _setting, "NAME=VALUE", "set a parameter or generic"),
    ]:
        design.add_argument(flag, type=kind, action="append", metavar=shape, help=meaning)
    design.add_argument("--reset-active", choices=RESET_LEVELS, help="the reset's polarity")
    design.add_argument(
        "--latency", type=int, metavar="N", help="cycles from the last word to the value"
    )
    design.add_argument("--start", choices=STARTS, help="when an engine must accept start")

    promise = parser.add_argument_group("what it should do")
    promise.add_argument(
        "--byte-order", choices=BYTE_ORDERS, default="little", help="the first byte's lane (little)"
    )
    promise.add_argument(
        "--swap-trailer", action="store_true", help="carry the checksum in the other byte order"
    )
    promise.add_argument("--empty", action="store_true", help="take the empty message too")
    promise.add_argument(
        "--gap", type=int, default=0, metavar="N", help="idle cycles needed between messages (0)"
    )

    run = parser.add_argument_group("the run")
    run.add_argument(
        "--simulator", choices=VERILOG_SIMULATORS, help="for Verilog (icarus, if there)"
    )
    run.add_argument(
        "--vcd",
        type=waveform_file,
        metavar="FILE",
        help="a mismatch's waveform (MODULE-mismatch.vcd)",
    )
    run.add_argument("--seed", type=int, default=0, metavar="N", help="for the messages (0)")
    run.add_argument(
        "--timeout",
        type=float,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="the most that one simulated cycle may take (%(default)g)",
    )
    run.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> int:
    try:
        with progress("simulating"):
            report = verify(
                args.algorithm,
                *args.files,
                ports=dict(args.port or []),
                tie=dict(args.tie or []),
                parameters=dict(args.parameter or []),
                vcd=args.vcd or f"{args.top or Path(args.files[0]).stem}-mismatch.vcd",
                **{name: getattr(args, name) for name in _PASSED_ON.split()},
            )
    except VerificationError as error:
        report = error.verification
    passed = report.mismatch is None
    print(json.dumps({"passed": passed, **asdict(report)}, indent=2) if args.json else report)
    return 0 if passed else 1
