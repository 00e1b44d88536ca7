"""Cores such as a user might bring to `verify`: from other generators, and written by hand."""

import shlex
import subprocess
import sys
from functools import cache

import pytest
from installed import require

from hashfab.sim import VerificationError, verify
from hashfab.toolchain import which


@cache
def crcgen(*arguments):
    return subprocess.check_output([sys.executable, which("crcgen"), *arguments], text=True)


def edited(text, *changes):
    """`text` with each (old, new) made, where `old` must be there."""
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


# CRC-32/ISO-HDLC, as are all the cores below.
ADVANCE = """
  function [31:0] advance(input [31:0] state, input [7:0] octet);
    integer i;
    begin
      advance = state;
      for (i = 0; i < 8; i = i + 1)
        advance = (advance >> 1) ^ (advance[0] ^ octet[i] ? 32'hedb88320 : 0);
    end
  endfunction
"""

ENGINE = f"""
module fcs #(parameter W = 8, parameter [31:0] SEED = 32'hffffffff) (
  input clk, input rst_n, input clear, input crc_en, input [W-1:0] data_in,
  output [31:0] crc_out, output crc_ok
);
  {ADVANCE}
  reg [31:0] state, next;
  integer lane;
  always @* begin
    next = state;
    for (lane = 0; lane < W / 8; lane = lane + 1) next = advance(next, data_in[8 * lane +: 8]);
  end
  always @(posedge clk or negedge rst_n)
    if (!rst_n) state <= SEED;
    else if (clear) state <= SEED;
    else if (crc_en) state <= next;
  assign crc_out = ~state;
  assign crc_ok = state == 32'hdebb20e3;
endmodule
"""

STREAM = f"""
module fcs (
  input aclk, input aresetn,
  input [31:0] in_tdata, input [3:0] in_tkeep, input in_tlast, input in_tuser,
  input in_tvalid, output in_tready,
  output reg [31:0] out_tdata, output reg out_tvalid, input out_tready
);
  {ADVANCE}
  reg [31:0] state, next;
  integer lane;
  always @* begin
    next = state;
    for (lane = 0; lane < 4; lane = lane + 1)
      if (in_tkeep[lane]) next = advance(next, in_tdata[8 * lane +: 8]);
  end
  assign in_tready = !out_tvalid || out_tready;
  always @(posedge aclk) begin
    if (out_tready) out_tvalid <= 0;
    if (in_tvalid && in_tready) begin
      state <= in_tlast ? ~0 : next;
      if (in_tlast) {{out_tvalid, out_tdata}} <= {{1'b1, ~next}};
    end
    if (!aresetn) {{out_tvalid, state}} <= {{1'b0, ~32'b0}};
  end
endmodule
"""

VHDL_ENGINE = """
library ieee;
use ieee.std_logic_1164.all;
package fcs_types is
  subtype word is std_logic_vector(31 downto 0);
end;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.fcs_types.all;
entity Fcs is
  generic (W : positive := 8; SEED : word := (others => '1'); INVERT : boolean := true);
  port (Clk, Reset, Enable : in std_logic; Din : in unsigned(W - 1 downto 0); Crc : out word);
end;

architecture rtl of Fcs is
  signal state : word;
begin
  process (Clk)
    variable s : word;
  begin
    if rising_edge(Clk) then
      s := state;
      for i in 0 to W - 1 loop
        if s(0) /= Din(i) then s := ('0' & s(31 downto 1)) xor x"edb88320";
        else s := '0' & s(31 downto 1);
        end if;
      end loop;
      if Enable = '1' then state <= s; end if;
      if Reset = '1' then state <= SEED; end if;
    end if;
  end process;
  Crc <= not state when INVERT else state;
end;
"""


def save(folder, text):
    """Write the text as the kind of HDL file that it is, and require its simulator."""
    is_vhdl = "architecture" in text
    if is_vhdl:
        require("ghdl")
    path = folder / ("core.vhd" if is_vhdl else "core.v")
    path.write_text(text)
    return path


def mismatch(algorithm, *design, **options):
    with pytest.raises(VerificationError) as caught:
        verify(algorithm, *design, **options)
    return caught.value.verification.mismatch


def followed(hashfab, *arguments):
    """Run `verify`, then each command that it advises, up to two. Return every outcome."""
    outcomes = [hashfab("verify", *arguments)]
    while len(outcomes) < 3 and (advised := advice(outcomes[-1])):
        outcomes.append(hashfab(*shlex.split(advised)[1:]))
    return outcomes


def advice(outcome):
    """The command on a last line that begins "Try: "."""
    last = (outcome.out or outcome.err).splitlines()[-1]
    return last.removeprefix("Try: ") if last.startswith("Try: hashfab verify ") else None
