"""Carry out requests on the cores, and make the replies.

Every checksum engine sees every byte, so a request names no core and one reply has all the values.
Only CONTINUE does harm if it is carried out twice, so only it looks at the tag before.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from amaranth import Cat, Const, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hashfab.boards.protocol import KEY_BYTES, REPLY_BIT, BoardInfo, Command, Status
from hashfab.rtl import BloomOperation, BloomUnit, build_core

from ._frames import BODIES


class CommandRunner(wiring.Component):
    """Takes the bodies of requests on `i`, and gives the bodies of their replies on `o`."""

    def __init__(self, info: BoardInfo) -> None:
        self._info = info
        self._status = Signal(Status, name="status")
        super().__init__({"i": In(BODIES), "o": Out(BODIES), "healthy": In(1)})

    @contextmanager
    def _sending(self, m: Module, byte: Value | int, *, end: bool = False) -> Iterator[None]:
        """Offer a symbol. The block is for the cycle on which it is taken."""
        m.d.comb += [self.o.valid.eq(1), self.o.payload.byte.eq(byte), self.o.payload.end.eq(end)]
        with m.If(self.o.ready):
            yield

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        bloom = BloomUnit(self._info.bloom) if self._info.bloom else None
        tag, command = Signal(8), Signal(8)
        repeated, in_message, feeding = Signal(), Signal(), Signal()
        start, valid, data = Signal(), Signal(), Signal(8, reset_less=True)
        values, latency = self._engines(m, start, valid, data)
        settling = Signal(range(latency + 1))
        byte, end = self.i.payload.byte, self.i.payload.end
        m.d.sync += [start.eq(0), valid.eq(0), data.eq(byte)]

        with m.FSM():
            with m.State("TAG"):
                m.d.comb += self.i.ready.eq(1)
                m.d.sync += [self._status.eq(Status.OK), feeding.eq(0), settling.eq(0)]
                with m.If(self.i.valid):
                    m.d.sync += [tag.eq(byte), repeated.eq(tag == byte)]
                    m.next = "COMMAND"
            with m.State("COMMAND"):
                m.d.comb += self.i.ready.eq(1)
                m.d.sync += command.eq(byte)
                with m.If(self.i.valid):
                    m.next = "ECHO_TAG"
            with m.State("ECHO_TAG"), self._sending(m, tag):
                m.next = "ECHO_COMMAND"
            with m.State("ECHO_COMMAND"), self._sending(m, command | REPLY_BIT):
                m.next = "DECODE"
            with m.State("DECODE"):
                m.d.sync += in_message.eq(0)
                m.next = "PAYLOAD"
                with m.Switch(command):
                    with m.Case(Command.INFO):
                        pass
                    with m.Case(Command.BEGIN):
                        m.d.sync += [start.eq(1), in_message.eq(1), feeding.eq(1)]
                    with m.Case(Command.CONTINUE):
                        m.d.sync += [in_message.eq(in_message), feeding.eq(~repeated)]
                        with m.If(~in_message):
                            m.d.sync += self._status.eq(Status.NO_MESSAGE)
                    if bloom:
                        for asked in BloomOperation:
                            with m.Case(Command[asked.name]):
                                m.d.sync += bloom.i.payload.operation.eq(asked)
                                m.next = "ASK" if asked == BloomOperation.CLEAR else "KEY"
                    with m.Default():
                        m.d.sync += self._status.eq(Status.UNKNOWN_COMMAND)
            with m.State("PAYLOAD"):
                m.d.comb += self.i.ready.eq(1)
                m.d.sync += valid.eq(self.i.valid & ~end & feeding)
                with m.If(self.i.valid & end):
                    m.next = "SETTLE"
            with m.State("SETTLE"):
                m.d.sync += settling.eq(settling + 1)
                with m.If(command == Command.INFO):
                    m.next = "INFO"
                with m.Elif(~in_message):
                    m.next = "STATUS"
                with m.Elif(settling == latency):
                    m.next = "VALUES" if len(values) else "STATUS"
            description = Cat(Const(number, 8) for number in self._info._to_bytes())
            self._recite(m, "INFO", Cat(description, self.healthy, Const(0, 7)))
            if len(values):
                self._recite(m, "VALUES", values)
            if bloom:
                self._bloom(m, bloom)
            with m.State("STATUS"), self._sending(m, self._status):
                m.next = "END"
            with m.State("END"), self._sending(m, 0, end=True):
                m.next = "TAG"
        return m

    def _engines(self, m: Module, start: Value, valid: Value, data: Value) -> tuple[Value, int]:
        """The values of all the engines, and the cycles that the slowest takes."""
        engines = [build_core(name) for name in self._info.checksums]
        for name, engine in zip(self._info.checksums, engines, strict=True):
            m.submodules[name.replace("-", "_")] = engine
            m.d.comb += [engine.start.eq(start), engine.valid.eq(valid), engine.data.eq(data)]
        latency = max((engine.latency for engine in engines), default=0)
        return Cat(engine.value for engine in engines), latency

    def _recite(self, m: Module, state: str, payload: Value) -> None:
        """A state that sends `payload`, lowest byte first."""
        length = len(payload) // 8
        place = Signal(range(length), name=f"{state.lower()}_place")
        with m.State(state), self._sending(m, payload.word_select(place, 8)):
            m.d.sync += place.eq(place + 1)
            with m.If(place == length - 1):
                m.d.sync += place.eq(0)
                m.next = "STATUS"

    def _bloom(self, m: Module, unit: BloomUnit) -> None:
        """The states that take each key through the Bloom unit."""
        m.submodules.bloom = unit
        key, operation = unit.i.payload.key, unit.i.payload.operation
        key_bytes = Signal(range(KEY_BYTES))

        with m.State("KEY"):
            m.d.comb += self.i.ready.eq(1)
            with m.If(self.i.valid & self.i.payload.end):
                m.d.sync += key_bytes.eq(0)
                with m.If(key_bytes != 0):
                    m.d.sync += self._status.eq(Status.PARTIAL_KEY)
                m.next = "STATUS"
            with m.Elif(self.i.valid):
                m.d.sync += [key.eq(Cat(key[8:], self.i.payload.byte)), key_bytes.eq(key_bytes + 1)]
                with m.If(key_bytes == KEY_BYTES - 1):
                    m.next = "ASK"
        with m.State("ASK"):
            m.d.comb += unit.i.valid.eq(1)
            with m.If(unit.i.ready):
                m.next = "ANSWER"
        with m.State("ANSWER"), m.If(unit.o.valid):
            # Whether a key was there before its ADD is not told: a repeat would tell otherwise.
            with m.If(operation == BloomOperation.QUERY), self._sending(m, unit.o.payload):
                m.d.comb += unit.o.ready.eq(1)
                m.next = "KEY"
            with m.Elif(operation == BloomOperation.ADD):
                m.d.comb += unit.o.ready.eq(1)
                m.next = "KEY"
            with m.Else():
                m.d.comb += unit.o.ready.eq(1)
                m.next = "PAYLOAD"
