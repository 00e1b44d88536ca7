"""The plugin as a user meets it: in a pytest run of their own, found through its entry point."""

import shutil
import subprocess
import sys

import pytest
from installed import require
from user_cores import edited


@pytest.fixture
def project(tmp_path, pytestconfig):
    return shutil.copytree(pytestconfig.rootpath / "examples" / "own_core", tmp_path / "my tests")


def run_pytest(folder, *arguments):
    command = [sys.executable, "-m", "pytest", "--basetemp", folder / "temp", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def test_the_example_passes(project):
    require("iverilog")
    assert " 3 passed in " in run_pytest(project.parent, project)


def test_the_example_fails_with_a_report_once_its_core_is_corrupted(project):
    require("iverilog")
    core = project / "modbus_crc.v"
    core.write_text(edited(core.read_text(), ("16'hffff", "16'h0000")))
    printed = run_pytest(project, "-k", "not amaranth", "--hashfab-seed", "7")
    assert " 2 failed, 1 deselected in " in printed
    assert "Cause:    this is CRC-16/ARC" in printed
    assert "_verify.py" not in printed
    (waveform,) = project.glob("temp/test_verilog0/*.vcd")
    assert f"Waveform: {waveform}" in printed


def test_a_run_that_does_not_use_it_imports_next_to_nothing(tmp_path):
    (tmp_path / "test_other.py").write_text(
        "import sys\n"
        "def test_modules():\n"
        "    ours = [name for name in sys.modules if name.startswith(('hashfab', 'amaranth'))]\n"
        "    assert sorted(ours) == ['hashfab', 'hashfab.sim', 'hashfab.sim._pytest_plugin']\n"
    )
    assert " 1 passed in " in run_pytest(tmp_path)
