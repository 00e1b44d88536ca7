"""From everything that fits to the few answers that differ, each in its simplest form first."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from random import Random

from hashfab.golden.crc import reflect
from hashfab.golden.parameters import Algorithm, CrcAlgorithm, FletcherAlgorithm, SumAlgorithm

from ._framing import computed, split
from ._odds import Fit
from ._polynomials import remainder

# An answer this many bits less surprising than a significant one is no rival to it.
_RIVAL_BITS, _RELATED_RIVAL_BITS = 10, 2


def _generator(algorithm: Algorithm) -> int | None:
    if isinstance(algorithm, CrcAlgorithm):
        return 1 << algorithm.width | algorithm.poly
    is_xor = isinstance(algorithm, SumAlgorithm) and algorithm.operation == "xor"
    return 0x101 if is_xor else None


def _arithmetic(algorithm: Algorithm) -> Hashable:
    """What is left of an algorithm without its constants and its orders of bits and bytes."""
    if isinstance(algorithm, FletcherAlgorithm):
        return algorithm.modulus, algorithm.word_bytes
    if generator := _generator(algorithm):
        return min(generator, reflect(generator, algorithm.width + 1))
    return getattr(algorithm, "operation", algorithm.name)


def _simplest_first(fit: Fit) -> tuple[float, ...]:
    ones = (1 << fit.algorithm.width) - 1
    xorout, init, addout = (getattr(fit.algorithm, n, 0) for n in ("xorout", "init", "addout"))
    odd_xorout, odd_init = xorout not in (0, ones), init not in (0, ones)
    return -round(fit.surprise, 6), odd_xorout + odd_init, odd_xorout, addout, xorout, init


def _equivalent(first: Fit, other: Fit) -> bool:
    if _arithmetic(first.algorithm) != _arithmetic(other.algorithm):
        return False
    # A checksum that happens to read the same both ways leaves its byte order in doubt.
    if replace(other.framing, trailer=first.framing.trailer) == first.framing != other.framing:
        return first.algorithm != other.algorithm
    return {*first.fitting} == {*other.fitting} and first.place.spans_as(other.place, first.fitting)


def _outdone(fit: Fit, better: Fit) -> bool:
    """A factor of the true generator fits too, and so by luck may a multiple of it."""
    if not better.significant:
        return False
    pair = sorted(filter(None, (_generator(fit.algorithm), _generator(better.algorithm))))
    related = len(pair) == 2 and pair[0] != pair[1] and not remainder(pair[1], pair[0])
    return fit.surprise < better.surprise - (_RELATED_RIVAL_BITS if related else _RIVAL_BITS)


def _end_first(group: list[Fit]) -> list[Fit]:
    """Where a sum fits at either end, which has the more varied byte is only luck."""
    same = (fit for fit in group if fit.algorithm == group[0].algorithm)
    first = next((fit for fit in same if not fit.framing.leading), group[0])
    return [first, *(fit for fit in group if fit is not first)] if first.significant else group


def answers(fits: Iterable[Fit]) -> list[list[Fit]]:
    """Groups of equivalent fits, the likeliest first."""
    groups: list[list[Fit]] = []
    for fit in sorted(fits, key=_simplest_first):
        if group := next((group for group in groups if _equivalent(group[0], fit)), None):
            # Beside a name from the catalogue, a form with odd constants is only noise.
            group += [fit] * (fit.named or not group[0].named)
        elif not any(_outdone(fit, group[0]) for group in groups):
            groups.append([fit])
    return [_end_first(group) for group in groups]


def _count(size: int) -> str:
    return "byte" if size == 1 else f"{size} bytes"


def _always_agree(first: Fit, other: Fit) -> bool:
    a, b = first.algorithm, other.algorithm
    if first.framing != other.framing:
        # A frame's bytes XOR, or add up, to the same whichever of them is the checksum.
        anywhere = isinstance(a, SumAlgorithm) and a.width == 8 and (a.negated or _generator(a))
        return bool(anywhere) and a == b
    parts = split(first.fitting[0], a.width, first.framing)
    assert parts is not None
    others = (parts._replace(message=Random(size).randbytes(size)) for size in range(32))
    return all(computed(a, each) == computed(b, each) for each in others)


def settling_frame(group: Sequence[Fit]) -> str | None:
    """A frame that would tell the answers in `group` apart. None if there can be none."""
    first, wanted = group[0], []
    starts = {fit.place.start for fit in group}
    ends = {8 * fit.framing.closing + fit.framing.spare_bits for fit in group}
    if len(starts) > 1:
        wanted.append(f"that differs in its first {_count(max(starts))}")
    if len(ends) > 1:
        wanted.append("that ends differently")
    alike = (
        fit
        for fit in group[1:]
        if fit.place.start == first.place.start
        and (fit.framing.closing, fit.framing.spare_bits)
        == (first.framing.closing, first.framing.spare_bits)
    )
    if not all(_always_agree(first, fit) for fit in alike):
        lengths = {len(frame) for frame in first.fitting}
        longer = max(lengths) + first.framing.word_bytes
        is_crc = isinstance(first.algorithm, CrcAlgorithm)
        wanted.insert(0, f"of {longer} bytes" if is_crc else "of another length and content")
    return f"a frame {', or one '.join(wanted)}" if wanted else None
