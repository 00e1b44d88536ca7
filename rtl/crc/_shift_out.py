# amaranth: UnusedElaboratable=no
"""A CRC for `append` at one byte a cycle, sent straight from the LFSR.

Each cycle a byte leaves the LFSR, meets the message, and the sum is fed back. Feed back zero, and
the LFSR is a plain shift register that sends its own contents. The register here holds that sum and
the bytes behind it, so the sum's gates and the feedback's lie in different cycles.
"""

from typing import Any

from amaranth import Cat, Module, Signal
from amaranth.lib.wiring import In

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.common import GATED, register, stage
from hashfab.rtl.core import Kernel
from hashfab.rtl.xor import XorNetwork, apply, invert

from ._algebra import empty_value, lfsr
from ._masked_loop import has_equal_bytes, in_lane_order, is_natural


class CrcShiftOut(Kernel):
    """`value` is the trailer's next byte, for each `send`. The last of them comes with `finish`."""

    latency = 1

    @staticmethod
    def suits(crc: CrcAlgorithm) -> bool:
        return is_natural(crc) and has_equal_bytes(crc.xorout, crc)

    def __init__(self, crc: CrcAlgorithm, *, lut_size: int) -> None:
        super().__init__(lanes=1, width=8, send=In(1), finish=In(1))
        size = crc.width // 8

        def first_byte_lowest(bits: int) -> int:
            return int.from_bytes(bits.to_bytes(size, "little" if crc.refout else "big"), "little")

        feedback = lfsr(crc, 8, reflected=crc.refout).feedback
        shift = [first_byte_lowest(column) for column in in_lane_order(crc, feedback)]
        initial = first_byte_lowest(empty_value(crc) ^ crc.xorout)
        # The register is stored XORed with its starting value, so that it starts at zero.
        start = apply(invert(shift), initial)
        self._offset = (start ^ crc.xorout) & 0xFF
        self._no_feedback = start & 0xFF
        leaving = [column & 0xFF for column in shift]
        self._leaving = XorNetwork(
            leaving, 8, constant=(initial ^ crc.xorout) & 0xFF, lut_size=lut_size, spare_inputs=2
        )
        behind, constant = [column >> 8 for column in shift], (initial ^ start) >> 8
        self._behind = (
            XorNetwork(behind, crc.width - 8, constant=constant, lut_size=lut_size)
            if size > 1
            else None
        )
        self._width = crc.width

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        stage(m, "Register the byte and the controls. Reset acts as the end of a packet.")
        takes = self.valid & self.keep[0]
        byte, own = register(m, self.data, "byte"), register(m, takes, "own")
        idle = Signal()
        going_on = Signal()
        m.d.sync += [idle.eq(~takes & ~self.send), going_on.eq(~self.finish)]

        stage(m, "The LFSR. While it sends the trailer, nothing is fed back.")
        state = Signal(self._width, reset_less=True)
        m.submodules.leaving = leaving = self._leaving
        m.d.comb += [leaving.i.eq(state), self.value.eq(leaving.o)]
        mask = own.replicate(8)
        following = [(leaving.o ^ byte ^ self._offset) & mask | self._no_feedback & ~mask]
        if self._behind is not None:
            m.submodules.behind = behind = self._behind
            m.d.comb += behind.i.eq(state)
            following.append(behind.o)
        with m.If(~idle):
            m.d[GATED] += state.eq(Cat(following))
            with m.If(~going_on):
                m.d[GATED] += state.eq(0)
        return m
