module adder4 (input [3:0] a, b, output [4:0] s);
  wire c1, c2, c3;
  assign s[0] = a[0] ^ b[0];
  assign c1 = a[0] & b[0];
  assign s[1] = a[1] ^ b[1] ^ c1;
  assign c2 = a[1] & b[1] | (a[1] ^ b[1]) & c1;
  assign s[2] = a[2] ^ b[2] ^ c2;
  assign c3 = a[2] & b[2] | (a[2] ^ b[2]) & c2;
  assign s[3] = a[3] ^ b[3] ^ c3;
  assign s[4] = a[3] & b[3] | (a[3] ^ b[3]) & c3;
endmodule
