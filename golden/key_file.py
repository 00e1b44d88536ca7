"""The released path of these names, which live in `hashfab.analysis`."""

from hashfab.analysis import KeyLine, parse_keys

__all__ = ["KeyLine", "parse_keys"]
