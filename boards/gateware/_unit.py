"""The design that every board carries: the cores behind a UART."""

from typing import Any

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hashfab.boards.board_list import Board

from ._commands import CommandRunner
from ._frames import FrameReceiver, FrameSender
from ._self_test import SelfTest
from ._uart import UartReceiver, UartTransmitter, cycles_per_bit


class SerialHashUnit(wiring.Component):
    """Tests its cores, then answers requests. `led` is lit if they passed, and blinks if not."""

    def __init__(self, board: Board) -> None:
        self._info = board._info()
        self._divisor = cycles_per_bit(board.clock_mhz)
        self._blink_bits = int(board.clock_mhz * 1e6 / 2).bit_length() - 1  # 2 to 4 times a second
        super().__init__({"rx": In(1, init=1), "tx": Out(1, init=1), "led": Out(1)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.uart_in = uart_in = UartReceiver(self._divisor)
        m.submodules.requests = requests = FrameReceiver()
        m.submodules.runner = runner = CommandRunner(self._info)
        m.submodules.replies = replies = FrameSender()
        m.submodules.uart_out = uart_out = UartTransmitter(self._divisor)
        m.submodules.self_test = test = SelfTest(self._info)

        m.d.comb += [uart_in.pin.eq(self.rx), self.tx.eq(uart_out.pin)]
        wiring.connect(m, uart_in.o, requests.i)
        wiring.connect(m, replies.o, uart_out.i)
        with m.If(test.done):
            wiring.connect(m, requests.o, runner.i)
            wiring.connect(m, runner.o, replies.i)
        with m.Else():
            wiring.connect(m, test.o, runner.i)
            wiring.connect(m, runner.o, test.i)
        # Only the handshakes need switching on the way out.
        m.d.comb += [replies.i.payload.eq(runner.o.payload), test.i.payload.eq(runner.o.payload)]

        blink = Signal(self._blink_bits, reset_less=True)
        m.d.sync += [blink.eq(blink + 1), self.led.eq(test.done & (~test.failed | blink[-1]))]
        m.d.comb += runner.healthy.eq(~test.failed)
        return m
