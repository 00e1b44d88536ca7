"""The lab as a student meets it: every skeleton fails, and every solution passes."""

import re
import shutil
import subprocess
import sys

import pytest

pytestmark = pytest.mark.sweep


@pytest.fixture
def lab(tmp_path, pytestconfig):
    return shutil.copytree(pytestconfig.rootpath / "examples" / "lab", tmp_path / "my lab")


def solve(lab, exercise):
    for solution in (lab / "solutions").glob(f"{exercise}.*"):
        shutil.copy(solution, lab)


def mark(lab, *arguments):
    command = [sys.executable, "-m", "pytest", "--basetemp", lab / "temp", *arguments]
    return subprocess.run(command, cwd=lab, capture_output=True, text=True).stdout


def test_the_skeletons_fail_with_a_mismatch(lab):
    printed = mark(lab)
    assert " 8 failed in " in printed
    assert len(re.findall(r"(?m)^E +\S*VerificationError: FAIL", printed)) == 8


def test_the_engine_takes_more_than_a_right_step(lab):
    solve(lab, "byte_step")
    assert " 2 failed, 6 deselected in " in mark(lab, "-k", "engine")


def test_the_solutions_pass(lab):
    solve(lab, "*")
    assert " 8 passed in " in mark(lab)
