# amaranth: UnusedElaboratable=no
"""Fletcher's checksums, Adler-32 and UBX, many bytes per cycle, with no divider.

The textbook adds, compares with the modulus and subtracts, twice over, in one cycle. Here a sum
just overflows. Its carry is worth 1 (Fletcher) or 15 (Adler) and is paid back later, so a loop
needs only one adder, and a bias makes that same carry say when to reduce (_modulo.py).

Width costs the loops nothing. If a cycle brings the k words w[0], w[1], ..., then

    first  += w[0] + w[1] + w[2] + ...
    second += k * first - (1 * w[1] + 2 * w[2] + ...)

with the new `first`. Both right-hand sums come from one tree of adders outside the loops, and a
partly filled last beat is only a smaller k.
"""

from dataclasses import replace
from functools import partial
from typing import Any

from amaranth import Cat, Module, Mux, Value

from hashfab.golden.catalogue import ALGORITHMS, lookup
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import Algorithm, FletcherAlgorithm, has_hardware
from hashfab.rtl.adders import Number, Pipeline, Words, split_words
from hashfab.rtl.common import run_length_bit, stage
from hashfab.rtl.core import MAX_DATA_WIDTH, Engine, Kernel

from ._adler import ByteAdlerSums, FastAdlerSums, SmallAdlerSums
from ._modulo import FastFletcherSums, SmallFletcherSums, Sums, WrappingSums

MAX_LANES = 16


def _as_fletcher(algorithm: str | Algorithm) -> FletcherAlgorithm:
    found = lookup(algorithm)
    known = [entry for entry in ALGORITHMS if isinstance(entry, FletcherAlgorithm)]
    known = [entry for entry in known if has_hardware(entry)]
    if isinstance(found, FletcherAlgorithm) and any(
        replace(found, name=entry.name, check=entry.check) == entry for entry in known
    ):
        return found
    names = ", ".join(entry.name for entry in known)
    raise InputError(f"{found.name} does not have the parameters of any of {names}")


def _wraps(algorithm: FletcherAlgorithm) -> bool:
    return algorithm.modulus == 1 << algorithm.width // 2


def _require_width(algorithm: FletcherAlgorithm, data_width: object) -> None:
    lanes = MAX_DATA_WIDTH // 8 if _wraps(algorithm) else MAX_LANES
    if type(data_width) is not int or data_width not in range(8, 8 * lanes + 1, 8):
        raise InputError(
            f"{algorithm.name} takes 1 to {lanes} whole bytes per cycle: data width must be "
            f"a multiple of 8 from 8 to {8 * lanes}, not {data_width!r}"
        )


def _tree(pipe: Pipeline, words: list[Number]) -> tuple[Number, list[Number]]:
    """The sum of `words`, and terms that add up to each word times its index.

    Add neighbours, level by level. At each level, the odd entries hold just those words whose
    index has that level's bit set.
    """
    weighted: list[Number] = []
    while len(words) > 1:
        weighted.append(replace(pipe.total(words[1::2], "odd_words"), shift=len(weighted)))
        words = [pipe.total(words[at : at + 2], "beat") for at in range(0, len(words), 2)]
    return words[0], weighted


def _multiples(pipe: Pipeline, sums: Sums, first: Number, words: Words) -> list[Number]:
    """Terms that add up to `first` times the number of words begun."""
    first, certain = pipe.settled(first), words.certain
    terms = [sums.doubled(first, bit) for bit in range(certain.bit_length()) if certain >> bit & 1]
    for bit in range(len(words.maybe).bit_length()):
        counted = Number.of(run_length_bit(words.maybe, bit), depth=1, name=f"count{bit}")
        terms.append(sums.doubled(pipe.gated(first, counted), bit))
    return terms


def _step(
    pipe: Pipeline, sums: Sums, words: Words, weighted: list[Number], first: Number
) -> Number:
    """What one cycle adds to the second sum. The rest of an earlier word counts once more."""
    if not weighted and not words.rest:
        return first
    if words.rest and len(words.begun[0].bits) == 8:
        # A lone byte either begins a word or continues one, so a choice does for an adder.
        first, rest = pipe.settled(first), words.rest[0]
        begins = pipe.at(Number.of(words.maybe, name="begins"), first.cycle)
        later = pipe.at(rest, first.cycle).bits << rest.shift
        return pipe.then(first, Mux(begins.bits, first.bits, later), first.most, "step")
    weights = [sums.complement(pipe.total(weighted, "weighted"))] if weighted else []
    return pipe.total(_multiples(pipe, sums, first, words) + weights + words.rest, "step")


