// A clocked design in two files, with a product in each and an accumulator after them.

/** With the line endings of Windows. */
export const PRODUCT = `// Kept as it is.\r
module product (input clk, input [4:0] a, b, output reg [9:0] p);\r
  always @(posedge clk) p <= a * b;\r
endmodule\r
`;

export const TOP = `module top (input clk, clear, input [4:0] a, b, c, output reg [15:0] total);
  wire [9:0] p;
  reg [9:0] q;
  product first (clk, a, b, p);
  always @(posedge clk) begin
    q <= a * c;
    total <= clear ? 0 : total + p + q;
  end
endmodule
`;
