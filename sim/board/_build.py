"""Build bitstreams, but only from a netlist that agrees with the golden models."""

import re
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from hashfab.boards.board_list import Board, find_board
from hashfab.boards.gateware import Plan, plan_build
from hashfab.boards.host import Bitstream, BoardClient, save, saved
from hashfab.golden.errors import MismatchError, ToolError
from hashfab.sim.backends import PathLike, cell_models
from hashfab.toolchain import ToolFailed, in_parallel, replacing, require_writable, scratch_folder

from ._check import check_board
from ._port import VerilogPort, pins_module

FOLDER = "build/boards"
# The ECP5's global reset only holds the design in its power-up state.
_GLOBAL_RESET = "module SGSR(input GSR, CLK); endmodule\n"


def netlist_verilog(plan: Plan, netlist: str) -> str:
    """`netlist` with all that it takes to simulate, inside `pins_module`."""
    # Verilator cannot ask whether a pad's enable floats (none does), nor join an input to an inout.
    models = re.sub(r"\w+ === 1'bz", "1'b0", cell_models(plan.family))
    netlist = re.sub(r"\binput (\w+__(io|p);)", r"inout \1", netlist)
    return models + _GLOBAL_RESET + netlist + pins_module(plan.pins)


def check_netlist(plan: Plan, netlist: str) -> None:
    with VerilogPort(netlist_verilog(plan, netlist), plan.board.clock_mhz, brief=True) as port:
        try:
            check_board(BoardClient(port, attempts=1))
            if not port.led:
                raise MismatchError("the LED is dark")
        except ToolFailed:  # the simulator's fault, not the netlist's
            raise
        except (MismatchError, ToolError) as error:
            # Advice about cables and loading is no use here.
            fault = str(error).partition(": ")[0]
            raise MismatchError(f"the netlist for {plan.board.name} is wrong: {fault}") from None


def build_bitstream(board: str | Board, folder: PathLike = FOLDER) -> Bitstream:
    """Build `board` into `folder`, unless what is there is up to date.

    Raises `MismatchError` if the synthesised netlist, driven through its pins, disagrees with the
    golden models, and `ToolError` if it misses timing. An earlier bitstream is then left as it was.
    """
    plan = plan_build(find_board(board))
    path, fingerprint = Path(folder, plan.board.name + plan.suffix), plan.fingerprint()
    if bitstream := saved(plan.board, path, fingerprint):
        return bitstream
    require_writable(path)  # before minutes of work
    with replacing(path.with_suffix(".netlist.v")) as kept_netlist, scratch_folder() as scratch:
        netlist = plan.synthesise(scratch)
        check_netlist(plan, netlist)
        cells, fmax = plan.route(scratch)
        contents = plan.pack(scratch)
        kept_netlist.write_text(netlist)
        size = len(contents[plan.suffix])
        bitstream = Bitstream(
            board=plan.board, path=path, size=size, cells=cells, fmax_mhz=fmax, rebuilt=True
        )
        save(bitstream, contents, fingerprint)
    return bitstream


def build_bitstreams(boards: Iterable[str | Board], folder: PathLike = FOLDER) -> list[Bitstream]:
    """As `build_bitstream`, with a board on each processor core. One failure stops them all.

    `boards` holds names or `Board`s. Their bitstreams go in `folder`.
    """
    distinct = dict.fromkeys(map(find_board, boards))
    return in_parallel(partial(build_bitstream, folder=folder), distinct)
