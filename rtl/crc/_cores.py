# amaranth: UnusedElaboratable=no
"""The parallel LFSR: any CRC, any number of bits per cycle.

A CRC is linear, so a word's worth of shifts is one matrix of XORs (see _algebra.py). The step
is that matrix alone. The engine closes a loop round it, as _small.py or _fast.py has it.
"""

from typing import Any, TypeAlias

from amaranth import Cat, Module, Value
from amaranth.lib import crc as amaranth_crc
from amaranth.lib.wiring import In, Out

from hashfab.golden.catalogue import CRCS, lookup_crc
from hashfab.golden.parameters import CrcAlgorithm, format_hex
from hashfab.rtl.common import stage
from hashfab.rtl.core import Engine, HashCore, Port, reverse_lanes
from hashfab.rtl.xor import XorNetwork

from ._algebra import check_value, lfsr
from ._fast import FastLoop
from ._small import SmallLoop

CrcLike: TypeAlias = str | CrcAlgorithm | amaranth_crc.Algorithm


def as_crc(algorithm: CrcLike) -> CrcAlgorithm:
    if not isinstance(algorithm, amaranth_crc.Algorithm):
        return lookup_crc(algorithm)
    crc = CrcAlgorithm(
        width=algorithm.crc_width,
        poly=algorithm.polynomial,
        init=algorithm.initial_crc,
        refin=algorithm.reflect_input,
        refout=algorithm.reflect_output,
        xorout=algorithm.xor_output,
    )
    return next((known for known in CRCS if known == crc), crc)


def crc_facts(crc: CrcAlgorithm) -> dict[str, str]:
    check = "0x" + format_hex(check_value(crc), crc.width)
    return {"Parameters": crc.line, "Check value": f'{check}, the CRC of "123456789"'}


def swaps_lanes(core: HashCore) -> bool:
    """Whether the bus differs from the LFSR's order: bit 0 first if `refin`, else the top bit."""
    return core.data_width % 8 == 0 and core.algorithm.refin == (core.byte_order == "big")


def _lfsr_word(core: HashCore) -> Value:
    return reverse_lanes(core.data) if swaps_lanes(core) else core.data


class CrcStep(HashCore):
    """The LFSR's next state, with no register, no initial value and no final XOR.

    The state is reflected if the CRC has `refin`, as in a program that shifts right.

    Parameters
    ----------
    algorithm : str, CrcAlgorithm or amaranth.lib.crc.Algorithm
        A name from `hashfab list`, a line such as "width=16 poly=0x1021", or the parameters.
    data_width : int
        Message bits per step, 1 to 2048.
    arch : "small" or "fast"
        With no loop to shorten, both are the same circuit.
    byte_order : "little" or "big"
        Whether the first byte is in the lowest lane of `data` or the top one. "big" needs whole
        bytes. In any other word the first bit is bit 0 if the CRC has `refin`, else the top bit.
    lut_size : 4 or 6
        The inputs of the target FPGA's LUTs, which the gates are planned to fill.

    Attributes
    ----------
    crc_in : Signal(algorithm.width), in
        The LFSR before the word.
    data : Signal(data_width), in
        The word.
    crc_out : Signal(algorithm.width), out
        The LFSR after the word.
    latency : int
        Always 0: the step is combinational.

    Raises
    ------
    InputError
        If the algorithm is not a CRC, or an option is out of range.
    """

    role = "step"
    clocked = False
    latency = 0

    def __init__(
        self,
        algorithm: CrcLike,
        *,
        data_width: int = 8,
        arch: str = "small",
        byte_order: str = "little",
        lut_size: int = 4,
    ) -> None:
        crc = as_crc(algorithm)
        super().__init__(
            crc, data_width=data_width, arch=arch, byte_order=byte_order, lut_size=lut_size
        )
        self._declare({"crc_in": In(crc.width), "data": In(data_width), "crc_out": Out(crc.width)})

    def _ports(self) -> dict[str, Port]:
        state = "the LFSR" + ", reflected," * self.algorithm.refin
        return {
            "crcIn": Port(self.crc_in, True, f"{state} before the word"),
            "data": Port(self.data, True, self._data_meaning()),
            "crcOut": Port(self.crc_out, False, f"{state} after it; no init or final XOR"),
        }

    def _facts(self) -> dict[str, str]:
        return {**super()._facts(), **crc_facts(self.algorithm)}

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        crc = self.algorithm
        stage(m, "Shift a whole word through the LFSR, in layers of shared gates.")
        shifts = lfsr(crc, self.data_width, reflected=crc.refin)
        m.submodules.shifts = network = XorNetwork(
            shifts.feedback + shifts.feed, crc.width, lut_size=self.lut_size
        )
        m.d.comb += [network.i.eq(Cat(self.crc_in, _lfsr_word(self))), self.crc_out.eq(network.o)]
        return m


