"""The released path of these names, which live in `hashfab.analysis`."""

from hashfab.analysis import DEFAULT_BUDGET, Strength, strength

__all__ = ["DEFAULT_BUDGET", "Strength", "strength"]
