"""Behavioural models of RAMB18E1 and RAMB36E1, which Yosys ships only as black boxes.

They cover the modes that Yosys infers for the Xilinx 7 series, and are written from its mapping
rules, not the vendor's models. Reading through one port what the other is writing gives X, unless
the writer's mode is READ_FIRST.
"""

_PINS = {
    "A": ("CLKARDCLK", "ENARDEN", "RSTRAMARSTRAM", "ADDRARDADDR", "WEA"),
    "B": ("CLKBWRCLK", "ENBWREN", "RSTRAMB", "ADDRBWRADDR", "WEBWE"),
}


def _contents(memory: str, parameter: str, rows: int) -> str:
    names = [f"{parameter}_{row:02X}" for row in range(rows)]
    return f"""
  parameter [255:0] {", ".join(f"{name} = 0" for name in names)};
  reg [{256 * rows - 1}:0] {memory} = {{{", ".join(reversed(names))}}};"""


def _port(port: str, size: int) -> str:
    """`size` is a port's data bits. From a width of 9 up, each byte also has a parity bit."""
    _, enable, _, address, byte_enables = _PINS[port]
    return f"""
  parameter READ_WIDTH_{port} = 0, WRITE_WIDTH_{port} = 0, DO{port}_REG = 0;
  parameter [127:0] WRITE_MODE_{port} = "WRITE_FIRST", RAM_EXTENSION_{port} = "NONE";
  parameter [{size + size // 8 - 1}:0] INIT_{port} = 0, SRVAL_{port} = 0;
  localparam READS_{port} = READ_WIDTH_{port} - READ_WIDTH_{port} / 9;
  localparam WRITES_{port} = WRITE_WIDTH_{port} - WRITE_WIDTH_{port} / 9;
  wire [15:0] address_{port} = {address};
  wire [15:0] read_from_{port} = address_{port} & {1024 * size} - READS_{port};
  wire [15:0] write_from_{port} = address_{port} & {1024 * size} - WRITES_{port};
  wire selected_{port} = RAM_EXTENSION_{port} == "NONE"
    || address_{port}[15] == (RAM_EXTENSION_{port} == "UPPER");
  wire [7:0] bytes_{port} = {enable} && selected_{port} ? {byte_enables} : 0;
  wire [63:0] given_{port} = WRITES_{port} > {size} ? {{DIBDI, DIADI}} : DI{port}DI;
  wire [7:0] given_parity_{port} = WRITES_{port} > {size} ? {{DIPBDIP, DIPADIP}} : DIP{port}DIP;
  reg [63:0] read_{port} = {_preset("INIT", port, size - 1, 0)};
  reg [7:0] read_parity_{port} = {_preset("INIT", port, size + size // 8 - 1, size)};
  reg from_below_{port} = 0;"""


def _preset(name: str, port: str, high: int, low: int) -> str:
    """Port B's part follows port A's, for a read as wide as both."""
    return (
        "{" + ", ".join(f"{name}_{each}[{high}:{low}]" for each in dict.fromkeys("B" + port)) + "}"
    )


def _behaviour(port: str, other: str, size: int) -> str:
    clock, enable, reset, _, _ = _PINS[port]
    return f"""
  always @(posedge {clock}) if ({enable}) begin : port_{port}
    integer n, at, own, theirs;
    reg [1:0] found;
    for (n = 0; n < WRITES_{port}; n = n + 1) if (bytes_{port}[n / 8]) begin
      at = write_from_{port} + n;
      bits[at] <= given_{port}[n];
      if (n % 8 == 7) parity[at / 8] <= given_parity_{port}[n / 8];
    end
    if ({reset}) begin
      read_{port} <= {_preset("SRVAL", port, size - 1, 0)};
      read_parity_{port} <= {_preset("SRVAL", port, size + size // 8 - 1, size)};
      from_below_{port} <= 0;
    end else if (!(WRITES_{port} && bytes_{port} && WRITE_MODE_{port} == "NO_CHANGE")) begin
      from_below_{port} <= RAM_EXTENSION_{port} == "UPPER" && !selected_{port};
      for (n = 0; n < READS_{port}; n = n + 1) begin
        at = read_from_{port} + n;
        own = at - write_from_{port};
        theirs = at - write_from_{other};
        found = {{parity[at / 8], bits[at]}};
        if (WRITE_MODE_{port} == "WRITE_FIRST" && own >= 0 && own < WRITES_{port})
          if (bytes_{port}[own / 8]) found = {{given_parity_{port}[own / 8], given_{port}[own]}};
        if (WRITE_MODE_{other} != "READ_FIRST" && theirs >= 0 && theirs < WRITES_{other})
          if (bytes_{other}[theirs / 8]) found = 2'bx;
        {{read_parity_{port}[n / 8], read_{port}[n]}} <= found;
      end
    end
  end"""


def _ram(name: str, size: int) -> str:
    data, parity = f"[{size - 1}:0]", f"[{size // 8 - 1}:0]"
    return f"""
module {name}(
  input CLKARDCLK, CLKBWRCLK, ENARDEN, ENBWREN, RSTRAMARSTRAM, RSTRAMB, CASCADEINA, CASCADEINB,
  input REGCEAREGCE, REGCEB, RSTREGARSTREG, RSTREGB, output CASCADEOUTA, CASCADEOUTB,
  input [{11 + size // 8}:0] ADDRARDADDR, ADDRBWRADDR,
  input {parity} WEA, input [{size // 4 - 1}:0] WEBWE,
  input {data} DIADI, DIBDI, input {parity} DIPADIP, DIPBDIP,
  output {data} DOADO, DOBDO, output {parity} DOPADOP, DOPBDOP
);
  parameter RAM_MODE = "TDP";
  {_contents("bits", "INIT", 4 * size)}{_contents("parity", "INITP", size // 2)}
  {_port("A", size)}{_port("B", size)}{_behaviour("A", "B", size)}{_behaviour("B", "A", size)}
  initial if (DOA_REG || DOB_REG) begin
    $display("{name}: output registers are not modelled");
    $finish;
  end
  assign CASCADEOUTA = read_A[0], CASCADEOUTB = read_B[0];
  assign DOADO = from_below_A ? CASCADEINA : read_A, DOPADOP = read_parity_A;
  assign DOBDO = READS_A > {size} ? read_A >> {size} : from_below_B ? CASCADEINB : read_B;
  assign DOPBDOP = READS_A > {size} ? read_parity_A >> {size // 8} : read_parity_B;
endmodule
"""


XC7_BLOCK_RAMS = _ram("RAMB18E1", 16) + _ram("RAMB36E1", 32)
