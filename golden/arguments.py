"""Argument checks that every package shares. None of this is public API."""

from collections.abc import Sequence
from random import Random

from .errors import InputError
from .parameters import Algorithm

__all__: list[str] = []

Bytes = bytes | bytearray | memoryview
Seed = int | Random


def as_bytes(data: Bytes, what: str = "data") -> bytes:
    """The bytes of any buffer. Text is refused, because its bytes depend on an encoding."""
    if type(data) is bytes:
        return data
    if isinstance(data, str):
        raise TypeError(f"{what} must be bytes, not str: encode it first, as in text.encode()")
    try:
        return memoryview(data).tobytes()
    except TypeError:
        raise TypeError(f"{what} must be bytes, not {type(data).__name__}") from None


def require_value(algorithm: Algorithm, value: int) -> int:
    if not isinstance(value, int) or not 0 <= value < 1 << algorithm.width:
        raise InputError(
            f"{value!r} is not a value of {algorithm.name}, which has {algorithm.width} bits"
        )
    return value


def require_choice(what: str, given: object, choices: Sequence[object]) -> None:
    if given not in choices:
        *others, last = map(str, choices)
        listed = f"{', '.join(others)} or {last}" if others else last
        raise InputError(f"{what} must be {listed}, not {given!r}")


def require_int(what: str, value: int, least: int, most: int | None = None) -> int:
    if not isinstance(value, int) or value < least or (most is not None and value > most):
        allowed = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{what} must be an integer {allowed}, not {value!r}")
    return value


def require_rate(what: str, value: float) -> float:
    if not 0 < value < 1:
        raise InputError(f"{what} must lie between 0 and 1, both excluded, not {value!r}")
    return value


def generator(seed: Seed) -> Random:
    """A new generator for an integer seed; a generator that is given is drawn from as it stands."""
    if not isinstance(seed, int | Random):
        raise InputError(f"seed must be an integer or a random.Random, not {seed!r}")
    return seed if isinstance(seed, Random) else Random(seed)


def require_slot(slot: int, size: int) -> int:
    return require_int("a hash function's result", slot, 0, size - 1)
