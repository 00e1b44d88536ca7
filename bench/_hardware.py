"""Measure cases, and remember the figures for Verilog that has not changed."""

import re
from dataclasses import asdict
from functools import partial
from typing import Any

from hashfab.golden.errors import HashfabError
from hashfab.sim.checks import measure_design
from hashfab.toolchain import DEVICES, tool_version

from ._cache import cached
from .case import Case, Subject

PEER_SECONDS = 900
# Raise this with any change to the harness or the tools' options, to measure everything afresh.
_METHOD = 1
TOOLS = ("yosys", "nextpnr-ice40", "nextpnr-ecp5")


def _figures(case: Case, subject: Subject, device: str) -> dict[str, Any]:
    is_peer = case.origin != "hashfab"
    try:
        figures = measure_design(
            subject.design,
            subject.check,
            device,
            seeds=case.seeds,
            timeout=PEER_SECONDS if is_peer else None,
        )
    except HashfabError as error:
        if not is_peer:
            raise
        lines = str(error).strip().splitlines()
        return {"failed": " ".join(dict.fromkeys([lines[0], lines[-1].strip()]))}
    gbps = figures.fmax_mhz and round(figures.fmax_mhz * case.data_width / 1000, 2)
    return asdict(figures) | {"fmax_mhz": figures.fmax_mhz, "gbps": gbps}


def measure_case(case: Case) -> list[dict[str, Any]]:
    """One row of results for each of the case's devices."""
    subject, rows = case.subject(), []
    method = [*map(tool_version, TOOLS), case.seeds, PEER_SECONDS, _METHOD]
    logic = re.sub(r"\s*//.*", "", subject.design.verilog).strip()
    for device in case.devices:
        chip = DEVICES[device]
        recipe = [logic, subject.latency, chip.nextpnr_flags or chip.synthesis, method]
        figures = cached(recipe, partial(_figures, case, subject, device))
        names = ("name", "algorithm", "origin", "description", "data_width")
        about = {name: getattr(case, name) for name in names}
        rows.append(about | {"device": device, "latency": subject.latency} | figures)
    return rows
