"""A serial port with a simulated board at its far end.

The UART's host side is Verilog too, so that no Python runs between one cycle and the next. It reads
a length and that many bytes from standard input, sends them, waits until the board has gone quiet,
and prints one line: what came back, and the LED.
"""

import subprocess
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Self

from hashfab.boards.board_list import Board, find_board
from hashfab.boards.gateware import TOP as BOARD_TOP
from hashfab.boards.gateware import Pins, SerialHashUnit, cycles_per_bit
from hashfab.golden.arguments import require_choice
from hashfab.rtl.export import component_verilog
from hashfab.sim.backends import TOP, VERILOG_SIMULATORS, compile_bench, verilate
from hashfab.toolchain import failure, scratch_folder, started

PINS_TOP = "hashfab_pins"
# Longer than any pause in a reply: a wipe of the Bloom filter, then a frame full of keys.
_QUIET_CYCLES = 16_000
# Sizes that never fill a pipe, even if a broken design talks without end.
_MOST_BYTES = 4096


def pins_module(pins: Pins, *, reset: str | None = None) -> str:
    """The board's top module under the same port names for every board."""
    unused = f", .{reset}(1'b0)" if reset else ""
    return f"""
module {PINS_TOP}(input clk, input rx, output tx, output led);
  wire clock_pad = clk, rx_pad = rx;
  wire led_pad;
  {BOARD_TOP} board(
    .{pins.clock}(clock_pad), .{pins.rx}(rx_pad), .{pins.tx}(tx), .{pins.led}(led_pad){unused});
  assign led = led_pad ^ 1'b{pins.led_inverted:d};
endmodule
"""


def unit_verilog(board: Board) -> str:
    """The board's design before synthesis, inside `pins_module`."""
    text = component_verilog(SerialHashUnit(board), BOARD_TOP)
    return text + pins_module(Pins("clk", "rx", "tx", "led"), reset="rst")


def _host(divisor: int) -> str:
    return f"""
module {TOP}(input clk);
  localparam STDIN = 32'h8000_0000, STDOUT = 32'h8000_0001;
  reg [9:0] sending = ~0;
  reg [7:0] received = 0;
  wire tx, led;
  {PINS_TOP} pins(.clk(clk), .rx(sending[0]), .tx(tx), .led(led));

  reg [15:0] length = 0;
  reg [7:0] next;
  integer send_cycles = 0, receive_cycles = 0, quiet = 0, heard = 0;

  always @(posedge clk) begin
    if (receive_cycles != 0 || tx === 0) begin
      quiet = 0;
      receive_cycles = receive_cycles + 1;
      if (receive_cycles == {9 * divisor + divisor // 2}) begin
        if (tx) $write("%h", received);
        heard = heard + 1;
        receive_cycles = 0;
      end else if (receive_cycles % {divisor} == {divisor // 2})
        received = {{tx, received[7:1]}};
    end

    if (send_cycles != 0) begin
      quiet = 0;
      send_cycles = send_cycles - 1;
      if (send_cycles % {divisor} == 0) sending <= {{1'b1, sending[9:1]}};
    end
    if (send_cycles == 0 && length != 0) begin
      if ($fread(next, STDIN) == 0) $finish;
      sending <= {{1'b1, next, 1'b0}};
      send_cycles = {10 * divisor};
      length = length - 1;
    end

    quiet = quiet + 1;
    if (quiet == {_QUIET_CYCLES} || (heard >= {_MOST_BYTES} && send_cycles == 0)) begin
      $display("=%b", led);
      $fflush(STDOUT);
      quiet = 0;
      heard = 0;
      if ($fread(length, STDIN) == 0) $finish;
    end
  end
endmodule
"""


class VerilogPort:
    """A port to a design inside `pins_module`. Simulated time passes only during `write`.

    A `brief` one is sooner ready under Verilator, and runs slower.
    """

    def __init__(
        self, design: str, clock_mhz: float, simulator: str = "verilator", *, brief: bool = False
    ) -> None:
        require_choice("simulator", simulator, VERILOG_SIMULATORS)
        self._received = bytearray()
        self.led = False
        with ExitStack() as stack:
            folder = stack.enter_context(scratch_folder())
            bench = design + _host(cycles_per_bit(clock_mhz))
            command: list[str | Path]
            if simulator == "verilator":
                command = [verilate(bench, TOP, trace=False, optimise=not brief)]
            else:
                command = compile_bench(bench, simulator, folder, trace=False)
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            process = started(command, cwd=folder, stderr=subprocess.STDOUT, **pipes)
            self._process = stack.enter_context(process)
            self._run_until_quiet()
            self._stack = stack.pop_all()

    def _run_until_quiet(self) -> None:
        assert self._process.stdout
        line = self._process.stdout.readline().decode(errors="replace")
        received, _, led = line.strip().partition("=")
        try:
            self._received += bytes.fromhex(received)
            self.led = bool(int(led))
        except ValueError:
            raise failure("the simulated board", line or "it stopped") from None

    def write(self, data: bytes) -> int:
        """Send `data` to the design's UART, and return its length."""
        assert self._process.stdin
        for at in range(0, len(data), _MOST_BYTES):
            piece = data[at : at + _MOST_BYTES]
            with suppress(BrokenPipeError):  # the simulator's last words say more
                self._process.stdin.write(len(piece).to_bytes(2, "big") + piece)
                self._process.stdin.flush()
            self._run_until_quiet()
        return len(data)

    @property
    def in_waiting(self) -> int:
        return len(self._received)

    def read(self, size: int = 1) -> bytes:
        """Up to `size` bytes from the design; none if it stays silent."""
        if not self._received:
            time.sleep(0.01)  # as a real port would, so that a client does not spin
        taken = bytes(self._received[:size])
        del self._received[:size]
        return taken

    def close(self) -> None:
        """Stop the simulator."""
        self._stack.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class SimulatedPort(VerilogPort):
    """Stands in for the serial port of `board`, whose design runs on "verilator" or "icarus".

    `led` is the board's LED after the last write, or after the self-test.

    `simulator` names one of the two. `ToolError` is raised if it is missing.
    """

    def __init__(self, board: str | Board = "icebreaker", *, simulator: str = "verilator") -> None:
        board = find_board(board)
        super().__init__(unit_verilog(board), board.clock_mhz, simulator)
