// Exercise 4: a CRC-32 that is right for a message sent at full rate, and still has a fault.
// Its ports are those of exercise 3. It registers its inputs, so its latency is 2.
module planted_fault (
    input         clk,
    input         rst,
    input         start,
    input         valid,
    input  [ 7:0] data,
    output [31:0] value
);
  localparam [31:0] POLY = 32'hedb88320;  // reflected, since this LFSR shifts right
  localparam [31:0] INIT = 32'hffffffff;

  reg starting, taking;
  reg [7:0] held;
  reg [31:0] crc, next;
  wire [31:0] so_far = starting ? INIT : crc;
  integer i;

  always @* begin
    next = so_far;
    for (i = 0; i < 8; i = i + 1) next = (next >> 1) ^ (next[0] ^ held[i] ? POLY : 32'h0);
  end

  always @(posedge clk) begin
    starting <= start;
    taking <= valid;
    held <= data;
    crc <= taking ? next : so_far;
    if (rst) {starting, taking, crc} <= {2'b00, INIT};
  end

  assign value = ~crc;
endmodule
