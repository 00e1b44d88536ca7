"""Build and run one cocotb bench in the working folder: SIMULATOR STANDARD TOP BENCH SOURCE..."""

import sys
from pathlib import Path

from cocotb_tools import config
from cocotb_tools.runner import get_runner


def _arguments(simulator: str, standard: str) -> list[str]:
    return {
        "icarus": [f"-g{standard or 2005}"],
        "ghdl": [f"--std={standard or 93}"],
        "verilator": ["--no-timing", "-Wno-fatal", "-Wno-lint"],
    }[simulator]


def _linked(folder: Path) -> Path:
    link = Path.cwd() / folder.name
    link.symlink_to(folder)
    return link


def main(simulator: str, standard: str, top: str, bench: str, *sources: str) -> None:
    if simulator == "verilator":
        # These go into a makefile, where a space in the path would split them.
        config.share_dir, config.libs_dir = _linked(config.share_dir), _linked(config.libs_dir)
    runner, arguments = get_runner(simulator), _arguments(simulator, standard)
    runner.build(sources=sources, hdl_toplevel=top, build_args=arguments, timescale=("1ns", "1ps"))
    runner.test(
        bench,
        top,
        test_args=arguments if simulator == "ghdl" else [],
        results_xml=str(Path("results.xml").resolve()),
        seed=0,
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
