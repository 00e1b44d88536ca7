# amaranth: UnusedElaboratable=no
"""The engine and the packet kernel of the Internet checksum, the byte sums and XOR."""

from typing import Any

from amaranth import Module
from amaranth.lib.wiring import In

from hashfab.golden.catalogue import lookup
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import Algorithm, SumAlgorithm
from hashfab.rtl.adders import Number
from hashfab.rtl.core import Engine, Kernel, Port

from ._totals import checksum


class SumEngine(Engine):
    """The Internet checksum, a sum or an XOR of one whole word per cycle, with no gap between
    messages.

    The Internet checksum's 16-bit words need not line up with the bus: `value` takes an odd last
    byte as padded with zero. Reset acts as `start` alone, and begins afresh. For a last bus word
    that is partly filled, or for backpressure, use `ChecksumStream`.

    Parameters
    ----------
    algorithm : str or SumAlgorithm
        "internet", "sum-8", "lrc-8" or "xor-8".
    data_width : int
        Message bits per cycle: a multiple of 8, up to 2048.
    arch : "small" or "fast"
        Up to three adders between registers, or one.
    byte_order : "little" or "big"
        Whether the first byte is in the lowest lane of `data` or the top one.
    lut_size : 4 or 6
        The inputs of the target FPGA's LUTs. The circuit is the same for both.
    resumable : bool
        Adds the input `resume_from`.

    Attributes
    ----------
    start : Signal(), in
        Begins a message, alone or with a valid word.
    valid : Signal(), in
        `data` holds a word.
    data : Signal(data_width), in
        The message.
    resume_from : Signal(algorithm.width), in
        The checksum of what came before, such as a pseudo-header, read with `start`. For "internet"
        that must be an even number of bytes. The empty message's checksum begins afresh.
    value : Signal(algorithm.width), out
        The checksum of the message so far. It holds until the next word or `start` reaches it.
    latency : int
        Cycles from a word to its `value`. It grows with the logarithm of the width.

    Raises
    ------
    InputError
        If the algorithm is of another kind, or an option is out of range.
    """

    def __init__(
        self,
        algorithm: str | Algorithm,
        *,
        data_width: int = 8,
        arch: str = "small",
        byte_order: str = "little",
        lut_size: int = 4,
        resumable: bool = False,
    ) -> None:
        found = lookup(algorithm)
        if not isinstance(found, SumAlgorithm):
            raise InputError(f"{found.name} is not one of internet, sum-8, lrc-8 and xor-8")
        super().__init__(
            found, data_width=data_width, arch=arch, byte_order=byte_order, lut_size=lut_size
        )
        if data_width % 8:
            raise InputError(
                f"{found.name} takes whole bytes: data width must be a multiple of 8, "
                f"not {data_width}"
            )
        self._resumable = bool(resumable)
        self._declare({"resume_from": In(found.width)} if resumable else {})
        self.latency = self._build(Module(), None).cycle

    def _ports(self) -> dict[str, Port]:
        ports = super()._ports()
        if self._resumable:
            meaning = "the checksum of what came before; read with start"
            ports["resume_from"] = Port(self.resume_from, True, meaning)
        return ports

    def _switches(self) -> list[str]:
        return ["--resumable"] * self._resumable

    def _build(self, m: Module, platform: Any) -> Number:
        return checksum(
            m,
            platform,
            self.algorithm,
            self.arch,
            start=self.start,
            valid=self.valid,
            data=self._message(m),
            resume_from=self.resume_from if self._resumable else None,
        )

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.d.comb += self.value.eq(self._build(m, platform).bits)
        return m


class SumKernel(Kernel):
    """The same circuit, with unused lanes made zero."""

    def __init__(
        self, algorithm: SumAlgorithm, *, lanes: int, arch: str, resumable: bool = False
    ) -> None:
        self._algorithm, self._arch, self._resumable = algorithm, arch, resumable
        extras = {"resume_from": In(algorithm.width)} if resumable else {}
        super().__init__(lanes=lanes, width=algorithm.width, **extras)
        self.latency = self._build(Module(), None).cycle

    def _build(self, m: Module, platform: Any) -> Number:
        return checksum(
            m,
            platform,
            self._algorithm,
            self._arch,
            start=self.start,
            valid=self.valid & self.keep[0],
            data=self.data,
            keep=self.keep,
            resume_from=self.resume_from if self._resumable else None,
        )

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.d.comb += self.value.eq(self._build(m, platform).bits)
        return m
