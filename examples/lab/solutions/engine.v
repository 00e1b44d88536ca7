// Exercise 3: a byte per cycle, with no gap between messages.
// start begins a message, on a cycle of its own or with the first valid byte.
module engine (
    input             clk,
    input             rst,
    input             start,
    input             valid,
    input      [ 7:0] data,
    output reg [15:0] value
);
  localparam [15:0] INIT = 16'hffff;

  wire [15:0] so_far = start ? INIT : value;
  wire [15:0] next;
  byte_step step (.crc_in(so_far), .data(data), .crc_out(next));

  always @(posedge clk)
    if (rst) value <= INIT;
    else value <= valid ? next : so_far;
endmodule
