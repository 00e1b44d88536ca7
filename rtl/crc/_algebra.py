"""A CRC as matrices.

The LFSR holds a polynomial, and a cycle multiplies it by x modulo the generator. That is linear, so
any number of cycles is one matrix, and a whole word can be taken at once:

    next state = feedback * state + feed * word + constant

Derby (GLOBECOM 2001) saw that in a well-chosen basis `feedback` is again a shift with taps, however
wide the word. The dense matrices then lie before and after the loop, where they can be pipelined.
"""

from dataclasses import dataclass
from functools import lru_cache
from random import Random

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.xor import Matrix, Span, apply, identity, invert, multiply, weight

# The basis search stops after about this many matrix entries, so that it takes a fixed time.
_SEARCH_EFFORT = 400_000


@dataclass(frozen=True)
class Recurrence:
    """next = feedback * state + feed * word + constant"""

    feedback: Matrix
    feed: Matrix
    constant: int = 0

    def advance(self, state: int, word: int) -> int:
        return apply(self.feedback, state) ^ apply(self.feed, word) ^ self.constant

    def in_basis(self, basis: Matrix) -> "Recurrence":
        """The same recurrence on `t`, where state = basis * t."""
        inverse = invert(basis)
        return Recurrence(
            multiply(inverse, multiply(self.feedback, basis)),
            multiply(inverse, self.feed),
            apply(inverse, self.constant),
        )


def _powers_of_x(crc: CrcAlgorithm, count: int) -> list[int]:
    """x^0, x^1, ... modulo the generator."""
    powers = [1]
    while len(powers) < count:
        shifted = powers[-1] << 1
        powers.append(shifted ^ (1 << crc.width | crc.poly) if shifted >> crc.width else shifted)
    return powers


def _bit_order(width: int, reflected: bool) -> Matrix:
    return identity(width)[:: -1 if reflected else 1]


def lfsr(crc: CrcAlgorithm, data_width: int, *, reflected: bool) -> Recurrence:
    """`data_width` cycles of the bare LFSR, whose bits are in reverse order if `reflected`."""
    powers = _powers_of_x(crc, data_width + crc.width)
    # The last bit to enter adds x^width, and each earlier one has been shifted once more.
    feed = powers[crc.width :][:: -1 if crc.refin else 1]
    return Recurrence(powers[data_width:], feed).in_basis(_bit_order(crc.width, reflected))


def _initial_register(crc: CrcAlgorithm) -> int:
    return apply(_bit_order(crc.width, crc.refout), crc.init)


def empty_value(crc: CrcAlgorithm) -> int:
    """The CRC of the empty message."""
    return _initial_register(crc) ^ crc.xorout


def recurrence(crc: CrcAlgorithm, data_width: int) -> Recurrence:
    """The recurrence on (CRC so far) XOR (CRC of the empty message).

    That state is zero at the start of every message, so clearing it takes an AND and no
    multiplexer, and it suits flip-flops that can only power up at zero.
    """
    bare, initial = lfsr(crc, data_width, reflected=crc.refout), _initial_register(crc)
    return Recurrence(bare.feedback, bare.feed, bare.advance(initial, 0) ^ initial)


def rewind(crc: CrcAlgorithm, bits: int) -> tuple[Matrix, int]:
    """The matrix and constant that take `bits` trailing zeros back out of a CRC value."""
    backward = invert(lfsr(crc, bits, reflected=crc.refout).feedback)
    return backward, apply(backward, crc.xorout) ^ crc.xorout


def check_value(crc: CrcAlgorithm) -> int:
    """The CRC of "123456789"."""
    word = int.from_bytes(b"123456789", "little" if crc.refin else "big")
    return recurrence(crc, 72).advance(0, word) ^ empty_value(crc)


def codeword_value(crc: CrcAlgorithm) -> int:
    """The CRC of any message followed by its own CRC, which cancels all but the final XOR."""
    return apply(lfsr(crc, crc.width, reflected=crc.refout).feedback, crc.xorout) ^ crc.xorout


def _companion_basis(feedback: Matrix, times_x: Matrix, seed: int) -> Matrix | None:
    """Chains v, Av, AAv, ... that each close on themselves, starting from seed, seed * x, ...

    Most CRCs need one chain. Returns None if the seed shares a factor with the generator.
    """
    span = Span()
    while len(span.vectors) < len(feedback):
        if seed in span:
            return None
        earlier = list(span.vectors)
        chain = [seed]
        while chain[-1] not in span:
            span.add(chain[-1])
            chain.append(apply(feedback, chain[-1]))
        recipe = span.solve(chain[-1])
        if spill := apply(earlier, recipe & (1 << len(earlier)) - 1):
            # The chain ends partly in earlier chains, which would add taps to those. Move its start
            # by an earlier vector that spills in the same way, and the two spills cancel.
            taps, length = recipe >> len(earlier) | 1 << len(chain) - 1, len(chain) - 1
            spills = [apply(_chain(feedback, vector, length + 1), taps) for vector in earlier]
            start = seed ^ apply(earlier, Span(spills).solve(spill))
            span = Span(earlier + _chain(feedback, start, length))
        seed = apply(times_x, seed)
    return span.vectors


def _chain(matrix: Matrix, vector: int, length: int) -> list[int]:
    chain = [vector]
    while len(chain) < length:
        chain.append(apply(matrix, chain[-1]))
    return chain


@lru_cache(maxsize=64)
def shallow_recurrence(crc: CrcAlgorithm, data_width: int) -> tuple[Recurrence, Matrix]:
    """`recurrence` in a basis where no state bit depends on more than two others; and that basis.

    Every seed gives the same feedback, so take the one that makes the other matrices sparsest.
    """
    plain = recurrence(crc, data_width)
    times_x = lfsr(crc, 1, reflected=crc.refout).feedback
    tries = max(4, _SEARCH_EFFORT // (max(32, crc.width) * (data_width + 3 * max(32, crc.width))))
    random = Random(0)
    seeds = [1, 1 << crc.width - 1, plain.feed[0], plain.feed[-1]]
    seeds += [random.getrandbits(crc.width) for _ in range(min(tries, 1 << crc.width) - 4)]
    bases = filter(None, (_companion_basis(plain.feedback, times_x, seed) for seed in seeds))
    basis = min(bases, key=lambda basis: weight(basis + multiply(invert(basis), plain.feed)))
    return plain.in_basis(basis), basis
