"""Synthesise one Verilog module, then place and route it between registers.

Every input comes from a flip-flop and every output ends in one, so that paths through the ports
count. The module keeps its hierarchy, so that the cells counted are its own.
"""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hashfab.golden.arguments import require_choice
from hashfab.golden.errors import InputError

from ._processes import run_tool
from ._tools import find_tool

if TYPE_CHECKING:  # so that running a tool does not load Amaranth
    from hashfab.rtl.export import Design

# Single-bit nets simulate many times faster than buses that change a bit at a time.
WRITE_NETLIST = "opt_clean -purge; splitnets; write_verilog -noattr netlist.v"
FMAX_CAVEAT = (
    "Fmax is nextpnr's estimate, and can exceed the rating of the chip's clock network "
    "(275 MHz on iCE40 HX, 185 MHz on UltraPlus)."
)
# Far above what most designs reach, so that the placer never stops trying.
_TARGET_MHZ = 400
_LUTS_IN_CELL = {
    **dict.fromkeys(["SB_LUT4", "LUT1", "LUT2", "LUT3", "LUT4", "LUT5", "LUT6", "INV"], 1),
    **dict.fromkeys(["SRL16E", "SRLC32E", "RAM32X1S", "RAM64X1S"], 1),
    **dict.fromkeys(["CCU2C", "RAM32X1D", "RAM64X1D", "RAM128X1S"], 2),
    **dict.fromkeys(["RAM32M", "RAM64M", "RAM128X1D", "RAM256X1S"], 4),
    "TRELLIS_DPR16X4": 6,
}


@dataclass(frozen=True)
class Device:
    """The chip that stands for a family in measurements.

    One with no `nextpnr_flags` is only synthesised.
    """

    family: str
    title: str
    nextpnr_flags: tuple[str, ...]
    luts: int
    flip_flops: int
    block_rams: int
    block_ram_bits: int
    synthesis: str
    lut_size: int = 4

    @property
    def routed(self) -> bool:
        return bool(self.nextpnr_flags)


DEVICES = {
    "ice40": Device(
        "ice40", "iCE40 HX8K", ("--hx8k", "--package", "ct256"), 7680, 7680, 32, 4096, "synth_ice40"
    ),
    "ecp5": Device(
        "ecp5",
        "ECP5-25, speed grade 6",
        ("--25k", "--package", "CABGA381", "--speed", "6"),
        24288,
        24288,
        56,
        16384,
        "synth_ecp5",
    ),
    # With -nowidelut no logic goes into MUXF7 and MUXF8, so the LUTs are the whole count.
    "xc7": Device(
        "xc7",
        "Xilinx Artix-7 200T",
        (),
        134600,
        269200,
        730,
        16384,
        "synth_xilinx -flatten -nowidelut -noiopad -noclkbuf",
        lut_size=6,
    ),
}


def find_device(family: str) -> Device:
    require_choice("device", family, list(DEVICES))
    return DEVICES[family]


@dataclass(frozen=True)
class Netlist:
    """A synthesised module. `folder` holds netlist.json and netlist.v, harness included."""

    device: Device
    top: str
    folder: Path
    cells: Mapping[str, int]

    def _count(self, *prefixes: str) -> int:
        return sum(count for cell, count in self.cells.items() if cell.startswith(prefixes))

    @property
    def luts(self) -> int:
        return sum(_LUTS_IN_CELL.get(cell, 0) * count for cell, count in self.cells.items())

    @property
    def flip_flops(self) -> int:
        return self._count("SB_DFF", "TRELLIS_FF", "FD")

    @property
    def block_rams(self) -> int:
        return self._count("SB_RAM40", "DP16KD", "PDPW16KD", "RAMB18") + 2 * self._count("RAMB36")

    @property
    def multipliers(self) -> int:
        return self._count("SB_MAC16", "MULT18X18D", "DSP48")

    @property
    def verilog(self) -> str:
        return (self.folder / "netlist.v").read_text()


def _harness(design: "Design") -> str:
    """Three pins serve any number of ports: a shift register in, a signature register out."""
    connections = [".clk(clk)"] if design.clocked else []
    widths = {"driven": 0, "seen": 0}
    for bus, ports in ("driven", design.inputs), ("seen", design.outputs):
        for name, width in ports.items():
            connections.append(f".{name}({bus}[{widths[bus] + width - 1}:{widths[bus]}])")
            widths[bus] += width
    return f"""
module hashfab_harness(input clk, input serial_in, output serial_out);
  reg [{widths["driven"] - 1}:0] shifter, driven;
  wire [{widths["seen"] - 1}:0] seen;
  reg [{widths["seen"] - 1}:0] sampled, signature;
  (* keep_hierarchy *) {design.top} core({", ".join(connections)});
  always @(posedge clk) begin
    shifter <= {{shifter, serial_in}};
    driven <= driven ^ shifter;
    sampled <= seen;
    signature <= {{signature, 1'b0}} ^ sampled;
  end
  assign serial_out = signature[{widths["seen"] - 1}];
endmodule
"""


def _leaf_cells(modules: Mapping[str, Any], name: str) -> Counter[str]:
    if name not in modules or "blackbox" in modules[name]["attributes"]:
        return Counter([name])
    cells: Counter[str] = Counter()
    for cell in modules[name]["cells"].values():
        cells.update(_leaf_cells(modules, cell["type"]))
    return cells


def run_yosys(script: str, folder: Path, *, timeout: float | None = None) -> str:
    return run_tool([find_tool("yosys"), "-q", "-p", script], folder, timeout=timeout)


def reported_fmax(report: Mapping[str, Any]) -> float:
    """The slowest clock in nextpnr's report, in MHz."""
    return min(clock["achieved"] for clock in report["fmax"].values())


def synthesise(
    design: "Design", device: Device, folder: Path, *, timeout: float | None = None
) -> Netlist:
    (folder / "design.v").write_text(design.verilog)
    (folder / "harness.v").write_text(_harness(design))
    script = [
        "read_verilog -sv design.v harness.v",
        f"{device.synthesis} -top hashfab_harness -json netlist.json",
        WRITE_NETLIST,
    ]
    run_yosys("; ".join(script), folder, timeout=timeout)
    modules = json.loads((folder / "netlist.json").read_text())["modules"]
    return Netlist(device, design.top, folder, _leaf_cells(modules, design.top))


def require_fit(netlist: Netlist) -> None:
    device = netlist.device
    for what, needed, present in (
        ("LUTs", netlist.luts, device.luts),
        ("flip-flops", netlist.flip_flops, device.flip_flops),
        ("block RAMs", netlist.block_rams, device.block_rams),
    ):
        if needed > present:
            raise InputError(f"the core needs {needed} {what}; the {device.title} has {present}")


def route(netlist: Netlist, seed: int, *, timeout: float | None = None) -> float:
    """Place and route with one seed, and return nextpnr's estimate of Fmax in MHz."""
    report = f"report{seed}.json"
    command = [find_tool(f"nextpnr-{netlist.device.family}"), *netlist.device.nextpnr_flags]
    command += ["--json", "netlist.json", "--report", report, "--seed", str(seed), "--quiet"]
    command += ["--freq", str(_TARGET_MHZ), "--timing-allow-fail"]
    run_tool(command, netlist.folder, timeout=timeout)
    return round(reported_fmax(json.loads((netlist.folder / report).read_text())), 1)
