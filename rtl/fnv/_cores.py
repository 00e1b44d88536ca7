# amaranth: UnusedElaboratable=no
"""FNV-1a and FNV-1: an XOR and a multiplication for each byte.

The multiplication is the whole cost. _small.py does it in one cycle, and _fast.py spreads
it over a pipeline.
"""

from typing import Any

from amaranth import Module, Value

from hashfab.golden.catalogue import ALGORITHMS, lookup
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import Algorithm, FnvAlgorithm, has_hardware
from hashfab.rtl.common import kept_lanes, run_length_bit
from hashfab.rtl.core import Engine, Kernel

from ._fast import fast_hash
from ._small import small_hash
from ._tables import Circuit

_DATA_WIDTHS = (8, 16, 32, 64)


def _as_fnv(algorithm: str | Algorithm) -> FnvAlgorithm:
    found = lookup(algorithm)
    known = [entry for entry in ALGORITHMS if isinstance(entry, FnvAlgorithm)]
    known = [entry for entry in known if has_hardware(entry)]
    if not isinstance(found, FnvAlgorithm) or not any(
        (found.width, found.prime) == (entry.width, entry.prime) for entry in known
    ):
        names = ", ".join(entry.name for entry in known)
        raise InputError(f"{found.name} does not have the width and prime of any of {names}")
    if not 0 <= found.basis < 1 << found.width:
        raise InputError(f"the basis of {found.name} must fit in {found.width} unsigned bits")
    return found


def _require_width(algorithm: FnvAlgorithm, data_width: object, arch: str) -> None:
    if type(data_width) is not int or data_width not in _DATA_WIDTHS:
        raise InputError(
            f"{algorithm.name} takes 1, 2, 4 or 8 bytes per cycle: data width must be 8, "
            f"or with arch fast 16, 32 or 64, not {data_width!r}"
        )
    if arch == "small" and data_width > 8:
        raise InputError(
            f"arch small takes {algorithm.name} one byte per cycle: "
            f"choose data width 8, or arch fast for {data_width}"
        )


class FnvEngine(Engine):
    """FNV-1a or FNV-1 of one whole word per cycle. Messages may follow each other with no gap.

    Reset acts as `start` alone. For a last word that is partly filled, or for backpressure, use
    `ChecksumStream`.

    Parameters
    ----------
    algorithm : str or FnvAlgorithm
        An FNV hash of 32 or 64 bits, such as "fnv1a-32". It may have a basis of your own.
    data_width : int
        Message bits per cycle: 8, or with "fast" also 16, 32 or 64.
    arch : "small" or "fast"
        The whole multiplication in one cycle, or a pipeline.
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
        The hash of the message so far. It holds until the next word or `start` reaches it.
    latency : int
        Cycles from a word to its `value`: 1 for "small", and more for "fast" as the word widens.

    Raises
    ------
    InputError
        If the algorithm has another width or prime, or an option is out of range.
    """

    def __init__(
        self,
        algorithm: str | FnvAlgorithm,
        *,
        data_width: int = 8,
        arch: str = "small",
        byte_order: str = "little",
        lut_size: int = 4,
    ) -> None:
        algorithm = _as_fnv(algorithm)
        _require_width(algorithm, data_width, arch)
        super().__init__(
            algorithm, data_width=data_width, arch=arch, byte_order=byte_order, lut_size=lut_size
        )
        self._declare({})
        _, self.latency = self._build(Circuit(Module(), None))

    def _build(self, circuit: Circuit) -> tuple[Value, int]:
        build = fast_hash if self.arch == "fast" else small_hash
        return build(circuit, self.algorithm, self.start, self.valid, self._message(circuit.m))

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        value, _ = self._build(Circuit(m, platform))
        m.d.comb += self.value.eq(value)
        return m


class FnvKernel(Kernel):
    """The same circuit. Unused lanes go through it as zeros, which are then taken off again."""

    def __init__(self, algorithm: FnvAlgorithm, *, lanes: int, arch: str) -> None:
        self._algorithm, self._arch = _as_fnv(algorithm), arch
        _require_width(algorithm, 8 * lanes, arch)
        super().__init__(lanes=lanes, width=algorithm.width)
        _, self.latency = self._build(Circuit(Module(), None))

    def _build(self, circuit: Circuit) -> tuple[Value, int]:
        # Lane 0 is unused only in an empty beat, which counts as no word.
        valid, lanes = self.valid & self.keep[0], len(self.keep)
        if self._arch == "small":
            return small_hash(circuit, self._algorithm, self.start, valid, self.data)
        data, unused = circuit.wire(kept_lanes(self.data, self.keep), "masked"), ~self.keep[::-1]
        padding = [run_length_bit(unused, bit) for bit in range((lanes - 1).bit_length())]
        return fast_hash(circuit, self._algorithm, self.start, valid, data, padding)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        value, _ = self._build(Circuit(m, platform))
        m.d.comb += self.value.eq(value)
        return m
