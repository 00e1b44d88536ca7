"""Stages that fit a packet role to a real link: padding, headers, masks, sidebands, dropping."""

from ._chain import Link
from ._options import LINK_OPTIONS, MAX_BYTES, MAX_SIDEBAND_WIDTH, LinkOptions, MaskLike
from ._sidebands import side_bits

__all__ = [
    "LINK_OPTIONS",
    "MAX_BYTES",
    "MAX_SIDEBAND_WIDTH",
    "Link",
    "LinkOptions",
    "MaskLike",
    "side_bits",
]
