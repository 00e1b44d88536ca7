// Exercise 2: eight shifts of the LFSR at once, with no register.
// crc_out is what the LFSR would hold after data, top bit first, had it held crc_in.
module byte_step (
    input      [15:0] crc_in,
    input      [ 7:0] data,
    output reg [15:0] crc_out
);
  localparam [15:0] POLY = 16'h1021;
  integer i;

  always @* begin
    crc_out = crc_in;
    // To do: shift crc_out once for each bit of data. Synthesis unrolls a for loop.
  end
endmodule
