"""The computer's side of a board: its bitstream, and the client that talks to it."""

from ._bitstream import Bitstream, save, saved
from ._client import BoardClient
from ._link import TIMEOUT_SECONDS
from ._programmer import require_programmer

__all__ = ["TIMEOUT_SECONDS", "Bitstream", "BoardClient", "require_programmer", "save", "saved"]
