"""hashfab synth"""

import argparse
import json
from dataclasses import asdict

from hashfab.rtl import BloomUnit
from hashfab.sim import measure
from hashfab.toolchain import DEVICES, FMAX_CAVEAT

from ._bloom import add_bloom_arguments, chosen_unit, size_report, wants_bloom
from ._core_options import add_core_arguments, chosen_core
from ._progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_core_arguments(parser)
    add_bloom_arguments(parser)
    parser.add_argument("--device", choices=DEVICES, required=True, help="the FPGA family")
    parser.add_argument(
        "--seeds", type=int, default=3, metavar="N", help="placements to take the median of (3)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> int:
    with progress("synthesising, checking and routing"):
        core = chosen_unit(args) if wants_bloom(args) else chosen_core(args)
        figures = measure(core, args.device, seeds=args.seeds)
    gbps = round(figures.fmax_mhz * core.data_width / 1000, 2)
    if args.json:
        report = {"core": core._default_name(), **asdict(figures), "fmax_mhz": figures.fmax_mhz}
        report |= size_report(core) if isinstance(core, BloomUnit) else {}
        print(json.dumps(report | {"gbps": gbps, "latency": core.latency}, indent=2))
        return 0
    device = DEVICES[args.device]
    by_seed = ", ".join(f"{fmax:g}" for fmax in figures.fmax_by_seed)
    lines = {
        "Core": core._default_name(),
        **core._facts(),
        "Device": device.title,
        "Netlist": "agrees with the golden model in simulation",
        "LUTs": figures.luts,
        "Flip-flops": figures.flip_flops,
        "Block RAMs": figures.block_rams,
        "Latency": f"{core.latency} cycle{'s' * (core.latency != 1)}",
        "Fmax": f"{figures.fmax_mhz:g} MHz (median of {by_seed})",
        "Throughput": f"{gbps:g} Gb/s",
    }
    for label, figure in lines.items():
        print(f"{label + ':':<13}{figure}")
    print(FMAX_CAVEAT)
    return 0
