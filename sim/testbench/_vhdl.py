"""The testbench in VHDL-93. It ends by stopping its clock."""

from collections.abc import Iterator

from hashfab.rtl.export import Exported, ExportedPort, is_bus, vhdl_literal

from ._text import CUT_SHORT, PAUSES, RESET_CYCLES, argument, block, calls, finished
from ._vectors import KNOWN, Handshaken, Table, Timed

_COMPARE = """\
  function hex(bits : std_logic_vector) return string is
    constant digits : string(1 to 16) := "0123456789abcdef";
    variable padded : std_logic_vector((bits'length + 3) / 4 * 4 - 1 downto 0) := (others => '0');
    variable nibble : std_logic_vector(3 downto 0);
    variable shown : string(padded'length / 4 downto 1) := (others => 'x');
  begin
    padded(bits'length - 1 downto 0) := bits;
    for place in shown'range loop
      nibble := padded(4 * place - 1 downto 4 * place - 4);
      if not is_x(nibble) then shown(place) := digits(to_integer(unsigned(nibble)) + 1); end if;
    end loop;
    return shown;
  end function;

  procedure compare(name : string; got, wanted : std_logic_vector) is
  begin
    assert got = wanted
      report "FAIL: at cycle " & integer'image(cycles) & ", " & name & " is " & hex(got)
        & ", but the golden model gives " & hex(wanted) severity failure;
  end procedure;"""


def _type(port: ExportedPort) -> str:
    is_vector = is_bus(port.name, port.width)
    return f"std_logic_vector({port.width - 1} downto 0)" if is_vector else "std_logic"


def _literal(value: int, port: ExportedPort) -> str:
    is_short_bus = port.width == 1 and is_bus(port.name, 1)
    return f'"{value}"' if is_short_bus else vhdl_literal(value, port.width)


def _procedure(name: str, table: Table) -> str:
    return f"procedure {name}({'; '.join(f'{argument(p)} : {_type(p)}' for p in table.columns)}) is"


def _drives(table: Table) -> list[str]:
    ports = [port for port in table.columns if port.direction == "input" and port != KNOWN]
    return [f"{port.name} <= {argument(port)};" for port in ports]


def _comparison(port: ExportedPort, got: str) -> str:
    form = "{}" if is_bus(port.name, port.width) else "(0 => {})"
    return f'compare("{port.name}", {form.format(got)}, {form.format(argument(port))});'


def _wait(cycles: int) -> str:
    return f"for turn in 1 to {cycles} loop wait until falling_edge(clk); end loop;"


def _timed(bench: Timed) -> str:
    table = bench.cycles
    checks = [_comparison(port, port.name) for port in table.columns if port.direction == "output"]
    return f"""\
  process
    -- One cycle: set the inputs, and compare the outputs at the rising edge.
    {_procedure("cycle", table)}
    begin
      {block(_drives(table), 3)}
      wait until rising_edge(clk);
      if given_known = '1' then
        {block(checks, 4)}
      end if;
      wait until falling_edge(clk);
    end procedure;
  begin
    {_wait(RESET_CYCLES)}
    {block(calls("cycle", table, _literal, "--"), 2)}
    report "PASS: {len(table.rows)} cycles";
    done <= true;
    wait;
  end process;"""


def _beat_checks(table: Table) -> Iterator[str]:
    has_keep = any(port.name == "m_axis_tkeep" for port in table.columns)
    yield "kept := m_axis_tdata;"
    if has_keep:
        yield "for lane in wanted_tkeep'range loop"
        yield """  if wanted_tkeep(lane) = '0' then kept(8 * lane + 7 downto 8 * lane) := x"00";"""
        yield "  end if;"
        yield "end loop;"
    for port in table.columns:
        yield _comparison(port, "kept" if port.name == "m_axis_tdata" else port.name)


