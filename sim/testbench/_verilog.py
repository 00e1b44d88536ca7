"""The testbench in Verilog-2005, with SystemVerilog's `$fatal` for its failing status."""

from collections.abc import Iterator

from hashfab.rtl.export import Exported, ExportedPort, verilog_literal

from ._text import CUT_SHORT, PAUSES, RESET_CYCLES, argument, block, calls, finished
from ._vectors import KNOWN, Handshaken, Table, Timed


def _literal(value: int, port: ExportedPort) -> str:
    return verilog_literal(value, port.width)


def _range(port: ExportedPort) -> str:
    return f"[{port.width - 1}:0] " * (port.width > 1)


def _task(name: str, table: Table) -> str:
    return f"task {name}({', '.join(f'input {_range(p)}{argument(p)}' for p in table.columns)});"


def _drives(table: Table) -> list[str]:
    ports = [port for port in table.columns if port.direction == "input" and port != KNOWN]
    return [f"{port.name} = {argument(port)};" for port in ports]


def _comparison(port: ExportedPort, got: str) -> str:
    message = f"FAIL: at cycle %0d, {port.name} is %h, but the golden model gives %h"
    wanted = argument(port)
    return f'if ({got} !== {wanted}) $fatal(1, "{message}", cycles, {got}, {wanted});'


def _timed(bench: Timed) -> str:
    table = bench.cycles
    checks = [_comparison(port, port.name) for port in table.columns if port.direction == "output"]
    return f"""\
  // One cycle: set the inputs, and compare the outputs at the rising edge.
  {_task("cycle", table)}
    begin
      {block(_drives(table), 3)}
      @(posedge clk);
      if (given_known) begin
        {block(checks, 4)}
      end
      @(negedge clk);
    end
  endtask

  initial begin
    repeat ({RESET_CYCLES}) @(negedge clk);
    {block(calls("cycle", table, _literal, "//"), 2)}
    $display("PASS: {len(table.rows)} cycles");
    $finish(0);
  end"""


def _beat_checks(table: Table) -> Iterator[str]:
    ports = {port.name: port for port in table.columns}
    if keep := ports.get("m_axis_tkeep"):
        yield f"for (lane = 0; lane < {keep.width}; lane = lane + 1)"
        flag = "wanted_tkeep" + "[lane]" * (keep.width > 1)
        yield f"  kept[8 * lane +: 8] = {flag} ? m_axis_tdata[8 * lane +: 8] : 8'd0;"
    for name, port in ports.items():
        yield _comparison(port, "kept" if keep and name == "m_axis_tdata" else name)


def _handshaken(exported: Exported, bench: Handshaken) -> str:
    reset, active = exported.reset.port, int(not exported.reset.active_low)
    variables = []
    if any(port.name == "m_axis_tkeep" for port in bench.received.columns):
        variables = [f"reg {_range(bench.received.columns[0])}kept;", "integer lane;"]
    counting, counted = [], []
    if bench.drops is not None:
        counting = ["integer drops = 0;", "always @(posedge clk) if (running && dropped !== 1'b0)"]
        counting[-1] += " drops <= drops + 1;"
        message = f"FAIL: dropped pulsed %0d times for {bench.drops} bad packets"
        counted = [f'if (drops != {bench.drops}) $fatal(1, "{message}", drops);']
    begun = [f"{port.name} = ~{port.name};" for port in bench.sent.columns if "keep" in port.name]
    return f"""\
  // {PAUSES}
  reg [15:0] noise = 16'hace1;
  always @(posedge clk) noise <= {{noise[14:0], ^(noise & 16'hb400)}};
  wire gap = cycles[6] & noise[0] & noise[9];
  wire stall = cycles[6] ? noise[5] : cycles[7];

  reg running = 1'b0, all_sent = 1'b0;
  always @(posedge clk) if (cycles == {bench.timeout_cycles}) $fatal(1, "FAIL: the core is stuck");
  {block(counting, 1)}

  {_task("send", bench.sent)}
    begin
      while (gap) @(negedge clk);
      {block(_drives(bench.sent), 3)}
      s_axis_tvalid = 1'b1;
      @(posedge clk);
      while (s_axis_tready !== 1'b1) @(posedge clk);
      @(negedge clk) s_axis_tvalid = 1'b0;
    end
  endtask

  {_task("receive", bench.received)}
    reg taken;
    {block(variables, 2)}
    begin
      taken = 1'b0;
      while (!taken) begin
        @(negedge clk) m_axis_tready = !stall;
        @(posedge clk) taken = m_axis_tready && m_axis_tvalid !== 1'b0;
      end
      if (m_axis_tvalid !== 1'b1) $fatal(1, "FAIL: at cycle %0d, m_axis_tvalid is unknown", cycles);
      {block(_beat_checks(bench.received), 3)}
    end
  endtask

  initial begin
    repeat ({RESET_CYCLES}) @(negedge clk);
    // {CUT_SHORT}
    {reset} = 1'b{1 - active};
    {block([*begun, "s_axis_tvalid = 1'b1;"], 2)}
    repeat (4) @(negedge clk);
    s_axis_tvalid = 1'b0;
    {reset} = 1'b{active};
    @(negedge clk) {reset} = 1'b{1 - active};
    running = 1'b1;
    {block(calls("send", bench.sent, _literal, "//"), 2)}
    all_sent = 1'b1;
  end

  integer quiet = 0;
  initial begin
    wait (running);
    {block(calls("receive", bench.received, _literal, "//"), 2)}
    while (quiet < {bench.drain_cycles}) begin
      @(posedge clk) if (all_sent) quiet = quiet + 1;
      if (m_axis_tvalid !== 1'b0) $fatal(1, "FAIL: at cycle %0d, a beat too many came out", cycles);
    end
    {block(counted, 2)}
    $display("PASS: {len(bench.sent.rows)} beats in and {len(bench.received.rows)} out");
    $finish(0);
  end"""


def _net(port: ExportedPort) -> str:
    if port.direction == "output":
        return f"wire {_range(port)}{port.name};"
    return f"reg  {_range(port)}{port.name} = {_literal(int(port.name == 'rst'), port)};"


def verilog_bench(exported: Exported, bench: Timed | Handshaken) -> str:
    pins = ", ".join(f".{port.name}({port.name})" for port in exported.ports)
    text = f"""\
`timescale 1ns / 1ps

module {exported.name}_tb;

  reg  clk = 1'b0;
  {block((_net(port) for port in exported.ports if port.name != "clk"), 1)}
  {exported.name} dut ({pins});

  integer cycles = 0;
  always #5 clk = !clk;
  always @(posedge clk) cycles <= cycles + 1;

{_timed(bench) if isinstance(bench, Timed) else _handshaken(exported, bench)}

endmodule"""
    return finished(exported, text, "//")
