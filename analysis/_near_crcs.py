"""The CRCs that one becomes through the usual slips, and the words for each slip."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

from hashfab.golden.catalogue import CRCS
from hashfab.golden.crc import Crc, reflect
from hashfab.golden.parameters import CrcAlgorithm, format_hex


def _likely(constant: int, width: int) -> Iterable[int]:
    return dict.fromkeys([constant, 0, (1 << width) - 1, reflect(constant, width)])


def near_crcs(crc: CrcAlgorithm) -> Iterator[CrcAlgorithm]:
    """Every mix of a known polynomial, either reflection, and the likely constants."""
    width, flags = crc.width, (False, True)
    mirrors = reflect(crc.poly, width), reflect(crc.poly | 1 << width, width + 1) % (1 << width)
    known = (other.poly for other in CRCS if other.width == width)
    polys = dict.fromkeys(poly for poly in (crc.poly, *mirrors, *known) if poly % 2)
    mixes = product(polys, _likely(crc.init, width), flags, flags, _likely(crc.xorout, width))
    for poly, init, refin, refout, xorout in mixes:
        yield CrcAlgorithm(
            width=width, poly=poly, init=init, refin=refin, refout=refout, xorout=xorout
        )


def solved_crcs(crc: CrcAlgorithm, message: bytes, value: int) -> Iterator[CrcAlgorithm]:
    """`crc` with one likely constant, and the other solved for, so that `message` has `value`."""
    nameless = replace(crc, name="", aliases=(), check=None)
    for init in _likely(crc.init, crc.width):
        bare = replace(nameless, init=init, xorout=0)
        yield replace(bare, xorout=Crc(bare, message).value ^ value)
    for xorout in _likely(crc.xorout, crc.width):
        bare = replace(nameless, init=0, xorout=xorout)
        # A CRC is linear, so what is left over is the initial value shifted along: shift it back.
        left = Crc(bare, message).value ^ value
        left = reflect(left, crc.width) if crc.refout else left
        for _ in range(8 * len(message)):
            left = (left ^ (crc.poly | 1 << crc.width) if left % 2 else left) >> 1
        yield replace(bare, init=left)


def differences(wanted: CrcAlgorithm, found: CrcAlgorithm) -> list[str]:
    """Phrases to follow "matches", one for each parameter that differs."""

    def number(name: str, label: str) -> str:
        new, old = (format_hex(getattr(crc, name), crc.width) for crc in (found, wanted))
        return f"with {label} 0x{new} in place of 0x{old}"

    phrases = {
        "poly": number("poly", "the polynomial"),
        "init": number("init", "the initial value"),
        "refin": "with the input bits reflected",
        "refout": "with the output bits reflected",
        "xorout": number("xorout", "the final XOR") if found.xorout else "without the final XOR",
    }
    return [text for name, text in phrases.items() if getattr(found, name) != getattr(wanted, name)]