class CrcEngine(Engine):
    """A CRC of one whole word per cycle. Messages may follow each other with no gap.

    Reset acts as `start` alone. For a last word that is partly filled, or for backpressure, use
    `ChecksumStream`.

    Parameters
    ----------
    algorithm : str, CrcAlgorithm or amaranth.lib.crc.Algorithm
        A name from `hashfab list`, a line such as "width=16 poly=0x1021", or the parameters.
    data_width : int
        Message bits per cycle, 1 to 2048.
    arch : "small" or "fast"
        The least area, or a pipeline with one LUT between registers.
    byte_order : "little" or "big"
        Whether the first byte is in the lowest lane of `data` or the top one. "big" needs whole
        bytes. In any other word the first bit is bit 0 if the CRC has `refin`, else the top bit.
    lut_size : 4 or 6
        The inputs of the target FPGA's LUTs, which the gates are planned to fill.
    match : bool
        Adds the output `match`.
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
        The CRC of what came before, read with `start`. The empty message's CRC begins afresh.
    value : Signal(algorithm.width), out
        The CRC of the message so far. It holds until the next word or `start` reaches it.
    match : Signal(), out
        The message so far ends in its own CRC. In step with `value`.
    latency : int
        Cycles from a word to its `value`: 1 for "small", and more for "fast" as the word widens.

    Raises
    ------
    InputError
        If the algorithm is not a CRC, or an option is out of range.
    """

    def __init__(
        self,
        algorithm: CrcLike,
        *,
        data_width: int = 8,
        arch: str = "small",
        byte_order: str = "little",
        lut_size: int = 4,
        match: bool = False,
        resumable: bool = False,
    ) -> None:
        crc = as_crc(algorithm)
        super().__init__(
            crc, data_width=data_width, arch=arch, byte_order=byte_order, lut_size=lut_size
        )
        self._match, self._resumable = bool(match), bool(resumable)
        extras = {"match": Out(1)} if match else {}
        self._declare(extras | ({"resume_from": In(crc.width)} if resumable else {}))
        loop = FastLoop if arch == "fast" else SmallLoop
        self._loop = loop(
            crc, data_width, match=self._match, resumable=self._resumable, lut_size=lut_size
        )
        self.latency = self._loop.latency

    def _ports(self) -> dict[str, Port]:
        ports = super()._ports()
        if self._resumable:
            meaning = "the CRC of what came before; read with start"
            ports["resume_from"] = Port(self.resume_from, True, meaning)
        if self._match:
            ports["match"] = Port(self.match, False, "the message so far ends in its own CRC")
        return ports

    def _switches(self) -> list[str]:
        return ["--match"] * self._match + ["--resumable"] * self._resumable

    def _facts(self) -> dict[str, str]:
        return {**super()._facts(), **crc_facts(self.algorithm)}

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        self._loop.build(m, platform, self, _lfsr_word(self))
        return m
