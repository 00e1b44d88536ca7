"""`hashfab strength`: the errors that a CRC is sure to catch at one message length."""

import argparse
import json
from dataclasses import asdict

from hashfab.analysis import DEFAULT_BUDGET, Strength, strength
from hashfab.golden.arguments import require_int
from hashfab.golden.catalogue import lookup_crc

from ._progress import progress

_MILLION = 1_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "algorithm", metavar="ALGO", help='a CRC from `hashfab list`, or "width=16 poly=0x1021 ..."'
    )
    parser.add_argument(
        "--length",
        type=int,
        required=True,
        metavar="BITS",
        help="the message's length in bits, without the CRC",
    )
    parser.add_argument(
        "--budget",
        type=int,
        default=DEFAULT_BUDGET // _MILLION,
        metavar="N",
        help="millions of search steps, after which a lower bound is reported (%(default)s)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> int:
    crc = lookup_crc(args.algorithm)
    budget = require_int("budget", args.budget, 1) * _MILLION
    with progress("searching for undetected errors"):
        found = strength(crc, length=args.length, budget=budget)
    if args.json:
        print(json.dumps({"algorithm": crc.name, "length": args.length, **asdict(found)}, indent=2))
        return 0
    flipped = ", ".join(map(str, found.undetected_error))
    lines = {
        "Algorithm": crc.name,
        "Frame": f"{_bits(args.length)} of message, then {crc.width} of CRC",
        "Hamming distance": _distance(found),
        "Always caught": f"any error of up to {_bits(found.hamming_distance - 1)},"
        f" and any burst of up to {_bits(found.burst_length)}",
        "Not caught": f"flipping bits {flipped} (0 is sent first)",
    }
    for label, text in lines.items():
        print(f"{label + ':':<18}{text}")
    return 0


def _bits(count: int) -> str:
    return f"{count} bit{'s' * (count != 1)}"


def _distance(found: Strength) -> str:
    if found.exact:
        return str(found.hamming_distance)
    return (
        f"at least {found.hamming_distance} (a lower bound: the search reached its budget),"
        f" at most {len(found.undetected_error)}"
    )
