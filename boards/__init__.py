"""The boards, the design that they carry, and the client that talks to it."""

from .board_list import BOARDS, Board, find_board
from .host import Bitstream, BoardClient
from .protocol import BoardInfo

__all__ = ["BOARDS", "Bitstream", "Board", "BoardClient", "BoardInfo", "find_board"]
