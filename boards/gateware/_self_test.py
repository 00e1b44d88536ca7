"""The power-on self-test: stored requests, and the replies that they are known to have."""

from collections.abc import Sequence
from typing import Any

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from hashfab.boards.protocol import REPLY_BIT, BoardInfo, Command, Status, encode_keys
from hashfab.golden.catalogue import lookup

from ._frames import BODIES, SYMBOL


def _exchanges(info: BoardInfo) -> list[tuple[Command, bytes, bytes]]:
    """Commands, their payloads, and what follows the header in their replies."""
    ok = bytes([Status.OK])
    algorithms = map(lookup, info.checksums)
    checks = b"".join((a.check or 0).to_bytes(a.width // 8, "little") for a in algorithms)
    exchanges = [(Command.BEGIN, b"123456789", checks + ok)]
    if info.bloom:
        added, other = 0x12345678, 0x12345679
        exchanges += [
            (Command.ADD, encode_keys([added]), ok),
            (Command.QUERY, encode_keys([added, other]), bytes([True, False]) + ok),
        ]
    # Known or not, this command ends the message, so that no host can continue it.
    return [*exchanges, (Command.CLEAR, b"", ok if info.bloom else bytes([Status.UNKNOWN_COMMAND]))]


class _Stored(wiring.Component):
    """Gives `bodies` once."""

    def __init__(self, bodies: Sequence[bytes]) -> None:
        self._symbols: list[dict[str, int]] = []
        for body in bodies:
            self._symbols += [*({"byte": byte} for byte in body), {"end": 1}]
        super().__init__({"o": Out(BODIES), "done": Out(1)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.rom = rom = Memory(shape=SYMBOL, depth=len(self._symbols), init=self._symbols)
        read = rom.read_port()
        m.d.comb += self.o.payload.eq(read.data)
        m.d.sync += self.o.valid.eq(~self.done)
        with m.If(self.o.valid & self.o.ready):
            m.d.sync += self.o.valid.eq(0)
            with m.If(read.addr == rom.depth - 1):
                m.d.sync += self.done.eq(1)
            with m.Else():
                m.d.sync += read.addr.eq(read.addr + 1)
        return m


class SelfTest(wiring.Component):
    """Gives requests on `o` and judges the replies on `i`. `failed` is final once `done`."""

    def __init__(self, info: BoardInfo) -> None:
        self._exchanges = _exchanges(info)
        super().__init__({"o": Out(BODIES), "i": In(BODIES), "done": Out(1), "failed": Out(1)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        requests = [bytes([0, command]) + payload for command, payload, _ in self._exchanges]
        replies = [bytes([0, command | REPLY_BIT]) + reply for command, _, reply in self._exchanges]
        m.submodules.requests = asked = _Stored(requests)
        m.submodules.replies = known = _Stored(replies)
        wiring.connect(m, asked.o, wiring.flipped(self.o))

        m.d.comb += [self.i.ready.eq(known.o.valid), known.o.ready.eq(self.i.valid)]
        differs = Signal()
        m.d.sync += [
            differs.eq(self.i.valid & self.i.ready & (self.i.payload != known.o.payload)),
            self.failed.eq(self.failed | differs),
            self.done.eq(known.done),
        ]
        return m
