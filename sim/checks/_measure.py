"""Area and clock rate, given only for a netlist that agrees with the golden model."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from statistics import median

from hashfab.golden.errors import InputError, MismatchError
from hashfab.rtl import BloomUnit
from hashfab.rtl.core import Core
from hashfab.rtl.export import Design, to_design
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
    """Cells after synthesis, and nextpnr's estimate of Fmax for placement seeds 1, 2, ..."""

    device: str
    luts: int
    flip_flops: int
    block_rams: int
    multipliers: int
    fmax_by_seed: tuple[float, ...]

    @property
    def fmax_mhz(self) -> float:
        return median(self.fmax_by_seed)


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
        fmax = in_parallel(partial(route, netlist, timeout=timeout), range(1, seeds + 1))
    return Measurement(
        device=device,
        luts=netlist.luts,
        flip_flops=netlist.flip_flops,
        block_rams=netlist.block_rams,
        multipliers=netlist.multipliers,
        fmax_by_seed=tuple(fmax),
    )


def measure(core: Core, device: str, *, seeds: int = 3) -> Measurement:
    """Measure `core` between registers on "ice40" (HX8K) or "ecp5" (25k, grade 6).

    Raises `MismatchError`, and gives no figure, if the netlist disagrees with the golden model.
    """
    chip = find_device(device)
    if isinstance(core, BloomUnit):
        require_block_rams(core, chip)
    return measure_design(to_design(core), partial(check_playing, core), device, seeds=seeds)
