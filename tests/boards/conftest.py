import pytest

from hashfab.boards import find_board
from hashfab.sim.board._port import VerilogPort, unit_verilog


@pytest.fixture(scope="session")
def icebreaker_verilog():
    return unit_verilog(find_board("icebreaker"))


@pytest.fixture
def board(icebreaker_verilog):
    """The port of a simulated iCEBreaker, just powered on."""
    with VerilogPort(icebreaker_verilog, 12) as port:
        yield port


@pytest.fixture
def program(tmp_path):
    """Write a shell script to stand in for a tool, and return its path."""

    def write(name, script):
        path = tmp_path / name
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        return str(path)

    return write
