"""Build and run one cocotb bench in the working folder: SIMULATOR TOP BENCH SOURCE..."""

import sys
from pathlib import Path

from cocotb_tools import config
from cocotb_tools.runner import get_runner

_BUILD_ARGUMENTS = {"icarus": ["-g2005"], "verilator": ["--no-timing", "-Wno-fatal", "-Wno-lint"]}


def _linked(folder: Path) -> Path:
    link = Path.cwd() / folder.name
    link.symlink_to(folder)
    return link


def main(simulator: str, top: str, bench: str, *sources: str) -> None:
    if simulator == "verilator":
        # These go into a makefile, where a space in the path would split them.
        config.share_dir, config.libs_dir = _linked(config.share_dir), _linked(config.libs_dir)
    runner = get_runner(simulator)
    runner.build(
        sources=sources,
        hdl_toplevel=top,
        build_args=_BUILD_ARGUMENTS[simulator],
        timescale=("1ns", "1ps"),
    )
    runner.test(bench, top, results_xml=str(Path("results.xml").resolve()), seed=0)


if __name__ == "__main__":
    main(*sys.argv[1:])
