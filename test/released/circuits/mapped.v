// A 5-bit adder of library cells.
// inexact: library cells.lib
module mapped (input [4:0] a, b, output [5:0] s);
  wire g0, g1, g2, g3, g4, c1, c2, c3, c4, h1, h2, h3, h4, t1, t2, t3, t4;
  xor2 u0 (.A(a[0]), .B(b[0]), .Y(s[0]));
  nand2 u1 (.A(a[0]), .B(b[0]), .Y(g0));
  inv u2 (.A(g0), .Y(c1));
  xor2 u3 (.A(a[1]), .B(b[1]), .Y(h1));
  xor2 u4 (.A(h1), .B(c1), .Y(s[1]));
  nand2 u5 (.A(a[1]), .B(b[1]), .Y(g1));
  nand2 u6 (.A(h1), .B(c1), .Y(t1));
  nand2 u7 (.A(g1), .B(t1), .Y(c2));
  xor2 u8 (.A(a[2]), .B(b[2]), .Y(h2));
  xor2 u9 (.A(h2), .B(c2), .Y(s[2]));
  nand2 u10 (.A(a[2]), .B(b[2]), .Y(g2));
  nand2 u11 (.A(h2), .B(c2), .Y(t2));
  nand2 u12 (.A(g2), .B(t2), .Y(c3));
  xor2 u13 (.A(a[3]), .B(b[3]), .Y(h3));
  xor2 u14 (.A(h3), .B(c3), .Y(s[3]));
  nand2 u15 (.A(a[3]), .B(b[3]), .Y(g3));
  nand2 u16 (.A(h3), .B(c3), .Y(t3));
  nand2 u17 (.A(g3), .B(t3), .Y(c4));
  xor2 u18 (.A(a[4]), .B(b[4]), .Y(h4));
  xor2 u19 (.A(h4), .B(c4), .Y(s[4]));
  nand2 u20 (.A(a[4]), .B(b[4]), .Y(g4));
  nand2 u21 (.A(h4), .B(c4), .Y(t4));
  nand2 u22 (.A(g4), .B(t4), .Y(s[5]));
endmodule
