"""A UART: eight data bits, no parity, one stop bit, and `divisor` cycles a bit."""

from typing import Any

from amaranth import Cat, Module, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

from hashfab.boards.protocol import BAUD
from hashfab.golden.errors import InputError

_BITS = 10  # with the start and stop bits


def cycles_per_bit(clock_mhz: float) -> int:
    exact = clock_mhz * 1e6 / BAUD
    divisor = round(exact)
    if divisor < 8 or abs(divisor / exact - 1) > 0.01:
        raise InputError(
            f"a clock of {clock_mhz:g} MHz cannot make {BAUD} baud: "
            "it must be 8 MHz or more, and within 1% of a whole number of MHz"
        )
    return divisor


class UartReceiver(wiring.Component):
    """Samples each bit in its middle, and gives a byte for one cycle if its stop bit is right."""

    def __init__(self, divisor: int) -> None:
        self._divisor = divisor
        super().__init__({"pin": In(1, init=1), "o": Out(stream.Signature(8, always_ready=True))})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        line = Signal(init=1)
        m.submodules.synchroniser = FFSynchronizer(self.pin, line, init=1)
        timer, left = Signal(range(self._divisor)), Signal(range(_BITS + 1))

        m.d.sync += self.o.valid.eq(0)
        with m.If(left == 0):
            # Half a bit, less the clock and a half that it takes to act on the edge.
            m.d.sync += timer.eq((self._divisor - 3) // 2)
            with m.If(~line):
                m.d.sync += left.eq(_BITS)
        with m.Elif(timer != 0):
            m.d.sync += timer.eq(timer - 1)
        with m.Else():
            m.d.sync += [timer.eq(self._divisor - 1), left.eq(left - 1)]
            with m.If(left == 1):
                m.d.sync += self.o.valid.eq(line)
            with m.Else():
                m.d.sync += self.o.payload.eq(Cat(self.o.payload[1:], line))
            with m.If((left == _BITS) & line):
                m.d.sync += left.eq(0)  # a glitch, and no start bit
        return m


class UartTransmitter(wiring.Component):
    def __init__(self, divisor: int) -> None:
        self._divisor = divisor
        super().__init__({"i": In(stream.Signature(8)), "pin": Out(1, init=1)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        timer, left = Signal(range(self._divisor)), Signal(range(_BITS + 1))
        waiting = Signal(8, reset_less=True)

        with m.If(left == 0):
            m.d.comb += self.i.ready.eq(1)
            m.d.sync += [timer.eq(self._divisor - 1), waiting.eq(self.i.payload)]
            with m.If(self.i.valid):
                m.d.sync += [self.pin.eq(0), left.eq(_BITS)]
        with m.Elif(timer != 0):
            m.d.sync += timer.eq(timer - 1)
        with m.Else():
            m.d.sync += [timer.eq(self._divisor - 1), left.eq(left - 1)]
            m.d.sync += Cat(self.pin, waiting).eq(Cat(waiting, 1))
        return m