def _handshaken(exported: Exported, bench: Handshaken) -> str:
    reset, active = exported.reset.port, int(not exported.reset.active_low)
    counting, counted = [], []
    if bench.drops is not None:
        counting = ["drops <= drops + 1 when rising_edge(clk) and running and dropped /= '0';"]
        message = f'pulsed " & integer\'image(drops) & " times for {bench.drops} bad packets'
        counted = [f'assert drops = {bench.drops} report "FAIL: dropped {message}"']
        counted.append("  severity failure;")
    begun = [
        f"{port.name} <= (others => '1');" for port in bench.sent.columns if "keep" in port.name
    ]
    return f"""\
  -- {PAUSES}
  noise <= noise(14 downto 0) & (noise(15) xor noise(13) xor noise(12) xor noise(10))
    when rising_edge(clk);
  gap <= cycles / 64 mod 2 = 1 and noise(0) = '1' and noise(9) = '1';
  stall <= noise(5) = '1' when cycles / 64 mod 2 = 1 else cycles / 128 mod 2 = 1;

  assert cycles < {bench.timeout_cycles} report "FAIL: the core is stuck" severity failure;
  {block(counting, 1)}

  process
    {_procedure("send", bench.sent)}
    begin
      while gap loop wait until falling_edge(clk); end loop;
      {block(_drives(bench.sent), 3)}
      s_axis_tvalid <= '1';
      wait until rising_edge(clk) and s_axis_tready = '1';
      wait until falling_edge(clk);
      s_axis_tvalid <= '0';
    end procedure;
  begin
    {_wait(RESET_CYCLES)}
    -- {CUT_SHORT}
    {reset} <= '{1 - active}';
    {block([*begun, "s_axis_tvalid <= '1';"], 2)}
    {_wait(4)}
    s_axis_tvalid <= '0';
    {reset} <= '{active}';
    wait until falling_edge(clk);
    {reset} <= '{1 - active}';
    running <= true;
    {block(calls("send", bench.sent, _literal, "--"), 2)}
    all_sent <= true;
    wait;
  end process;

  process
    variable quiet : natural := 0;
    {_procedure("receive", bench.received)}
      variable kept : {_type(bench.received.columns[0])};
    begin
      loop
        wait until falling_edge(clk);
        if stall then m_axis_tready <= '0'; else m_axis_tready <= '1'; end if;
        wait until rising_edge(clk);
        exit when m_axis_tready = '1' and m_axis_tvalid /= '0';
      end loop;
      compare("m_axis_tvalid", (0 => m_axis_tvalid), "1");
      {block(_beat_checks(bench.received), 3)}
    end procedure;
  begin
    wait until running;
    {block(calls("receive", bench.received, _literal, "--"), 2)}
    while quiet < {bench.drain_cycles} loop
      wait until rising_edge(clk);
      if all_sent then quiet := quiet + 1; end if;
      assert m_axis_tvalid = '0' report "FAIL: at cycle " & integer'image(cycles)
        & ", a beat too many came out" severity failure;
    end loop;
    {block(counted, 2)}
    report "PASS: {len(bench.sent.rows)} beats in and {len(bench.received.rows)} out";
    done <= true;
    wait;
  end process;"""


def _signal(port: ExportedPort) -> str:
    start = "(others => '0')" if is_bus(port.name, port.width) else f"'{int(port.name == 'rst')}'"
    return f"signal {port.name} : {_type(port)}{f' := {start}' * (port.direction == 'input')};"


def vhdl_bench(exported: Exported, bench: Timed | Handshaken) -> str:
    signals = [_signal(port) for port in exported.ports if port.name != "clk"]
    if isinstance(bench, Handshaken):
        signals.append('signal noise : std_logic_vector(15 downto 0) := x"ACE1";')
        signals.append("signal gap, stall, running, all_sent : boolean := false;")
        signals += ["signal drops : natural := 0;"] * (bench.drops is not None)
    pins = ", ".join(f"{port.name} => {port.name}" for port in exported.ports)
    text = f"""\
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity {exported.name}_tb is
end entity;

architecture bench of {exported.name}_tb is

  signal clk : std_logic := '0';
  {block(signals, 1)}
  signal cycles : natural := 0;
  signal done : boolean := false;

{_COMPARE}

begin

  dut : entity work.{exported.name} port map ({pins});

  clk <= not clk after 5 ns when not done;
  cycles <= cycles + 1 when rising_edge(clk);

{_timed(bench) if isinstance(bench, Timed) else _handshaken(exported, bench)}

end architecture;"""
    return finished(exported, text, "--")
