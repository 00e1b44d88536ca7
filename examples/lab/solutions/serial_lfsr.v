// Exercise 1: CRC-16/IBM-3740, one message bit per cycle.
// Reset begins a message. On each cycle with valid, data is its next bit.
module serial_lfsr (
    input             clk,
    input             rst,
    input             valid,
    input             data,
    output reg [15:0] value
);
  localparam [15:0] POLY = 16'h1021;  // x^16 + x^12 + x^5 + 1, without its top term

  wire feedback = value[15] ^ data;
  wire [15:0] next = (value << 1) ^ (feedback ? POLY : 16'h0000);

  always @(posedge clk)
    if (rst) value <= 16'hffff;
    else if (valid) value <= next;
endmodule
