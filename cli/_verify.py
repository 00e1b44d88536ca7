"""`hashfab verify`: the user's own HDL against the golden model."""

import argparse
import json
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from hashfab.sim.user_hdl import (
    CHOICES,
    DEFAULT_MEMORY,
    DEFAULT_TIMEOUT,
    Options,
    VerificationError,
    verify_with,
)

from ._core_options import add_link_arguments, waveform_file
from ._progress import progress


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
    parser.add_argument("--top", metavar="MODULE", help="needed if several could be the top")

    design = parser.add_argument_group("the design (guessed, unless given)")
    design.add_argument("--role", choices=CHOICES["role"], help="its shape")
    for flag, kind, shape, meaning in [
        ("--port", _setting, "FUNCTION=NAME", "which port has a function, as in valid=crc_en"),
        ("--tie", _level, "NAME=VALUE", "tie an input off"),
        ("--parameter", _setting, "NAME=VALUE", "set a parameter or generic"),
        ("--library", _setting, "NAME=FILE", "compile a VHDL file into a library"),
    ]:
        design.add_argument(flag, type=kind, action="append", metavar=shape, help=meaning)
    design.add_argument(
        "--reset-active", choices=CHOICES["reset_active"], help="the reset's polarity"
    )
    design.add_argument(
        "--latency", type=int, metavar="N", help="cycles from the last word to the value"
    )
    design.add_argument(
        "--start", choices=CHOICES["start"], help="when an engine must accept start"
    )

    promise = parser.add_argument_group("what it should do")
    for name, meaning in [
        ("byte_order", "the first byte's lane (little)"),
        ("swap_trailer", "give or take the checksum in the other byte order"),
        ("raw_register", "show the register, which shifts this way, and not the finished CRC"),
        ("serial_result", "engine: shift the result out through a narrower port"),
        ("trailer_word", "put the checksum in these lanes of a zero-padded word of its own"),
        ("keep_trailer", "check: leave the checksum on the packet"),
        ("empty", "take the empty message too"),
    ]:
        flag = f"--{name.replace('_', '-')}"
        if name in CHOICES:
            promise.add_argument(flag, choices=CHOICES[name], help=meaning)
        else:
            promise.add_argument(flag, action="store_true", help=meaning)
    promise.add_argument(
        "--gap", type=int, default=0, metavar="N", help="idle cycles needed between messages (0)"
    )
    add_link_arguments(parser, ["pad", "skip", "mask", "drop"])

    run = parser.add_argument_group("the run")
    run.add_argument("--prove", action="store_true", help="prove a CRC step or engine as well")
    run.add_argument("--device", choices=CHOICES["device"], help="prove the synthesised netlist")
    run.add_argument(
        "--simulator", choices=CHOICES["simulator"], help="for Verilog (icarus, if it can)"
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
        help="the most for one simulated cycle (%(default)g), and 20 times it for a whole task",
    )
    run.add_argument(
        "--memory",
        type=int,
        default=DEFAULT_MEMORY,
        metavar="MIB",
        help="the most for any one compiler or simulator (%(default)d)",
    )
    run.add_argument("--json", action="store_true", help="print JSON")


def _options(args: argparse.Namespace) -> Options:
    libraries: dict[str, list[str]] = {}
    for name, file in args.library or []:
        libraries.setdefault(name, []).append(file)
    given: dict[str, Any] = vars(args) | {
        "ports": dict(args.port or []),
        "tie": dict(args.tie or []),
        "parameters": dict(args.parameter or []),
        "libraries": libraries,
    }
    names = (field.name for field in fields(Options))
    return Options(**{name: given[name] for name in names if given[name] is not None})


def run(args: argparse.Namespace) -> int:
    waves = f"{args.top or Path(args.files[0]).stem}-mismatch.vcd"
    try:
        with progress("simulating and proving" if args.prove else "simulating"):
            report = verify_with(args.algorithm, args.files, _options(args), waves)
    except VerificationError as error:
        report = error.verification
    passed = report.mismatch is None
    print(json.dumps({"passed": passed, **asdict(report)}, indent=2) if args.json else report)
    return 0 if passed else 1
