"""Bytes, frames and keys as people paste and save them.

The reader never misreads in silence: it warns of whatever it left out, and of a second reading.
"""

from ._bits import parse_bits
from ._key_file import KeyLine, parse_keys
from ._lines import decode
from ._paste import parse_frames, parse_hex

__all__ = ["KeyLine", "decode", "parse_bits", "parse_frames", "parse_hex", "parse_keys"]
