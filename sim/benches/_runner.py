"""Run cocotb benches on HDL files.

cocotb's runner reads and changes the environment, and cannot be stopped cleanly, so it gets a
process of its own: _main.py.
"""

import os
import pickle
import sys
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from hashfab.golden.arguments import require_choice
from hashfab.golden.errors import MismatchError
from hashfab.rtl import BloomUnit
from hashfab.rtl.core import Core, require_core
from hashfab.rtl.export import export
from hashfab.sim.backends import (
    VERILOG_SIMULATORS,
    cocotb_runtime,
    verilator_root,
    verilog_simulator,
)
from hashfab.sim.spec import CoreSpec
from hashfab.toolchain import (
    failure,
    find_tool,
    missing_extra,
    path_entry,
    run_tool,
    scratch_folder,
)

_SETTINGS = "HASHFAB_BENCH_SETTINGS"
_BENCHES = {"step": "_step", "engine": "_engine", "bloom": "_bloom"}
_SIMULATORS = (*VERILOG_SIMULATORS, "ghdl")


def bench_settings() -> Any:
    """Inside a bench: the `settings` that were given to `run_cocotb`."""
    return pickle.loads(Path(os.environ[_SETTINGS]).read_bytes())


def _search_path(tools: Sequence[str], folder: Path) -> str:
    """cocotb's runner takes its programs from PATH, so put ours first there."""
    ours = [str(path_entry(name, find_tool(name), folder)) for name in tools]
    return os.pathsep.join([*dict.fromkeys(ours), os.environ.get("PATH", "")])


def _environment(simulator: str, folder: Path) -> dict[str, str]:
    if simulator == "icarus":
        return {"PATH": _search_path(["iverilog", "vvp"], folder)}
    if simulator == "ghdl":
        return {"PATH": _search_path(["ghdl"], folder)}
    path = _search_path(["verilator", "make", "c++"], folder)
    # Verilator's makefiles cannot take a path with a space, so give them links.
    root, python, runtime = folder / "root", folder / "make-python", folder / "runtime.o"
    root.symlink_to(verilator_root())
    python.symlink_to(sys.executable)
    runtime.symlink_to(cocotb_runtime())
    # They name the programs of the machine that built them. The wheel's omit the flag for headers.
    fixed = f"PYTHON3={python} CXX=c++ LINK=c++ AR=ar CFG_CXXFLAGS_PCH_I=-include"
    # A bench spends its time in Python, so build quickly, on the library that is already compiled.
    quick = f"OPT_FAST=-O0 VM_GLOBAL_FAST= VM_GLOBAL_SLOW= LOADLIBES={runtime}"
    return {"VERILATOR_ROOT": str(root), "PATH": path, "MAKEFLAGS": f"{fixed} {quick}"}


def run_cocotb(
    sources: Sequence[Path],
    top: str,
    bench: str,
    settings: object = None,
    *,
    simulator: str | None = None,
    standard: str = "",
    timeout: float | None = None,
    environment: Mapping[str, str] | None = None,
) -> int:
    """Run the tests in module `bench`. Returns how many passed, or raises `MismatchError`.

    `standard` is the language's year, as Icarus or GHDL spells it. The default is the oldest.
    """
    if find_spec("cocotb") is None:
        raise missing_extra("cocotb", "sim")
    simulator = simulator or verilog_simulator()
    require_choice("simulator", simulator, _SIMULATORS)
    with scratch_folder() as folder:
        (folder / "settings").write_bytes(pickle.dumps(settings))
        variables = {
            **_environment(simulator, folder),
            **(environment or {}),
            _SETTINGS: str(folder / "settings"),
            "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
            "PYTEST_CURRENT_TEST": "",
            # By default cocotb parses every library that the bench imports, which takes a second.
            "COCOTB_REWRITE_ASSERTION_FILES": f"{bench.rpartition('.')[2]}.py",
        }
        files = [source.resolve() for source in sources]
        command = [sys.executable, "-m", f"{__package__}._main", simulator, standard, top, bench]
        log = run_tool([*command, *files], folder, timeout=timeout, environment=variables)
        # The runner exits 0 whatever the tests found.
        report = folder / "results.xml"
        cases = list(ElementTree.parse(report).iter("testcase")) if report.exists() else []
    for case in cases:
        for fault in (*case.iter("failure"), *case.iter("error"), *case.iter("skipped")):
            reason = fault.get("message") or fault.get("error_msg") or fault.tag
            raise MismatchError(f"{case.get('name')}: {reason}")
    if not cases:
        raise failure("cocotb", f"{log}\nno test ran")
    return len(cases)


def run_role_bench(core: Core, simulator: str | None, seed: int = 0, standard: str = "") -> None:
    require_core(core)
    bench = f"{__package__}.{_BENCHES.get(core.role, '_packets')}"
    spec = (core.parameters, core.contents) if isinstance(core, BloomUnit) else CoreSpec.of(core)
    language, name = ("vhdl", "core.vhd") if simulator == "ghdl" else ("verilog", "core.v")
    with scratch_folder() as folder:
        source = folder / name
        source.write_text(export(core, language, "core").text)
        run_cocotb([source], "core", bench, (spec, seed), simulator=simulator, standard=standard)


def run_bench(core: Core, *, simulator: str | None = None, seed: int = 0) -> None:
    """Export `core` afresh, and test it against the golden model under cocotb.

    Parameters
    ----------
    core
        Any of hashfab's cores. Its role picks the bench.
    simulator
        "icarus" or "verilator" for the Verilog, or "ghdl" for the VHDL. The default is Icarus if
        it is installed, else Verilator.
    seed
        Seeds the random data, gaps and stalls.

    Raises
    ------
    MismatchError
        If the core and the golden model disagree.
    InputError
        If `core` is not a core, or the simulator is unknown.
    ToolError
        If cocotb or the simulator is missing or fails.
    """
    run_role_bench(core, simulator, seed)
