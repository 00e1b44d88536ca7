"""A behavioural model of DP16KD, the ECP5's block RAM, which Yosys ships only as a black box.

It covers the modes that Yosys infers, and the output register. Lattice's model gives X for the bits
that one port reads while the other writes them. This one is stricter: the whole word is X if any
byte is written. So a design that counts on the old or the new value fails in simulation.
"""

_INITVALS = [f"INITVAL_{row:02X}" for row in range(64)]


def _pins(bus: str, width: int) -> str:
    return ", ".join(f"{bus}{bit}" for bit in reversed(range(width)))


def _port_pins(port: str) -> str:
    controls = ", ".join(f"{pin}{port}" for pin in ("CLK", "CE", "OCE", "WE", "RST"))
    buses = ", ".join(_pins(bus + port, n) for bus, n in (("CS", 3), ("AD", 14), ("DI", 18)))
    return f"input {controls}, {buses},\n  output {_pins(f'DO{port}', 18)}"


def _port(port: str, other: str) -> str:
    """Bit n of a port is bit `first + n` of the memory. Widths 1, 2 and 4 skip every ninth bit."""
    return f"""
  parameter DATA_WIDTH_{port} = 18;
  parameter [127:0] WRITEMODE_{port} = "NORMAL", REGMODE_{port} = "NOREG";
  parameter [127:0] CLK{port}MUX = "CLK{port}", CSDECODE_{port} = "0b000";
  initial if (CSDECODE_{port} != "0b000") begin
    $display("DP16KD: chip selects are not modelled");
    $finish;
  end

  wire clock_{port} = CLK{port} ^ (CLK{port}MUX == "INV");
  wire forced_{port} = RST{port} && RESETMODE == "ASYNC";
  wire [13:0] address_{port} = {{{_pins(f"AD{port}", 14)}}};
  wire [13:0] aligned_{port} = address_{port} & ~((1 << $clog2(DATA_WIDTH_{port} + 1) - 1) - 1);
  wire [14:0] first_{port} = aligned_{port}[13:3] * 9 + aligned_{port}[2:0];
  wire [35:0] given_{port} = {{{_pins(f"DI{other}", 18)}, {_pins(f"DI{port}", 18)}}};
  wire [3:0] bytes_{port} = DATA_WIDTH_{port} < 18 ? 4'hf : address_{port}[3:0];
  wire writes_{port} = CE{port} && WE{port} && !RST{port} && bytes_{port} != 0;
  reg [35:0] read_{port} = 0, registered_{port} = 0;
  wire [35:0] out_{port} = REGMODE_{port} == "OUTREG" ? registered_{port} : read_{port};
"""


def _behaviour(port: str, other: str) -> str:
    return f"""
  always @(posedge clock_{port} or posedge forced_{port}) begin : port_{port}
    integer n, theirs;
    reg [35:0] word;
    reg collides;
    if (OCE{port} || forced_{port}) registered_{port} <= RST{port} ? 0 : read_{port};
    if (RST{port}) read_{port} <= 0;
    else if (CE{port}) begin
      word = 0;
      collides = 0;
      for (n = 0; n < DATA_WIDTH_{port}; n = n + 1) begin
        word[n] = bits[first_{port} + n];
        theirs = first_{port} + n - first_{other};
        if (writes_{other} && theirs >= 0 && theirs < DATA_WIDTH_{other}) collides = 1;
        if (WE{port} && bytes_{port}[n / 9]) begin
          bits[first_{port} + n] = given_{port}[n];
          if (WRITEMODE_{port} == "WRITETHROUGH") word[n] = given_{port}[n];
        end
      end
      if (collides) word = 36'bx;
      if (!WE{port} || WRITEMODE_{port} != "NORMAL") read_{port} <= word;
    end
  end
"""


DP16KD = f"""
module DP16KD(
  {_port_pins("A")},
  {_port_pins("B")}
);
  parameter [127:0] RESETMODE = "SYNC", ASYNC_RESET_RELEASE = "SYNC", GSR = "AUTO";
  parameter [319:0] {", ".join(f"{name} = 0" for name in _INITVALS)};

  // An INITVAL holds sixteen words of 18 bits, each padded to 20.
  reg bits [0:18431];
  initial begin : fill
    integer n;
    reg [319:0] rows [0:63];
    {" ".join(f"rows[{row}] = {name};" for row, name in enumerate(_INITVALS))}
    for (n = 0; n < 18432; n = n + 1) bits[n] = rows[n / 288][n % 288 / 18 * 20 + n % 18];
  end
{_port("A", "B")}{_port("B", "A")}{_behaviour("A", "B")}{_behaviour("B", "A")}
  // At 36 bits, A only writes and B only reads, and each borrows the other's data pins.
  assign {{{_pins("DOA", 18)}}} = DATA_WIDTH_B == 36 ? out_B[17:0] : out_A[17:0];
  assign {{{_pins("DOB", 18)}}} = DATA_WIDTH_B == 36 ? out_B[35:18] : out_B[17:0];
endmodule
"""
