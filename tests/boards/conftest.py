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
