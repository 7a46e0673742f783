// SPDX-License-Identifier: MIT
// Copyright (c) 2026 The Inexact contributors
//
// A three-tap filter with programmable coefficients, a valid flag and a saturating output.
module filter #(
    parameter WIDTH = 10,
    parameter SHIFT = 5
) (
    input clk,
    input rst,
    input in_valid,
    input signed [WIDTH-1:0] x,
    input signed [WIDTH-1:0] c0,
    input signed [WIDTH-1:0] c1,
    input signed [WIDTH-1:0] c2,
    output reg out_valid,
    output reg signed [WIDTH+3:0] y
);
  localparam signed [2*WIDTH+1:0] MOST = (1 << (WIDTH + 3)) - 1;
  localparam signed [2*WIDTH+1:0] LEAST = -(1 << (WIDTH + 3));

  reg signed [WIDTH-1:0] x1, x2;
  reg signed [2*WIDTH+1:0] sum;
  reg sum_valid;
  wire signed [2*WIDTH+1:0] scaled = sum >>> SHIFT;

  always @(posedge clk) begin
    if (rst) begin
      x1 <= 0;
      x2 <= 0;
      sum <= 0;
      y <= 0;
      sum_valid <= 0;
      out_valid <= 0;
    end else begin
      if (in_valid) begin
        x1  <= x;
        x2  <= x1;
        sum <= c0 * x + c1 * x1 + c2 * x2;
      end
      // Saturate, so that a large sum does not wrap.
      if (scaled > MOST) y <= MOST[WIDTH+3:0];
      else if (scaled < LEAST) y <= LEAST[WIDTH+3:0];
      else y <= scaled[WIDTH+3:0];
      sum_valid <= in_valid;
      out_valid <= sum_valid;
    end
  end
endmodule
