// A 3-bit adder whose slices are a module of their own, for tests of designs in several files.

export const ADDER = `module add3 (input [2:0] a, b, output [3:0] y);
  wire c1 = a[0] & b[0], c2;
  assign y[0] = a[0] ^ b[0];
  slice s1 (a[1], b[1], c1, y[1], c2);
  slice s2 (a[2], b[2], c2, y[2], y[3]);
endmodule
`;

export const SLICE = `module slice (input a, b, cin, output sum, cout);
  wire half = a ^ b;
  assign sum = half ^ cin;
  assign cout = (a & b) | (half & cin);
endmodule
`;

/** It passes no carry on. */
export const BROKEN_SLICE = SLICE.replace(" | (half & cin)", "");

/** Either module could be the top. */
export const TWO_TOPS = `module one (input a, output y);
  assign y = ~a;
endmodule
module other (input [1:0] a, b, output [1:0] y);
  assign y = a & b;
endmodule
`;
