"""Area and clock rate, given only for a netlist that agrees with the golden model."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from statistics import median

from hashfab.golden.errors import InputError, MismatchError
from hashfab.rtl import BloomUnit
from hashfab.rtl.core import Core
from hashfab.rtl.export import EXPORT_DEVICES, Design, to_design
from hashfab.sim.backends import Player, design_player, netlist_design
from hashfab.toolchain import (
    find_device,
    in_parallel,
    require_fit,
    route,
    scratch_folder,
    synthesise,
)

from ._bloom import require_block_rams
from ._core import check_playing


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """What `measure` found: a core's cells after synthesis, and nextpnr's estimate of its Fmax.

    Attributes
    ----------
    device : str
        The FPGA family.
    luts : int
        Look-up tables, with those that serve as carry logic, memory, shift register or inverter.
    flip_flops, block_rams, multipliers : int
        The other cells. On xc7, block RAM is counted in units of 18 Kb.
    fmax_by_seed : tuple of float
        Fmax in MHz, for placement seeds 1, 2, ... Empty for xc7, which is not routed.
    fmax_mhz : float or None
        Their median, if there are any.
    """

    device: str
    luts: int
    flip_flops: int
    block_rams: int
    multipliers: int
    fmax_by_seed: tuple[float, ...]

    @property
    def fmax_mhz(self) -> float | None:
        """The median Fmax over the seeds, in MHz. None if the device is not routed."""
        return median(self.fmax_by_seed) if self.fmax_by_seed else None


def measure_design(
    design: Design,
    check: Callable[[Player], None],
    device: str,
    *,
    seeds: int = 3,
    timeout: float | None = None,
) -> Measurement:
    """Synthesise, let `check` judge the netlist, then route. `timeout` is for each tool."""
    chip = find_device(device)
    if seeds < 1:
        raise InputError(f"seeds must be at least 1, not {seeds}")
    with scratch_folder() as folder:
        netlist = synthesise(design, chip, folder, timeout=timeout)
        require_fit(netlist)
        try:
            check(design_player(netlist_design(design, netlist)))
        except MismatchError as error:
            raise MismatchError(f"the synthesised netlist is wrong: {error}") from None
        placements = range(1, seeds + 1) if chip.routed else ()
        fmax = in_parallel(partial(route, netlist, timeout=timeout), placements)
    return Measurement(
        device=device,
        luts=netlist.luts,
        flip_flops=netlist.flip_flops,
        block_rams=netlist.block_rams,
        multipliers=netlist.multipliers,
        fmax_by_seed=tuple(fmax),
    )


def measure(core: Core, device: str, *, seeds: int = 3) -> Measurement:
    """Synthesise a core between registers, check the netlist, then place and route it.

    Parameters
    ----------
    core
        Any of hashfab's cores, as from `build_core`.
    device : "ice40", "ecp5" or "xc7"
        An iCE40 HX8K, an ECP5-25 of speed grade 6, or the Xilinx 7 series. The last is not placed
        or routed, so it has no Fmax; build the core with `lut_size=6` for it.
    seeds : int
        How many placements to take the median Fmax of.

    Raises
    ------
    InputError
        If an argument is out of range, or the core does not fit the device.
    MismatchError
        If the netlist disagrees with the golden model. No figure is given.
    ToolError
        If Yosys, nextpnr or a Verilog simulator is missing or fails.
    """
    chip = find_device(device)
    if isinstance(core, BloomUnit):
        require_block_rams(core, chip)
    design = to_design(core, device=device if device in EXPORT_DEVICES else None)
    return measure_design(design, partial(check_playing, core), device, seeds=seeds)
