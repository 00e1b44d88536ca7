import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
LISTS = [PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()]
NEEDED = [Requirement(line) for lines in LISTS for line in lines if not line.startswith("hashfab")]
PINNED = [Requirement(line) for line in (ROOT / "constraints.txt").read_text().splitlines()]


def test_every_dependency_has_a_lower_bound():
    bounded = {need.name for need in NEEDED if ">=" in str(need.specifier)}
    assert {need.name for need in NEEDED} == bounded


@pytest.mark.parametrize(
    ("system", "machine", "newest"),
    [
        ("linux", "x86_64", True),
        ("darwin", "arm64", True),
        ("win32", "AMD64", True),
        ("linux", "aarch64", False),
        ("darwin", "x86_64", False),
    ],
)
def test_pip_may_take_only_a_verilator_that_works_and_has_a_wheel(system, machine, newest):
    here = {"sys_platform": system, "platform_machine": machine}

    def allowed(requirements):
        rules = [r for r in requirements if not r.marker or r.marker.evaluate(here)]
        rules = [rule.specifier for rule in rules if rule.name == "verilator"]
        return [v for v in ("5.34.0", "5.38.0", "5.48.0") if all(v in rule for rule in rules)]

    assert allowed(NEEDED) == ["5.38.0"] + ["5.48.0"] * newest
    assert allowed(NEEDED + PINNED) == ["5.48.0" if newest else "5.38.0"]
