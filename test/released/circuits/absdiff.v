// y = |a - b|, as a subtraction whose result is negated if it borrows.
module absdiff (input [5:0] a, b, output [5:0] y);
  wire [5:0] d;
  wire [6:1] borrow;
  wire [5:1] lower;
  assign d[0] = a[0] ^ b[0];
  assign borrow[1] = ~a[0] & b[0];
  assign d[1] = a[1] ^ b[1] ^ borrow[1];
  assign borrow[2] = ~a[1] & b[1] | ~(a[1] ^ b[1]) & borrow[1];
  assign d[2] = a[2] ^ b[2] ^ borrow[2];
  assign borrow[3] = ~a[2] & b[2] | ~(a[2] ^ b[2]) & borrow[2];
  assign d[3] = a[3] ^ b[3] ^ borrow[3];
  assign borrow[4] = ~a[3] & b[3] | ~(a[3] ^ b[3]) & borrow[3];
  assign d[4] = a[4] ^ b[4] ^ borrow[4];
  assign borrow[5] = ~a[4] & b[4] | ~(a[4] ^ b[4]) & borrow[4];
  assign d[5] = a[5] ^ b[5] ^ borrow[5];
  assign borrow[6] = ~a[5] & b[5] | ~(a[5] ^ b[5]) & borrow[5];
  assign y[0] = d[0];
  assign lower[1] = d[0];
  assign y[1] = d[1] ^ (borrow[6] & lower[1]);
  assign lower[2] = lower[1] | d[1];
  assign y[2] = d[2] ^ (borrow[6] & lower[2]);
  assign lower[3] = lower[2] | d[2];
  assign y[3] = d[3] ^ (borrow[6] & lower[3]);
  assign lower[4] = lower[3] | d[3];
  assign y[4] = d[4] ^ (borrow[6] & lower[4]);
  assign lower[5] = lower[4] | d[4];
  assign y[5] = d[5] ^ (borrow[6] & lower[5]);
endmodule
