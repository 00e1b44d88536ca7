import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from hashfab.cli import main


@pytest.fixture(scope="session")
def vectors():
    """The folder of public test data, which is kept outside the project."""
    folder = os.environ.get("HASHFAB_VECTORS")
    if folder:
        return Path(folder)
    if os.environ.get("CI"):
        pytest.fail("HASHFAB_VECTORS must be set in CI")
    pytest.skip("HASHFAB_VECTORS names no folder of public test data")


@dataclass
class Outcome:
    code: int
    out: str
    err: str


@pytest.fixture
def hashfab(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture
def refused(hashfab):
    """Run a command that must exit 2 with one message, and return that message."""

    def run(*arguments):
        outcome = hashfab(*arguments)
        assert (outcome.code, outcome.out) == (2, "")
        assert outcome.err.startswith("hashfab: ")
        assert "Traceback" not in outcome.err
        assert not outcome.err.startswith("hashfab: unexpected ")
        return outcome.err

    return run


@pytest.fixture
def program(tmp_path):
    """Write a shell script to stand in for a tool, and return its path."""

    def write(name, script):
        path = tmp_path / name
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        return str(path)

    return write
