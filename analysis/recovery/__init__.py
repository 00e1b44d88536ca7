"""Find the checksum in captured frames: one from the catalogue, or a CRC that is solved for.

_identify   samples the frames, runs the search, and checks its answers on every frame
_search     tries the guesses likeliest first, within a budget of work
_guesses    where the checksum may lie, and how it may be written
_known      the catalogue, and the sums with a final constant
_generator  a CRC's polynomial, by a GCD
_constants  its init and xorout, by a linear system
_odds       how likely each answer is to be an accident
_answers    shows as one the answers that the frames cannot tell apart
"""

from ._framing import Framing, search, trailer_size, trailers
from ._identify import DEFAULT_MAX_SKIP, identify
from ._match import Identification, Match

__all__ = [
    "DEFAULT_MAX_SKIP",
    "Framing",
    "Identification",
    "Match",
    "identify",
    "search",
    "trailer_size",
    "trailers",
]
