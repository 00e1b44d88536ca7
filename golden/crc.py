"""Cyclic redundancy checks: the remainder of the message polynomial by a generator, over GF(2).

`shift_bit` and `crc_of_bits` are the definition, one bit at a time. `Crc` gives the same values
quickly. A *register* is always unreflected, as `init` is; a *CRC* has had `refout` and `xorout`.
An `algorithm` that is not a CRC, or a value too wide for it, raises `InputError`.
"""

from collections.abc import Iterable
from functools import lru_cache

from ._hash import Hash
from .arguments import Bytes, as_bytes, require_value
from .catalogue import lookup, lookup_crc
from .errors import InputError
from .parameters import Algorithm, CrcAlgorithm

__all__ = [
    "Crc",
    "PosixCksum",
    "combine",
    "crc_bits",
    "crc_of_bits",
    "message_bits",
    "reflect",
    "residue",
    "shift_bit",
]


def reflect(value: int, width: int) -> int:
    """`value` with its `width` bits in the opposite order. Raises `InputError` if it has more."""
    if value >> width:
        raise InputError(f"{value:#x} does not fit in {width} bits")
    return int(f"{value:0{width}b}"[::-1], 2)


def shift_bit(algorithm: CrcAlgorithm, register: int, bit: int) -> int:
    """One cycle of the serial LFSR of `algorithm`: `register` after one more message `bit`.

    Raises `InputError` unless `bit` is 0 or 1.
    """
    if bit not in (0, 1):
        raise InputError(f"a bit must be 0 or 1, not {bit!r}")
    feedback = (register >> (algorithm.width - 1)) ^ bit
    shifted = (register << 1) % (1 << algorithm.width)
    return shifted ^ algorithm.poly if feedback else shifted


def message_bits(algorithm: str | Algorithm, data: Bytes) -> list[int]:
    """The bits of `data` in wire order: each byte from bit 0 if `algorithm` has `refin`, else 7."""
    order = range(8) if lookup_crc(algorithm).refin else range(7, -1, -1)
    return [byte >> place & 1 for byte in as_bytes(data) for place in order]


def crc_bits(algorithm: str | Algorithm, value: int) -> list[int]:
    """The bits of the CRC `value` as they end a codeword: bit 0 first if `algorithm` has refout."""
    crc = lookup_crc(algorithm)
    require_value(crc, value)
    bits = [value >> place & 1 for place in range(crc.width)]
    return bits if crc.refout else bits[::-1]


def crc_of_bits(algorithm: str | Algorithm, bits: Iterable[int]) -> int:
    """The CRC of any number of `bits` in wire order. The `refin` of `algorithm` is not applied."""
    crc = lookup_crc(algorithm)
    return _output(crc, _shift_bits(crc, crc.init, bits))


def residue(algorithm: str | Algorithm) -> int:
    """What any codeword of `algorithm` leaves in the register: after `refout`, before `xorout`."""
    crc = lookup_crc(algorithm)
    empty_codeword = crc_bits(crc, crc_of_bits(crc, []))
    return crc_of_bits(crc, empty_codeword) ^ crc.xorout


def combine(algorithm: str | Algorithm, first: int, second: int, *, second_bits: int) -> int:
    """The CRC under `algorithm` of two messages joined, from their own CRCs, `first` and `second`.

    `second_bits` is the second message's length in bits. Raises `InputError` if it is negative.
    """
    crc = lookup_crc(algorithm)
    if second_bits < 0:
        raise InputError(f"second_bits must not be negative, but is {second_bits}")
    # The second part began from `init`, not from where the first ended. A CRC is linear, so that
    # difference only has to be carried past the second part's bits.
    carried = _multiply(crc, _register(crc, first) ^ crc.init, _power_of_x(crc, second_bits))
    return _output(crc, _register(crc, second) ^ carried)


def _shift_bits(crc: CrcAlgorithm, register: int, bits: Iterable[int]) -> int:
    for bit in bits:
        register = shift_bit(crc, register, bit)
    return register


def _output(crc: CrcAlgorithm, register: int) -> int:
    return (reflect(register, crc.width) if crc.refout else register) ^ crc.xorout


def _register(crc: CrcAlgorithm, value: int) -> int:
    register = require_value(crc, value) ^ crc.xorout
    return reflect(register, crc.width) if crc.refout else register


def _multiply(crc: CrcAlgorithm, a: int, b: int) -> int:
    """a * b modulo the generator. Shifting in a zero multiplies by x."""
    product = 0
    for digit in f"{b:b}":
        product = shift_bit(crc, product, 0) ^ (a if digit == "1" else 0)
    return product


