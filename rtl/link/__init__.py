"""Stages that fit a packet role to a real link: padding, headers, masks, sidebands, dropping."""

from ._options import LINK_OPTIONS, MAX_BYTES, MAX_SIDEBAND_WIDTH, LinkOptions, MaskLike

__all__ = ["LINK_OPTIONS", "MAX_BYTES", "MAX_SIDEBAND_WIDTH", "LinkOptions", "MaskLike"]
