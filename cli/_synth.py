"""hashfab synth"""

import argparse
import json
from dataclasses import asdict

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl import BloomUnit
from hashfab.rtl.core import Core, HashCore
from hashfab.sim import measure
from hashfab.toolchain import DEVICES, FMAX_CAVEAT, Device

from ._bloom import add_bloom_arguments, chosen_unit, size_report, wants_bloom
from ._core_options import add_core_arguments, chosen_core
from ._progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_core_arguments(parser)
    add_bloom_arguments(parser)
    parser.add_argument(
        "--device", choices=DEVICES, required=True, help="the FPGA family; xc7 gives no Fmax"
    )
    parser.add_argument(
        "--seeds", type=int, default=3, metavar="N", help="placements to take the median of (3)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def _planned_for_other_luts(core: Core, device: Device) -> bool:
    if isinstance(core, HashCore) and isinstance(core.algorithm, CrcAlgorithm):
        return core.lut_size != device.lut_size
    return False


def run(args: argparse.Namespace) -> int:
    device = DEVICES[args.device]
    with progress("synthesising, checking and routing" if device.routed else "synthesising"):
        core = chosen_unit(args) if wants_bloom(args) else chosen_core(args)
        figures = measure(core, args.device, seeds=args.seeds)
    gbps = figures.fmax_mhz and round(figures.fmax_mhz * core.data_width / 1000, 2)
    if args.json:
        report = {"core": core._default_name(), **asdict(figures), "fmax_mhz": figures.fmax_mhz}
        report |= size_report(core) if isinstance(core, BloomUnit) else {}
        print(json.dumps(report | {"gbps": gbps, "latency": core.latency}, indent=2))
        return 0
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
    }
    if device.routed:
        lines["Fmax"] = f"{figures.fmax_mhz:g} MHz (median of {by_seed})"
        lines["Throughput"] = f"{gbps:g} Gb/s"
    else:
        lines["Fmax"] = "none: this family is synthesised, but not placed and routed"
    for label, figure in lines.items():
        print(f"{label + ':':<13}{figure}")
    if device.routed:
        print(FMAX_CAVEAT)
    if _planned_for_other_luts(core, device):
        print(f"The gates are planned for another size of LUT: try --lut-size {device.lut_size}.")
    return 0
