// Large clocked designs, of any size.

/** A low-pass filter's coefficients: a windowed sinc, in 16 bits. */
function coefficients(taps) {
  return Array.from({ length: taps }, (_, tap) => {
    const from = tap - (taps - 1) / 2;
    const turn = (Math.PI * from * 12.8) / taps;
    const window = 0.54 + 0.46 * Math.cos((2 * Math.PI * from) / (taps - 1));
    return Math.round((32767 * window * Math.sin(turn)) / turn);
  });
}

const sumWidth = (taps) => 32 + Math.ceil(Math.log2(taps));

/** In direct form, with coefficients that are loaded through a port. */
export const programmableFilter = (taps) => `module filter #(
  parameter TAPS = ${taps},
  parameter SUM = ${sumWidth(taps)}
) (
  input clk, rst, en, load,
  input signed [15:0] x,
  output reg signed [SUM-1:0] y
);
  reg signed [15:0] line [0:TAPS-1];
  reg signed [15:0] coefficient [0:TAPS-1];
  reg signed [SUM-1:0] sum;
  integer i, j;
  always @* begin
    sum = 0;
    for (j = 0; j < TAPS; j = j + 1) sum = sum + line[j] * coefficient[j];
  end
  always @(posedge clk) begin
    if (load) begin
      coefficient[0] <= x;
      for (i = 1; i < TAPS; i = i + 1) coefficient[i] <= coefficient[i-1];
    end
    if (rst) begin
      for (i = 0; i < TAPS; i = i + 1) line[i] <= 0;
      y <= 0;
    end else if (en) begin
      line[0] <= x;
      for (i = 1; i < TAPS; i = i + 1) line[i] <= line[i-1];
      y <= sum;
    end
  end
endmodule
`;

/** In transposed form, with its coefficients in the text. Its word is as wide as they need. */
export function fixedFilter(taps) {
  const all = coefficients(taps);
  const width = 16 + Math.ceil(Math.log2(all.reduce((sum, one) => sum + Math.abs(one), 1)));
  const literal = (value) => `${value < 0 ? "-" : ""}16'sd${Math.abs(value)}`;
  const stages = all.map(
    (value, tap) =>
      `      s${tap} <= ${tap + 1 < taps ? `s${tap + 1} + ` : ""}x * ${literal(value)};`,
  );
  return `module filter (
  input clk, rst,
  input signed [15:0] x,
  output signed [${width - 1}:0] y
);
${all.map((_, tap) => `  reg signed [${width - 1}:0] s${tap};`).join("\n")}
  assign y = s0;
  always @(posedge clk)
    if (rst) begin
${all.map((_, tap) => `      s${tap} <= 0;`).join("\n")}
    end else begin
${stages.join("\n")}
    end
endmodule
`;
}

/** The weights stay in their cells. Samples move to the right, and partial sums move down. */
export const systolicArray = (size) => `module mac_cell #(parameter SUM = 19) (
  input clk, rst, load,
  input signed [7:0] x_in, w_in,
  input signed [SUM-1:0] sum_in,
  output reg signed [7:0] x, w,
  output reg signed [SUM-1:0] sum
);
  always @(posedge clk) begin
    if (load) w <= w_in;
    x <= x_in;
    sum <= rst ? 0 : sum_in + x_in * w;
  end
endmodule

module systolic #(parameter N = ${size}, parameter SUM = ${16 + Math.ceil(Math.log2(size))}) (
  input clk, rst, load,
  input [8*N-1:0] samples, weights,
  output [SUM*N-1:0] sums
);
  wire [7:0] x [0:N*(N+1)-1];
  wire [7:0] w [0:N*(N+1)-1];
  wire [SUM-1:0] s [0:N*(N+1)-1];
  genvar r, c;
  generate
    for (r = 0; r < N; r = r + 1) begin : row
      assign x[r*(N+1)] = samples[8*r +: 8];
      assign w[r] = weights[8*r +: 8];
      assign s[r] = 0;
      assign sums[SUM*r +: SUM] = s[N*N + r];
      for (c = 0; c < N; c = c + 1) begin : column
        mac_cell #(SUM) mac (
          .clk(clk), .rst(rst), .load(load),
          .x_in(x[r*(N+1) + c]), .w_in(w[r*N + c]), .sum_in(s[r*N + c]),
          .x(x[r*(N+1) + c + 1]), .w(w[(r+1)*N + c]), .sum(s[(r+1)*N + c])
        );
      end
    end
  endgenerate
endmodule
`;

/** Each cell keeps its own sum of a row times a column, and the sums are then shifted out. */
export const accumulatingArray = (size) => `module mac_cell (
  input clk, clear, drain,
  input signed [7:0] a_in, b_in,
  input signed [21:0] sum_in,
  output reg signed [7:0] a, b,
  output reg signed [21:0] result
);
  reg signed [21:0] sum;
  always @(posedge clk) begin
    a <= a_in;
    b <= b_in;
    sum <= clear ? 22'sd0 : sum + a_in * b_in;
    if (clear) result <= sum;
    else if (drain) result <= sum_in;
  end
endmodule

module systolic #(parameter N = ${size}) (
  input clk, clear, drain,
  input [8*N-1:0] left, above,
  output [22*N-1:0] results
);
  wire [7:0] a [0:N*(N+1)-1];
  wire [7:0] b [0:N*(N+1)-1];
  wire [21:0] s [0:N*(N+1)-1];
  genvar r, c;
  generate
    for (r = 0; r < N; r = r + 1) begin : row
      assign a[r*(N+1)] = left[8*r +: 8];
      assign b[r] = above[8*r +: 8];
      assign s[r] = 0;
      assign results[22*r +: 22] = s[N*N + r];
      for (c = 0; c < N; c = c + 1) begin : column
        mac_cell mac (
          .clk(clk), .clear(clear), .drain(drain),
          .a_in(a[r*(N+1) + c]), .b_in(b[r*N + c]), .sum_in(s[r*N + c]),
          .a(a[r*(N+1) + c + 1]), .b(b[(r+1)*N + c]), .result(s[(r+1)*N + c])
        );
      end
    end
  endgenerate
endmodule
`;
