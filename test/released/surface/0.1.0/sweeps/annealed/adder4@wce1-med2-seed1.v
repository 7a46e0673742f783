// inexact: reference ../adder4.v
// inexact: budget wce=1 med=2
// inexact: word s = s[0] s[1] s[2] s[3]
// inexact: keep s[4]
// inexact: probability a[*]=0.3
module adder4 (input [3:0] a, b, output [4:0] s);
  wire c1, c2, c3;
  wire ax_0, ax_1, ax_2, ax_3, ax_4, ax_5, ax_6, ax_7, ax_8;
  assign s[0] = 1'b1;
  assign c1 = a[0] & b[0];
  assign ax_0 = ~a[1] & ~b[1];
  assign s[1] = ~ax_0 & ~c2;
  assign ax_1 = a[1] & b[1];
  assign ax_2 = ~ax_0 & c1;
  assign c2 = ax_1 | ax_2;
  assign s[2] = a[2] ^ b[2] ^ c2;
  assign ax_3 = a[2] ^ b[2];
  assign ax_4 = a[2] & ~ax_3;
  assign ax_5 = ax_3 & c2;
  assign c3 = ax_4 | ax_5;
  assign ax_6 = a[3] ^ b[3];
  assign ax_7 = c3 & ax_6;
  assign ax_8 = ~c3 & ~ax_6;
  assign s[3] = ~ax_7 & ~ax_8;
  assign s[4] = a[3] & b[3] | (a[3] ^ b[3]) & c3;
endmodule
