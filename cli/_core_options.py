"""The ALGO and CORE options that `sim`, `export`, `synth` and `prove` share."""

import argparse

from hashfab.rtl import build_core
from hashfab.rtl.build import ROLES
from hashfab.rtl.core import ARCHITECTURES, BYTE_ORDERS, LUT_SIZES, HashCore


def add_core_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "algorithm",
        metavar="ALGO",
        help='a name from `hashfab list`, or "width=16 poly=0x1021 ..."',
    )
    core = parser.add_argument_group("core")
    core.add_argument("--data-width", type=int, metavar="N", help="bits per cycle (default 8)")
    core.add_argument("--arch", choices=ARCHITECTURES, help="least area (default), or pipelined")
    core.add_argument("--role", choices=ROLES, help="the core's ports (default engine)")
    core.add_argument(
        "--byte-order", choices=BYTE_ORDERS, help="first byte in the lowest lane (default), or top"
    )
    core.add_argument(
        "--lut-size", type=int, choices=LUT_SIZES, help="inputs of the FPGA's LUTs (default 4)"
    )
    for switch, meaning in [
        ("--match", "CRC engine: add an output that flags a valid codeword"),
        ("--resumable", "CRC: add an input for the value to go on from"),
        ("--swap-trailer", "append and check: the checksum's bytes go in the other order"),
    ]:
        core.add_argument(switch, action="store_true", default=None, help=meaning)


def core_options(args: argparse.Namespace) -> dict[str, object]:
    """The options that the user gave, as `build_core` names them."""
    names = ["data_width", "arch", "role", "byte_order", "lut_size"]
    names += ["match", "resumable", "swap_trailer"]
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def chosen_core(args: argparse.Namespace, **overrides: object) -> HashCore:
    return build_core(args.algorithm, **core_options(args) | overrides)  # type: ignore[arg-type]


def waveform_file(name: str) -> str:
    """The type of --vcd."""
    if name in ("", "-"):
        raise argparse.ArgumentTypeError("name a file: standard output is for the results")
    return name
