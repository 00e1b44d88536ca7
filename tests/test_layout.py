from pathlib import Path

import pytest

from tests.check_layout import faults

OPENING = '"""A package."""\n__all__ = []\n'


@pytest.fixture
def found(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def check(files):
        tree = {"rtl/py.typed": "", "rtl/__init__.py": OPENING, "rtl/crc/__init__.py": OPENING}
        for name, text in (tree | files).items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(text)
        return "\n".join(faults(Path("rtl")))

    return check


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("rtl/build.py", "from .crc._fast import FastLoop"),
        ("rtl/build.py", "import hashfab.golden._hash"),
        ("rtl/crc/_fast.py", "from ..core import _hidden"),
        ("rtl/crc/_fast.py", "from hashfab.rtl import _hidden"),
    ],
)
def test_a_private_import_from_another_package_is_a_fault(found, name, line):
    assert "private to another package" in found({name: line})


def test_a_package_may_use_its_own_private_modules(found):
    assert found({"rtl/crc/_fast.py": "from ._small import _loop\nfrom ..core import Core"}) == ""


def test_a_crowded_folder_and_a_bare_package_are_faults(found):
    assert "17 source files" in found({f"rtl/crc/_{n}.py": "" for n in range(16)})
    assert "needs a docstring" in found({"rtl/crc/__init__.py": ""})
