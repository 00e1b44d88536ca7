"""From a key to the non-negative integer that a hash function takes."""

from collections.abc import Callable, Iterable
from ipaddress import IPv4Address, IPv6Address, ip_address
from numbers import Number
from typing import Any

from .errors import InputError

__all__ = ["KeyToInt", "ip_to_int", "key_to_int"]

KeyToInt = Callable[[Any], int]
"""What a table takes as `to_int`. Equal keys must give equal integers."""


def ip_to_int(address: str | IPv4Address | IPv6Address) -> int:
    """An IPv4 or IPv6 `address` read as one number, its first byte the highest.

    Raises `InputError` for anything else.
    """
    try:
        return int(ip_address(address))
    except ValueError:
        raise InputError(f"{address!r} is not an IPv4 or IPv6 address") from None


def key_to_int(key: object) -> int:
    """An integer for `key` that, unlike `hash(key)`, is the same in every process.

    A non-negative integer stands for itself, and text or bytes for the number that they spell in
    base 256. Other numbers, IP addresses, None, and tuples and frozensets of these work too. Keys
    of different kinds may share an integer, as "a", b"a" and 0x161 do.

    Raises `TypeError` for a key of any other type.
    """
    match key:
        case int() if key >= 0:
            return int(key)
        case bytes():
            # The leading 1 keeps b"\0a" apart from b"a".
            return int.from_bytes(b"\x01" + key, "big")
        case str():
            return key_to_int(key.encode(errors="surrogatepass"))
        case int():
            return _joined("-", [-key])
        case IPv4Address() | IPv6Address():
            return int(key)
        case tuple():
            return _joined("(", map(key_to_int, key))
        case frozenset():
            return _joined("{", sorted(map(key_to_int, key)))
        case None:
            return _joined("N", [])
        case Number():
            return _other_number(key)
    raise TypeError(
        f"no integer is defined for a key of type {type(key).__name__}: pass to_int, such as `hash`"
    )


def _joined(kind: str, parts: Iterable[int]) -> int:
    return key_to_int(f"\0{kind}" + ",".join(f"{part:x}" for part in parts))


def _other_number(number: Any) -> int:
    """2.0 equals 2, so both must give the same integer."""
    try:
        if number == (whole := int(number.real)):
            return key_to_int(whole)
    except (OverflowError, ValueError):
        pass  # An infinity or a NaN.
    return _joined(".", [hash(number)])
