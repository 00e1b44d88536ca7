"""Questions about checksums: which one is in these frames, and how strong is it?

It also reads bytes, frames and keys as people write them.
"""

from ._multiples import HalvesSearch, PeriodSearch
from ._near_crcs import differences, near_crcs, solved_crcs
from ._strength import DEFAULT_BUDGET, Strength, strength
from .reading import KeyLine, decode, parse_bits, parse_frames, parse_hex, parse_keys
from .recovery import (
    DEFAULT_MAX_SKIP,
    Framing,
    Identification,
    Match,
    identify,
    search,
    trailer_size,
    trailers,
)

__all__ = [
    "DEFAULT_BUDGET",
    "DEFAULT_MAX_SKIP",
    "Framing",
    "HalvesSearch",
    "Identification",
    "KeyLine",
    "Match",
    "PeriodSearch",
    "Strength",
    "decode",
    "differences",
    "identify",
    "near_crcs",
    "parse_bits",
    "parse_frames",
    "parse_hex",
    "parse_keys",
    "search",
    "solved_crcs",
    "strength",
    "trailer_size",
    "trailers",
]
