"""The released path of these names, which live in `hashfab.analysis`."""

from hashfab.analysis import parse_bits, parse_hex

__all__ = ["parse_bits", "parse_hex"]
