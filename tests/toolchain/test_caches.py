"""Caches that cannot be written, or hold damaged files, and a limit on address space."""

import os
import resource
import subprocess
import sys
import tempfile

import pytest

from hashfab.sim.backends import _verilator
from hashfab.toolchain import cache_folder, exclusively, locate_tool, run_tool

# The smallest YoWASP program, on the smallest input.
PACK = """
from pathlib import Path
from hashfab.toolchain import find_tool, run_tool
Path("blank.asc").write_text(".device 1k\\n.sym 1 net\\n")
run_tool([find_tool("icepack"), "blank.asc", "blank.bin"], Path())
"""
ICE40_PREAMBLE = b"\x7e\xaa\x99\x7e"


@pytest.fixture
def no_home(monkeypatch, tmp_path):
    """Root may write in a read-only folder, but nobody may write under a file."""
    (tmp_path / "home").touch()
    (tmp_path / "tmp").mkdir()
    for name in "XDG_CACHE_HOME", "YOWASP_CACHE_DIR", "ICEPACK":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))


def test_with_no_home_the_cache_lasts_in_the_temporary_folder(no_home, tmp_path):
    with exclusively("anything"):
        assert cache_folder("x") == tmp_path / f"tmp/hashfab-cache-{os.getuid()}/x"


@pytest.mark.parametrize("linked", [False, True])
def test_a_spare_cache_that_others_could_fill_is_not_used(no_home, tmp_path, linked):
    spare = tmp_path / f"tmp/hashfab-cache-{os.getuid()}"
    if linked:
        spare.symlink_to(tmp_path)
    else:
        spare.mkdir()
        spare.chmod(0o777)
    assert spare not in cache_folder("x").parents


@pytest.mark.parametrize("address_space", [resource.RLIM_INFINITY, 4_000_000 << 10])
def test_a_yowasp_tool_works_with_no_home_and_under_ulimit(no_home, tmp_path, address_space):
    subprocess.run(
        [sys.executable, "-c", PACK],
        cwd=tmp_path,
        check=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (address_space,) * 2),
    )
    assert ICE40_PREAMBLE in (tmp_path / "blank.bin").read_bytes()[:16]


def test_what_a_read_only_yowasp_cache_holds_is_not_compiled_again(no_home, monkeypatch, tmp_path):
    (tmp_path / "blank.asc").write_text(".device 1k\n.sym 1 net\n")
    command = [locate_tool("icepack"), "blank.asc", "blank.bin"]
    monkeypatch.setenv("YOWASP_CACHE_DIR", str(tmp_path / "usual"))
    assert "Preparing to run" in run_tool(command, tmp_path)
    monkeypatch.setattr("hashfab.toolchain._wheels.can_write_in", lambda folder: False)
    assert run_tool(command, tmp_path) == ""
    assert list(cache_folder("yowasp").glob("*/icepack.wasm/*"))


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:-1]),
        lambda path: path.chmod(0o644),
    ],
    ids=["emptied", "cut short", "not executable"],
)
@pytest.mark.sweep
def test_a_damaged_program_is_made_again(no_home, damage):
    made = []

    def cached():
        return _verilator._cached(
            "programs", "recipe", lambda _, to: made.append(to.write_text("ok"))
        )

    assert cached() == cached()
    damage(cached())
    assert (cached().read_text(), len(made)) == ("ok", 2)
    assert os.access(cached(), os.X_OK)
