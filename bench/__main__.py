"""`python -m bench`: measure everything, then write the results file and what is drawn from it.

`python -m bench crc:crc-32/small` only prints the cases of one group whose names start so.
"""

import json
import platform
import re
import sys
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Any

from hashfab.lesson.results import FORMAT, RESULTS_PATH
from hashfab.toolchain import tool_version, write_whole

from . import _software, cases, golden_costs, identify_speeds, packet_scaling, tool_speeds
from ._cache import ROOT, cached, sources
from ._hardware import TOOLS, measure_case
from ._markdown import fill
from ._report import PAGES, parts
from ._targets import judge
from .case import SEEDS, Case

GROUPS = [each.name for each in iter_modules(cases.__path__) if not each.name.startswith("_")]
_PACKAGES = ("amaranth", "crcgen", "liteeth")
_SHOWN = ("luts", "flip_flops", "block_rams", "latency", "fmax_mhz", "fmax_by_seed", "failed")


def _measured(chosen: Iterable[Case]) -> Iterator[dict[str, Any]]:
    for case in chosen:
        for row in measure_case(case):
            figures = (f"{key}={row[key]}" for key in _SHOWN if key in row)
            print(row["name"], row["device"], *figures, flush=True)
            yield row


def _number(banner: str) -> str:
    found = re.search(r"\d+(\.\d+)+", banner)
    return found[0] if found else banner


def _cpu() -> str:
    linux = Path("/proc/cpuinfo")
    named = linux.exists() and re.search(r"model name\s*: (.*)", linux.read_text())
    return named[1] if named else platform.machine()


def _results() -> dict[str, Any]:
    groups = [import_module(f"bench.cases.{group}") for group in GROUPS]
    hardware = list(_measured(case for group in groups for case in group.CASES))
    version = import_module("importlib.metadata").version
    tools = {tool: _number(tool_version(tool)) for tool in TOOLS}
    tools |= {package: version(package) for package in _PACKAGES}
    tools["Python"] = platform.python_version()

    def timed(module: Any, *depends_on: str) -> Any:
        own = Path(module.__file__).read_text()
        return cached([tools, _cpu(), own, sources(*depends_on)], module.measure)

    return {
        "format": FORMAT,
        "tools": tools,
        "seeds": list(range(1, SEEDS + 1)),
        "cpu": _cpu(),
        "hardware": hardware,
        "targets": list(judge((target for group in groups for target in group.TARGETS), hardware)),
        "software": timed(_software),
        "tool_speeds": timed(tool_speeds, "rtl/**/*.py", "sim/**/*.py"),
        "packet_scaling": timed(packet_scaling, "rtl/**/*.py", "sim/**/*.py"),
        "identify_speeds": timed(identify_speeds, "analysis/**/*.py", "golden/*.py"),
        "golden_costs": timed(golden_costs, "golden/*.py"),
    }


def _publish(results: dict[str, Any]) -> None:
    from ._chart import chart  # matplotlib is slow to import

    write_whole(RESULTS_PATH, json.dumps(results, indent=1) + "\n")
    write_whole(ROOT / "docs" / "crc-32.svg", chart(results["hardware"]))
    tables = parts(results)
    for page in PAGES:
        write_whole(ROOT / page, fill((ROOT / page).read_text(), tables))
    print(tables["targets"])


def main(wanted: list[str]) -> None:
    for group, _, start in (part.partition(":") for part in wanted):
        if group not in GROUPS:
            sys.exit(f"bench: no group {group!r}; choose from {', '.join(GROUPS)}")
        listed = import_module(f"bench.cases.{group}").CASES
        list(_measured(case for case in listed if case.name.startswith(start)))
    if not wanted:
        _publish(_results())


if __name__ == "__main__":
    main(sys.argv[1:])
