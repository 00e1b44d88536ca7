"""The ALGO and CORE options that `sim`, `export`, `synth` and `prove` share."""

import argparse
from collections.abc import Sequence
from typing import Any

from hashfab.rtl import build_core
from hashfab.rtl.build import ROLES
from hashfab.rtl.core import ARCHITECTURES, BYTE_ORDERS, LUT_SIZES, HashCore
from hashfab.rtl.link import LINK_OPTIONS, MAX_BYTES, MAX_SIDEBAND_WIDTH

_LINK_HELP = {
    "pad": ("N", "append fills a shorter packet to N bytes with zeros, and check flags it"),
    "skip": ("N", "the first N bytes are not covered"),
    "mask": ("OFFSET:HEX", "the checksum reads these bits as ones; may be repeated"),
    "user_width": ("BITS", "carry tuser; in check, bit 0 on a last beat flags a bad packet"),
    "id_width": ("BITS", "carry tid"),
    "dest_width": ("BITS", "carry tdest"),
    "drop": ("BYTES", "check: store and forward messages of up to BYTES, and only the good ones"),
}


def add_link_arguments(
    parser: argparse.ArgumentParser, names: Sequence[str] = LINK_OPTIONS
) -> None:
    limits = f"Sizes count from the packet's first byte, up to {MAX_BYTES}."
    if "user_width" in names:
        limits += f" A sideband has up to {MAX_SIDEBAND_WIDTH} bits."
    link = parser.add_argument_group("link (roles stream, append and check)", limits)
    for name in names:
        metavar, meaning = _LINK_HELP[name]
        how: dict[str, Any] = {"action": "append"} if name == "mask" else {"type": int}
        link.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=meaning, **how)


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
        ("--resumable", "CRCs and plain sums: add an input for the value to go on from"),
        ("--swap-trailer", "append and check: the checksum's bytes go in the other order"),
    ]:
        core.add_argument(switch, action="store_true", default=None, help=meaning)
    add_link_arguments(parser)


def core_options(args: argparse.Namespace) -> dict[str, object]:
    """The options that the user gave, as `build_core` names them."""
    names = ["data_width", "arch", "role", "byte_order", "lut_size"]
    names += ["match", "resumable", "swap_trailer", *LINK_OPTIONS]
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def chosen_core(args: argparse.Namespace, **overrides: object) -> HashCore:
    return build_core(args.algorithm, **core_options(args) | overrides)  # type: ignore[arg-type]


def waveform_file(name: str) -> str:
    """The type of --vcd."""
    if name in ("", "-"):
        raise argparse.ArgumentTypeError("name a file: standard output is for the results")
    return name
