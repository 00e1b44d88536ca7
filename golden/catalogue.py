"""Every algorithm by name. No arithmetic lives here, so hardware may import it.

The CRCs are those of Greg Cook's CRC RevEng catalogue. A check value is the result for the ASCII
bytes `123456789`.
"""

import warnings
from dataclasses import replace

from ._crc_line import parse_constants, parse_line
from ._crc_table import read_table
from ._fnv_table import FNVS
from .errors import InputError
from .parameters import Algorithm, CrcAlgorithm, FletcherAlgorithm, SoftwareAlgorithm, SumAlgorithm

__all__ = ["ALGORITHMS", "CRCS", "lookup", "lookup_crc", "search"]

CRCS: tuple[CrcAlgorithm, ...] = read_table()

_FLETCHERS = tuple(
    FletcherAlgorithm(
        name=name, width=width, modulus=modulus, word_bytes=word, first_sum=first, check=check
    )
    for name, width, modulus, word, first, check in [
        ("adler-32", 32, 65521, 1, 1, 0x091E01DE),
        ("fletcher-16", 16, 2**8 - 1, 1, 0, 0x1EDE),
        ("fletcher-32", 32, 2**16 - 1, 2, 0, 0xDF09D509),
        ("fletcher-64", 64, 2**32 - 1, 4, 0, 0xD0803376C6A689F),
        ("fletcher-32-bytes", 32, 2**16 - 1, 1, 0, 0x91501DD),
        ("ubx", 16, 2**8, 1, 0, 0x15DD),
    ]
)

# As H5_checksum_fletcher32 in HDF5's H5checksum.c.
_HDF5 = FletcherAlgorithm(
    name="fletcher-32-hdf5",
    width=32,
    modulus=2**16 - 1,
    word_bytes=2,
    first_sum=0,
    word_order="big",
    end_around=True,
    check=0x09DF09D5,
)

_SUMS = (
    SumAlgorithm(
        name="internet",
        aliases=("rfc1071", "ip"),
        width=16,
        operation="ones-complement",
        negated=True,
        check=0xF62A,
    ),
    SumAlgorithm(name="sum-8", width=8, operation="add", check=0xDD),
    SumAlgorithm(name="lrc-8", width=8, operation="add", negated=True, check=0x23),
    SumAlgorithm(name="xor-8", width=8, operation="xor", check=0x31),
)

_SOFTWARE = tuple(
    SoftwareAlgorithm(name=name, width=width, check=check)
    for name, width, check in [
        ("posix-cksum", 32, 930766865),
        ("md5", 128, 0x25F9E794323B453885F5181F1B624D0B),
        ("sha1", 160, 0xF7C3BC1D808E04732ADF679965CCC34CA7AE3441),
        ("sha256", 256, 0x15E2B0D3C33891EBB0F1EF609EC419420C20E320CE94C65FBC8C3312448EB225),
        ("tiger", 192, 0x0672665140A491BB35040AA9943D769A47BE83FEF2126E50),
    ]
)

ALGORITHMS: tuple[Algorithm, ...] = (*CRCS, *FNVS, *_FLETCHERS, _HDF5, *_SUMS, *_SOFTWARE)


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def _names(algorithm: Algorithm) -> tuple[str, ...]:
    return (algorithm.name, *getattr(algorithm, "aliases", ()))


_BY_NAME = {_plain(name): algorithm for algorithm in ALGORITHMS for name in _names(algorithm)}

_CCITT = (
    "CCITT is ambiguous: took CRC-16/KERMIT, as the catalogue does. Others mean CRC-16/IBM-3740"
    " (CCITT-FALSE), CRC-16/XMODEM, CRC-16/SPI-FUJITSU (AUG-CCITT) or CRC-16/IBM-SDLC (X-25)"
)
_BLOOM = "bloom is a filter, not a checksum: see `hashfab sim --help`, or use BloomUnit in Python"
_AMBIGUOUS = {
    **dict.fromkeys(["ccitt", "crcccitt", "crc16ccitt"], _CCITT),
    "cksum": "cksum is ambiguous: took CRC-32/CKSUM, the CRC alone. For the cksum command's"
    " value, which also covers the length, use posix-cksum",
}


def lookup(algorithm: str | Algorithm) -> Algorithm:
    """The parameters of `algorithm`: a name or alias, in any case and punctuation, or a CRC's line.

    A sum's name may be followed by its final constants, as in `sum-8 xorout=0x55`. An algorithm
    object stands for itself. A name that people use for several CRCs draws a warning.
    Raises `InputError` for a bad line, or for an unknown name, with the nearest known ones.
    """
    if isinstance(algorithm, Algorithm):
        return _without_borrowed_name(algorithm)
    if not isinstance(algorithm, str):
        raise InputError(f"expected an algorithm or its name, not {algorithm!r}")
    if "=" in algorithm:
        first, *rest = algorithm.split()
        if "=" not in first and isinstance(plain := _BY_NAME.get(_plain(first)), SumAlgorithm):
            return parse_constants(plain, " ".join(rest))
        return parse_line(algorithm, CRCS)
    name = _plain(algorithm)
    if name == "bloom":
        raise InputError(_BLOOM)
    if name not in _BY_NAME:
        raise InputError(f"unknown algorithm {algorithm!r}; {_suggestion(name)}")
    if name in _AMBIGUOUS:
        warnings.warn(_AMBIGUOUS[name], stacklevel=2)
    return _BY_NAME[name]


def lookup_crc(algorithm: str | Algorithm) -> CrcAlgorithm:
    """As `lookup`, but raises `InputError` unless `algorithm` is a CRC."""
    found = lookup(algorithm)
    if not isinstance(found, CrcAlgorithm):
        raise InputError(f"{found.name} is not a catalogue-style CRC; see `hashfab list crc`")
    return found


def search(pattern: str) -> list[Algorithm]:
    """The algorithms with `pattern` in a name or alias, ignoring case and punctuation.

    With `*` or `?` in it, the pattern must match a whole name. Raises `InputError` if none does.
    """
    from fnmatch import fnmatchcase

    wanted = "".join(c for c in pattern.lower() if c.isalnum() or c in "*?")
    glob = wanted if wanted != _plain(wanted) else f"*{wanted}*"
    found = [a for a in ALGORITHMS if any(fnmatchcase(_plain(name), glob) for name in _names(a))]
    if wanted == "bloom":
        raise InputError(_BLOOM)
    if not found:
        raise InputError(f"no algorithm matches {pattern!r}; {_suggestion(_plain(pattern))}")
    return found


def _without_borrowed_name(algorithm: Algorithm) -> Algorithm:
    """A changed copy of a catalogue CRC must not pass for the original."""
    original = _BY_NAME.get(_plain(algorithm.name), algorithm)
    if isinstance(algorithm, CrcAlgorithm) and algorithm != original:
        return replace(algorithm, name="", aliases=(), check=None)
    return algorithm


def _suggestion(name: str) -> str:
    from difflib import get_close_matches

    spelling = {_plain(known): known for algorithm in ALGORITHMS for known in _names(algorithm)}
    containing = [known for known in spelling if len(name) > 2 and name in known]
    near: dict[Algorithm, str] = {}
    for known in sorted(containing, key=len) + get_close_matches(name, spelling, n=6, cutoff=0.7):
        near.setdefault(_BY_NAME[known], spelling[known])
    question = f"did you mean {', '.join(list(near.values())[:4])}? " if near else ""
    return f"{question}`hashfab list` shows them all"
