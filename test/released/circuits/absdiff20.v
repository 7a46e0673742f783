// y = |a - b|, with too many inputs to try them all.
module absdiff20 (input [19:0] a, b, output [19:0] y);
  wire [19:0] d;
  wire [20:0] borrow;
  wire [19:0] lower;
  assign d = a ^ b ^ borrow[19:0];
  assign borrow = {~a & b | ~(a ^ b) & borrow[19:0], 1'b0};
  assign lower = {lower[18:0] | d[18:0], 1'b0};
  assign y = d ^ ({20{borrow[20]}} & lower);
endmodule
