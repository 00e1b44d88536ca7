"""Which errors a CRC is sure to catch in a message of a given length.

An error goes unnoticed exactly when its polynomial is a multiple of the generator. So only `width`
and `poly` matter, and the Hamming distance is the fewest terms in a multiple that fits the frame.
"""

from dataclasses import dataclass

from hashfab.golden.arguments import require_int
from hashfab.golden.catalogue import lookup_crc
from hashfab.golden.parameters import Algorithm, CrcAlgorithm

from ._multiples import exponents, generator_of, lightest_of_all, widest_search

DEFAULT_BUDGET = 50_000_000


@dataclass(frozen=True, kw_only=True)
class Strength:
    """Every error of fewer than `hamming_distance` bits is caught; unless `exact`, perhaps more.

    `undetected_error` lists bits of the frame (the message, then its CRC) whose flipping goes
    unnoticed, with 0 for the first bit sent. If `exact`, it has `hamming_distance` of them.
    Every error within `burst_length` consecutive bits is caught.
    """

    hamming_distance: int
    exact: bool
    undetected_error: tuple[int, ...]
    burst_length: int


def strength(algorithm: str | Algorithm, *, length: int, budget: int = DEFAULT_BUDGET) -> Strength:
    """The strength of the CRC `algorithm` over `length` message bits, not counting its own.

    The search takes about `budget` steps at most, and under 1 GB. Where that does not settle the
    distance, the result is a lower bound and is not `exact`. Raises `InputError` if `algorithm` is
    not a CRC, or `length` or `budget` is below 1.
    """
    crc = lookup_crc(algorithm)
    distance, multiple = _search(
        crc, require_int("length", length, 1), require_int("budget", budget, 1)
    )
    return Strength(
        hamming_distance=distance,
        exact=distance == len(multiple),
        undetected_error=tuple(sorted(max(multiple) - exponent for exponent in multiple)),
        burst_length=crc.width,
    )


def _search(crc: CrcAlgorithm, length: int, budget: int) -> tuple[int, set[int]]:
    """The least weight that is not ruled out, and the lightest multiple found."""
    generator, frame = exponents(generator_of(crc)), length + crc.width
    # An even number of terms means a factor x + 1, which every multiple then has too.
    weights = range(2, len(generator), 1 if len(generator) % 2 else 2)
    spare = budget // 10
    steps, unsettled = budget - spare, None
    for weight in weights:
        search = widest_search(crc, weight, frame, steps)
        settles = search is not None and search.span == frame
        if length <= (search.steps if search and settles else steps).bit_length():
            lightest = lightest_of_all(crc, length)
            return len(lightest), lightest
        if search and (multiple := search.run()):
            return unsettled or weight, multiple
        if search and settles and not unsettled:
            steps -= search.steps
        else:
            # Go on a little, since a heavier example still bounds the distance from above.
            unsettled = unsettled or weight
            steps = spare = spare // 2
    return unsettled or len(generator), generator
