"""The computer's side of a board: its bitstream, and the client that talks to it."""

from ._bitstream import Bitstream, require_programmer, save, saved
from ._client import BoardClient
from ._link import TIMEOUT_SECONDS

__all__ = ["TIMEOUT_SECONDS", "Bitstream", "BoardClient", "require_programmer", "save", "saved"]
