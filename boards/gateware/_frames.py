"""Between the bytes on the wire and the bodies of frames: flags, escapes and the frame's CRC.

A request waits in memory until its CRC has been checked, so a damaged one changes nothing. A flag
always starts afresh, so nothing that came before it can leave the receiver out of step.
"""

from typing import Any

from amaranth import Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.boards.protocol import (
    BUFFER_BYTES,
    CRC_BYTES,
    ESCAPE,
    ESCAPE_MASK,
    FLAG,
    FRAME_CRC,
    HEADER_BYTES,
)
from hashfab.rtl import CrcEngine
from hashfab.rtl.common import ram

# A body is its bytes, then one symbol with `end` set.
SYMBOL = data.StructLayout({"byte": 8, "end": 1})
BODIES = stream.Signature(SYMBOL)


class FrameReceiver(wiring.Component):
    """Gives the body of each intact frame. Bytes that come while it does so are lost."""

    def __init__(self) -> None:
        super().__init__({"i": In(stream.Signature(8, always_ready=True)), "o": Out(BODIES)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.crc = crc = CrcEngine(FRAME_CRC, match=True)
        m.submodules.buffer = buffer = ram(8, BUFFER_BYTES)
        write, read = buffer.write_port(), buffer.read_port()
        length, escaped = Signal(range(BUFFER_BYTES + 1)), Signal()
        too_long, intact = length[-1], Signal()

        m.d.comb += [write.addr.eq(length), write.data.eq(crc.data), write.en.eq(crc.valid)]
        m.d.sync += [
            crc.data.eq(self.i.payload ^ Mux(escaped, ESCAPE_MASK, 0)),
            crc.valid.eq(0),
            crc.start.eq(0),
            intact.eq(crc.match & ~too_long & (length >= HEADER_BYTES + CRC_BYTES)),
        ]
        with m.If(crc.start):
            m.d.sync += length.eq(0)
        with m.Elif(crc.valid & ~too_long):
            m.d.sync += length.eq(length + 1)

        # Counting from past the CRC makes the body end where the count meets `length`.
        place = Signal(range(BUFFER_BYTES))
        with m.FSM():
            with m.State("RESTART"):
                m.d.sync += [crc.start.eq(1), escaped.eq(0), read.addr.eq(0), place.eq(CRC_BYTES)]
                m.next = "RECEIVE"
            with m.State("RECEIVE"), m.If(self.i.valid):
                m.d.sync += escaped.eq(self.i.payload == ESCAPE)
                with m.If(self.i.payload != FLAG):
                    m.d.sync += crc.valid.eq(self.i.payload != ESCAPE)
                with m.Elif(intact):
                    m.next = "LOAD"
                with m.Else():
                    m.next = "RESTART"
            with m.State("LOAD"):
                m.d.sync += [
                    self.o.payload.byte.eq(read.data),
                    self.o.payload.end.eq(place == length[:-1]),
                    read.addr.eq(read.addr + 1),
                    place.eq(place + 1),
                ]
                m.next = "OFFER"
            with m.State("OFFER"):
                m.d.comb += self.o.valid.eq(1)
                with m.If(self.o.ready & self.o.payload.end):
                    m.next = "RESTART"
                with m.Elif(self.o.ready):
                    m.next = "LOAD"
        return m


class FrameSender(wiring.Component):
    """Turns each body into a frame."""

    def __init__(self) -> None:
        super().__init__({"i": In(BODIES), "o": Out(stream.Signature(8))})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.crc = crc = CrcEngine(FRAME_CRC)
        byte, escaped = Signal(8, reset_less=True), Signal()
        crc_sent = Signal(range(CRC_BYTES + 1))
        m.d.comb += [crc.data.eq(byte), self.o.payload.eq(FLAG)]
        m.d.sync += crc.valid.eq(0)

        with m.FSM():
            with m.State("OPEN"):
                m.d.comb += [self.o.valid.eq(self.i.valid), crc.start.eq(1)]
                m.d.sync += crc_sent.eq(0)
                with m.If(self.i.valid & self.o.ready):
                    m.next = "BODY"
            with m.State("BODY"):
                m.d.comb += self.i.ready.eq(1)
                m.d.sync += byte.eq(self.i.payload.byte)
                with m.If(self.i.valid & self.i.payload.end):
                    m.next = "CRC"
                with m.Elif(self.i.valid):
                    m.d.sync += crc.valid.eq(1)
                    m.next = "SEND"
            with m.State("CRC"):
                m.d.sync += byte.eq(crc.value.word_select(crc_sent[:-1], 8))
                with m.If(crc_sent == CRC_BYTES):
                    m.next = "CLOSE"
                with m.Else():
                    m.d.sync += crc_sent.eq(crc_sent + 1)
                    m.next = "SEND"
            with m.State("SEND"):
                escaping = byte.matches(FLAG, ESCAPE) & ~escaped
                plain = byte ^ Mux(escaped, ESCAPE_MASK, 0)
                m.d.comb += [self.o.valid.eq(1), self.o.payload.eq(Mux(escaping, ESCAPE, plain))]
                with m.If(self.o.ready):
                    m.d.sync += escaped.eq(escaping)
                    with m.If(~escaping & (crc_sent == 0)):
                        m.next = "BODY"
                    with m.Elif(~escaping):
                        m.next = "CRC"
            with m.State("CLOSE"):
                m.d.comb += self.o.valid.eq(1)
                with m.If(self.o.ready):
                    m.next = "OPEN"
        return m
