"""From an algorithm's name to its model."""

from importlib import import_module

from ._hash import Hash
from .arguments import Bytes, require_value
from .catalogue import lookup
from .crc import Crc
from .errors import InputError
from .fletcher import Fletcher
from .fnv import Fnv
from .parameters import (
    Algorithm,
    CrcAlgorithm,
    FletcherAlgorithm,
    FnvAlgorithm,
    SumAlgorithm,
    format_hex,
)
from .sums import Sum

# Imported on demand, because they derive their constants as they load.
_SOFTWARE_MODELS = {
    "posix-cksum": (".crc", "PosixCksum"),
    "md5": (".md5", "Md5"),
    "sha1": (".sha", "Sha1"),
    "sha256": (".sha", "Sha256"),
    "tiger": (".tiger", "Tiger"),
}


def new(algorithm: str | Algorithm, data: Bytes = b"", *, resume: int | None = None) -> Hash:
    """A running hash, as `hashlib.new` gives, that has taken `data`.

    `algorithm` is anything that `lookup` accepts. `resume` is the checksum of an earlier part of
    the message, to go on from. Raises `InputError` if the algorithm is unknown, cannot resume from
    that value, or is a custom CRC that does not give the check value that it states.
    """
    match found := lookup(algorithm):
        case CrcAlgorithm():
            _require_stated_check(found)
            return Crc(found, data, resume=resume)
        case FnvAlgorithm():
            return Fnv(found, data, resume=resume)
        case FletcherAlgorithm():
            return Fletcher(found, data, resume=resume)
        case SumAlgorithm():
            return Sum(found, data, resume=resume)
    if resume is not None:
        raise InputError(f"{found.name} cannot go on from a value: keep its model, or a copy()")
    module, model = _SOFTWARE_MODELS[found.name]
    return getattr(import_module(module, __package__), model)(data)


def checksum(algorithm: str | Algorithm, data: Bytes) -> int:
    """The hash of `data` under `algorithm`, as an integer. Raises `InputError` as `new` does."""
    return new(algorithm, data).value


def format_value(algorithm: str | Algorithm, value: int) -> str:
    """`value` as the commands print it: lower-case hex, zero-padded to the width of `algorithm`.

    Raises `InputError` if it does not fit that width.
    """
    found = lookup(algorithm)
    return format_hex(require_value(found, value), found.width)


def _require_stated_check(crc: CrcAlgorithm) -> None:
    """A custom CRC that states a check value has asked to be tested against it."""
    if crc.check is None or crc.name != crc.line:
        return
    if (check := Crc(crc, b"123456789").value) != crc.check:
        raise InputError(
            f"these parameters give check={check:#x}, not {crc.check:#x}: one of them is mistyped"
        )
