"""Packet captures, pcap and pcapng, read by scapy."""

import io
import logging
import struct
import warnings

from hashfab.golden.errors import InputError, ToolError

_PCAP = ("a1b2c3d4", "d4c3b2a1", "a1b23c4d", "4d3cb2a1")
_PCAPNG, _PCAPNG_ORDERS = "0a0d0d0a", ("1a2b3c4d", "4d3c2b1a")


def is_capture(data: bytes) -> bool:
    magic = data[:4].hex()
    return magic in _PCAP or (magic == _PCAPNG and data[8:12].hex() in _PCAPNG_ORDERS)


class _Watched(io.BytesIO):
    """Scapy ends quietly at a record that is cut short, so look out for that here."""

    cut = False

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        self.cut |= 0 < len(data) < (size or 0)
        return data


def read_capture(data: bytes) -> list[bytes]:
    """Each packet that was captured whole, from its link-layer header on."""
    try:
        from scapy.error import Scapy_Exception
        from scapy.utils import RawPcapReader
    except ImportError:
        advice = "run `pip install '.[pcap]'` in a clone of hashfab"
        raise ToolError(f"reading a capture needs scapy: {advice}") from None
    logging.getLogger("scapy.runtime").setLevel(logging.ERROR)
    stream, frames, partial, number = _Watched(data), [], [], 0
    try:
        for packet, about in RawPcapReader(stream):  # type: ignore[arg-type]
            number += 1
            if len(packet) < about.wirelen:
                partial.append(number)
            else:
                frames.append(packet)
    except (Scapy_Exception, ValueError, IndexError, struct.error) as error:
        raise InputError(f"a damaged capture, after packet {number}: {error}") from None
    if stream.cut or stream.tell() < len(data):
        warnings.warn(f"the capture is cut short or damaged after packet {number}", stacklevel=3)
    if partial:
        warnings.warn(
            f"left out {len(partial)} of {number} packets, from number {partial[0]},"
            " which were not captured whole",
            stacklevel=3,
        )
    return frames
