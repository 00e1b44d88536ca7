"""Install hashfab into clean environments outside the checkout, and use it there."""

import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
pytestmark = pytest.mark.sweep

USERS_TEST = """
from hashfab.rtl import CrcEngine
from hashfab.sim import run_bench

def test_on_verilator():
    run_bench(CrcEngine("crc-8"), simulator="verilator")

def test_fcs(hashfab_verify):
    hashfab_verify("crc-32", CrcEngine("crc-32"))
"""


@pytest.fixture
def source(tmp_path):
    """A new repository of the files as they are now, so that no build leftovers get in."""
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard", "-z"]
    folder = tmp_path / "source"
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")[:-1]:
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in ["init", "-q"], ["add", "."], [*author, "commit", "-qm", "Snapshot"]:
        subprocess.run(["git", *step], cwd=folder, check=True)
    return folder


def installed(requirement, folder):
    """A function that runs the programs of a new environment that holds `requirement`."""
    venv.create(folder / "my venv")  # some of the tools trip on a space
    programs, work = folder / "my venv" / "bin", folder / "my work"
    work.mkdir()
    pip = [sys.executable, "-m", "pip", "--python", programs / "python", "install", "--quiet"]
    subprocess.run([*pip, "--no-compile", "-c", ROOT / "constraints.txt", requirement], check=True)
    unwanted = ("PYT", "VERILATOR")
    clean = {name: value for name, value in os.environ.items() if not name.startswith(unwanted)}
    # A Verilator that is too old stands in front of any other, so that the wheel's is taken.
    (folder / "verilator").write_text("#!/bin/sh\necho Verilator 4.038\n")
    (folder / "verilator").chmod(0o755)
    clean["PATH"] = f"{folder}{os.pathsep}{clean['PATH']}"

    def run(command, code=0):
        program, *arguments = command.split()
        done = subprocess.run(
            [programs / program, *arguments], cwd=work, env=clean, capture_output=True, text=True
        )
        assert done.returncode == code, done.stdout + done.stderr
        return done.stderr if code else done.stdout

    return run, work


def use_the_base(run, work):
    assert run("hashfab sim crc-32 --text 123456789 --arch fast") == "cbf43926  (text)\n"
    assert "\nmodule fcs (" in run("hashfab export crc-32 --role append --name fcs")
    run("hashfab lesson -o lesson.html")
    assert "CRC-32-IEEE" in (work / "lesson.html").read_text()
    assert "No module named rtl" in run("python -m rtl", code=1)


def use_the_extras(run, work):
    tools = {tool["name"]: tool for tool in json.loads(run("hashfab tools --json"))}
    assert "/my venv/" in tools["verilator"]["path"]
    report = json.loads(run("hashfab synth crc-8/smbus --device ice40 --seeds 1 --json"))
    assert report["flip_flops"] == 8
    run("hashfab board build icestick")
    assert list(work.glob("build/**/*.bin"))
    (work / "test_fcs.py").write_text(USERS_TEST)
    assert "2 passed" in run("pytest -q")


def test_the_wheel(source, tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--wheel", source], check=True)
    (wheel,) = source.glob("dist/*.whl")
    run, work = installed(f"{wheel}[fpga]", tmp_path)
    use_the_base(run, work)
    use_the_extras(run, work)


def test_a_git_url_with_no_extras_and_then_with_them(source, tmp_path):
    run, work = installed(f"git+{source.as_uri()}", tmp_path / "base")
    use_the_base(run, work)
    for command in "synth crc-32 --device ice40", "board build icestick":
        assert "[fpga]" in run(f"hashfab {command}", code=2)
    # Older pips take a named URL only if it has a host.
    url = source.as_uri().replace("file://", "git+file://localhost")
    use_the_extras(*installed(f"hashfab[fpga] @ {url}", tmp_path / "extras"))