def _kind(algorithm: FletcherAlgorithm, *, fast: bool, data_width: int) -> type[Sums]:
    if _wraps(algorithm):
        return WrappingSums
    if algorithm.first_sum == 0:
        return FastFletcherSums if fast else SmallFletcherSums
    return FastAdlerSums if fast else SmallAdlerSums if data_width > 8 else ByteAdlerSums


def _pipeline(
    m: Module, platform: Any, algorithm: FletcherAlgorithm, arch: str, start: Value, valid: Value
) -> Pipeline:
    wrap = algorithm.width // 2 if _wraps(algorithm) else None
    return Pipeline(m, platform, arch, start, valid, wrap)


def _checksum(
    pipe: Pipeline, algorithm: FletcherAlgorithm, data: Value, keep: Value | None = None
) -> Number:
    sums = _kind(algorithm, fast=pipe.fast, data_width=len(data))(pipe, algorithm)
    stage(pipe.m, "This cycle's words: their total, and their total weighted by place")
    words = split_words(pipe, data, keep, algorithm.word_bytes)
    total, weighted = _tree(pipe, words.begun)
    total = pipe.total([total, *words.rest], "beat")
    if len(data) < 8 * algorithm.word_bytes:
        total = replace(total, most=total.most - 1)  # a part of a word is never all ones
    halves = sums.accumulate(total, partial(_step, pipe, sums, words, weighted))
    stage(pipe.m, "The two sums, brought to the same cycle")
    # The packet roles go on to compare or shift the value, which leaves time for one adder.
    cycle = max(pipe.ready(*halves), halves[1].cycle + (keep is not None and halves[1].depth > 1))
    return Number.of(Cat(pipe.at(half, cycle).bits for half in halves), cycle, name="checksum")


class FletcherEngine(Engine):
    """Adler-32, Fletcher or UBX of one whole word per cycle, with no gap between messages.

    The algorithm's words need not line up with the bus: `value` takes one that is not yet whole as
    padded with zeros. Reset acts as `start` alone. For a last bus word that is partly filled, or
    for backpressure, use `ChecksumStream`.

    Parameters
    ----------
    algorithm : str or FletcherAlgorithm
        "adler-32", "fletcher-16", "fletcher-32", "fletcher-32-bytes", "fletcher-64" or "ubx".
    data_width : int
        Message bits per cycle: a multiple of 8, up to 128, or for "ubx" up to 2048.
    arch : "small" or "fast"
        Up to three adders between registers, or one.
    byte_order : "little" or "big"
        Whether the first byte is in the lowest lane of `data` or the top one.
    lut_size : 4 or 6
        The inputs of the target FPGA's LUTs. The circuit is the same for both.

    Attributes
    ----------
    start : Signal(), in
        Begins a message, alone or with a valid word.
    valid : Signal(), in
        `data` holds a word.
    data : Signal(data_width), in
        The message.
    value : Signal(algorithm.width), out
        The checksum of the message so far. It holds until the next word or `start` reaches it.
    latency : int
        Cycles from a word to its `value`. It grows with the logarithm of the width.

    Raises
    ------
    InputError
        If the algorithm is not one of those above, or an option is out of range.
    """

    def __init__(
        self,
        algorithm: str | FletcherAlgorithm,
        *,
        data_width: int = 8,
        arch: str = "small",
        byte_order: str = "little",
        lut_size: int = 4,
    ) -> None:
        algorithm = _as_fletcher(algorithm)
        _require_width(algorithm, data_width)
        super().__init__(
            algorithm, data_width=data_width, arch=arch, byte_order=byte_order, lut_size=lut_size
        )
        self._declare({})
        self.latency = self._build(Module(), None).cycle

    def _build(self, m: Module, platform: Any) -> Number:
        pipe = _pipeline(m, platform, self.algorithm, self.arch, self.start, self.valid)
        return _checksum(pipe, self.algorithm, self._message(m))

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.d.comb += self.value.eq(self._build(m, platform).bits)
        return m


class FletcherKernel(Kernel):
    """The same circuit, with unused lanes made zero and the words counted from `keep`."""

    def __init__(self, algorithm: FletcherAlgorithm, *, lanes: int, arch: str) -> None:
        self._algorithm, self._arch = _as_fletcher(algorithm), arch
        _require_width(algorithm, 8 * lanes)
        super().__init__(lanes=lanes, width=algorithm.width)
        self.latency = self._build(Module(), None).cycle

    def _build(self, m: Module, platform: Any) -> Number:
        valid = self.valid & self.keep[0]
        pipe = _pipeline(m, platform, self._algorithm, self._arch, self.start, valid)
        return _checksum(pipe, self._algorithm, self.data, self.keep)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.d.comb += self.value.eq(self._build(m, platform).bits)
        return m
