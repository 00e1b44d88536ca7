// CRC-16/MODBUS, a byte per cycle: a core such as you may already have.
module modbus_crc (
    input             clk,
    input             rst_n,
    input             clear,
    input             enable,
    input      [ 7:0] data_in,
    output reg [15:0] crc
);
  reg [15:0] next;
  integer i;

  always @* begin
    next = crc ^ {8'h00, data_in};
    for (i = 0; i < 8; i = i + 1) next = (next >> 1) ^ (next[0] ? 16'ha001 : 16'h0000);
  end

  always @(posedge clk)
    if (!rst_n || clear) crc <= 16'hffff;
    else if (enable) crc <= next;
endmodule
