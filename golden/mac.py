"""Message authentication codes: HMAC (RFC 2104), and the three naive forms that it replaces.

For study: only the final comparison is constant-time. Protect real secrets with Python's `hmac`.
"""

from hmac import compare_digest
from typing import Self

from ._blocks import BlockHash
from ._hash import Hash
from ._models import new
from .arguments import Bytes, as_bytes, require_int
from .errors import InputError
from .parameters import Algorithm

__all__ = [
    "Hmac",
    "sign",
    "unsafe_envelope_mac",
    "unsafe_prefix_mac",
    "unsafe_suffix_mac",
    "verify",
]

_INNER_PAD = 0x36
_OUTER_PAD = 0x5C
_SHORTEST_TAG_BYTES = 10


def _cryptographic(algorithm: str | Algorithm, data: Bytes = b"") -> Hash:
    model = new(algorithm, data)
    if not isinstance(model, BlockHash):
        raise InputError(f"a MAC needs md5, sha1, sha256 or tiger; {model.name} is easily forged")
    return model


class Hmac(Hash):
    """h((key XOR outer pad) || h((key XOR inner pad) || message)), as a running hash.

    `algorithm` is h: md5, sha1, sha256 or tiger. Any other raises `InputError`. `key` is bytes of
    any length, and `data` is the start of the message.
    """

    def __init__(self, algorithm: str | Algorithm, key: Bytes, data: Bytes = b"") -> None:
        model = _cryptographic(algorithm)
        self.algorithm, self.block_size = model.algorithm, model.block_size
        key = as_bytes(key, "key")
        if len(key) > self.block_size:
            key = new(self.algorithm, key).digest()
        key = key.ljust(self.block_size, b"\0")
        self._inner = new(self.algorithm, bytes(byte ^ _INNER_PAD for byte in key))
        self._outer = new(self.algorithm, bytes(byte ^ _OUTER_PAD for byte in key))
        self.update(data)

    def update(self, data: Bytes) -> None:
        self._inner.update(data)

    @property
    def value(self) -> int:
        outer = self._outer.copy()
        outer.update(self._inner.digest())
        return outer.value

    @property
    def name(self) -> str:
        return f"hmac-{self.algorithm.name}"

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _inner=self._inner.copy())
        return twin

    def verify(self, tag: Bytes, *, tag_bytes: int | None = None) -> bool:
        """Is `tag` the message's? The time taken does not show where a wrong tag differs.

        A shortened tag passes only if `tag_bytes` gives its length: a forger must not choose it.
        Raises `InputError` unless that is from 10 to `digest_size`.
        """
        if tag_bytes is not None:
            require_int("tag_bytes", tag_bytes, _SHORTEST_TAG_BYTES, self.digest_size)
        return compare_digest(self.digest()[:tag_bytes], as_bytes(tag, "tag"))


def sign(algorithm: str | Algorithm, key: Bytes, message: Bytes) -> bytes:
    """The HMAC tag of `message` under `key`.

    Raises `InputError` unless `algorithm` is md5, sha1, sha256 or tiger.
    """
    return Hmac(algorithm, key, message).digest()


def verify(algorithm: str | Algorithm, key: Bytes, message: Bytes, tag: Bytes) -> bool:
    """Is `tag` the whole HMAC tag of `message` under `key`?

    Raises `InputError` unless `algorithm` is md5, sha1, sha256 or tiger.
    """
    return Hmac(algorithm, key, message).verify(tag)


def _hash_joined(algorithm: str | Algorithm, *parts: Bytes) -> bytes:
    joined = b"".join(as_bytes(part, "a key or message") for part in parts)
    return _cryptographic(algorithm, joined).digest()


def unsafe_prefix_mac(algorithm: str | Algorithm, key: Bytes, message: Bytes) -> bytes:
    """h(key || message). Unsafe: the tag is the hash's state, so anyone can extend the message.

    `algorithm` is h: md5, sha1, sha256 or tiger. Any other raises `InputError`.
    """
    return _hash_joined(algorithm, key, message)


def unsafe_suffix_mac(algorithm: str | Algorithm, key: Bytes, message: Bytes) -> bytes:
    """h(message || key). Unsafe: blocks that collide under h share a tag, whatever the key.

    `algorithm` is h: md5, sha1, sha256 or tiger. Any other raises `InputError`.
    """
    return _hash_joined(algorithm, message, key)


def unsafe_envelope_mac(algorithm: str | Algorithm, key: Bytes, message: Bytes) -> bytes:
    """h(key || message || key). Unsafe: a last key split across blocks can be found in parts.

    `algorithm` is h: md5, sha1, sha256 or tiger. Any other raises `InputError`.
    """
    return _hash_joined(algorithm, key, message, key)
