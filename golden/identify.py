"""The released path of these names, which live in `hashfab.analysis`."""

from hashfab.analysis import Framing, Identification, Match, identify, parse_frames

__all__ = ["Framing", "Identification", "Match", "identify", "parse_frames"]