@lru_cache(maxsize=4096)
def _power_of_x(crc: CrcAlgorithm, exponent: int) -> int:
    """x ** exponent modulo the generator, by repeated squaring."""
    power = 1
    for digit in f"{exponent:b}":
        power = _multiply(crc, power, power)
        if digit == "1":
            power = shift_bit(crc, power, 0)
    return power


_REFLECTED_BYTES = bytes(reflect(byte, 8) for byte in range(256))
_BLOCK_BYTES = 1 << 17
_LEAST_FOLD_BYTES = 64


@lru_cache(maxsize=256)
def _table(crc: CrcAlgorithm) -> tuple[int, ...]:
    """The reflected register after each byte, taken from bit 0, enters an empty register."""
    table = [0]
    for place in range(8):
        entry = reflect(_shift_bits(crc, 0, [1] + [0] * (7 - place)), crc.width)
        table += [entry ^ earlier for earlier in table]
    return tuple(table)


def _fold(crc: CrcAlgorithm, reflected: int, data: bytes) -> bytes:
    """A short message that takes an empty register where `data` takes the `reflected` one.

    A message is head * x^n + tail, and x^n may be replaced by its remainder, which has at most
    `width` terms. So a few shifts and XORs of long integers do away with half the message.
    """
    message, size = int.from_bytes(data, "little") ^ reflected, len(data)
    while (room := (size - crc.width // 8 - 1) // 2) >= _LEAST_FOLD_BYTES:
        head_bits = 8 << (room.bit_length() - 1)
        head = message & ((1 << head_bits) - 1)
        remainder = _power_of_x(crc, head_bits + crc.width)
        product = 0
        for power in range(crc.width):
            if remainder >> power & 1:
                product ^= head << (crc.width - power)
        message = (message >> head_bits) ^ product
        size -= head_bits // 8
    return message.to_bytes(size, "little")


class Crc(Hash):
    """A running, table-driven CRC under `algorithm`, that has taken `data`.

    `resume` is the CRC of an earlier part of the message. Raises `InputError` if the algorithm is
    not a CRC, or `resume` does not fit it.
    """

    algorithm: CrcAlgorithm

    def __init__(
        self, algorithm: str | Algorithm, data: Bytes = b"", *, resume: int | None = None
    ) -> None:
        self.algorithm = crc = lookup_crc(algorithm)
        # Held reflected, the register meets each byte at bit 0, so one loop serves every width.
        self._reflected = reflect(crc.init if resume is None else _register(crc, resume), crc.width)
        self._table = _table(crc)
        self.update(data)

    def update(self, data: Bytes) -> None:
        data = as_bytes(data)
        table, reflected = self._table, self._reflected
        for start in range(0, len(data), _BLOCK_BYTES):
            block = data[start : start + _BLOCK_BYTES]
            if not self.algorithm.refin:
                block = block.translate(_REFLECTED_BYTES)
            if len(block) >= 4 * _LEAST_FOLD_BYTES:
                block, reflected = _fold(self.algorithm, reflected, block), 0
            for byte in block:
                reflected = table[(reflected ^ byte) & 0xFF] ^ (reflected >> 8)
        self._reflected = reflected

    def update_bits(self, bits: Iterable[int]) -> None:
        """Append any number of bits, in wire order."""
        register = _shift_bits(self.algorithm, self.register, bits)
        self._reflected = reflect(register, self.algorithm.width)

    @property
    def register(self) -> int:
        """The shift register, before `refout` and `xorout`."""
        return reflect(self._reflected, self.algorithm.width)

    @property
    def value(self) -> int:
        return _output(self.algorithm, self.register)


class PosixCksum(Hash):
    """The `cksum` command: CRC-32/CKSUM of `data` and then its length, low byte first."""

    algorithm = lookup("posix-cksum")

    def __init__(self, data: Bytes = b"") -> None:
        self._crc = Crc("CRC-32/CKSUM").value
        self._length = 0
        self.update(data)

    def update(self, data: Bytes) -> None:
        data = as_bytes(data)
        self._crc = Crc("CRC-32/CKSUM", data, resume=self._crc).value
        self._length += len(data)

    @property
    def value(self) -> int:
        length = self._length.to_bytes(-(-self._length.bit_length() // 8), "little")
        return Crc("CRC-32/CKSUM", length, resume=self._crc).value
