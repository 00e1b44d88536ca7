"""A Bloom filter over block RAM that adds or looks up one key per cycle."""

from ._unit import BloomOperation, BloomUnit

__all__ = ["BloomOperation", "BloomUnit"]
