import assert from "node:assert/strict";
import type { Design } from "../../../server/src/datapath/design";
import { simplify } from "../../../server/src/datapath/simplify";
import { Random } from "../../../server/src/engines/random";
import { trialsFrom } from "../../differential/trial";
import { designOf } from "../../support/designs";
import { itWith, output, scratch } from "../../support/tools";
import { findingsIn } from "./generated";
import { Stepper } from "./stepper";

const ICARUS = ["iverilog", "vvp"];
const STEPS = 50;

/** Only `read_verilog` reads a register with both a set and a reset. */
const FOR_READ_VERILOG = `
  wire set = a[2:0] == 1, clear = a[2:0] == 2;
  reg both = 0;
  always @(posedge clk or posedge set or posedge clear)
    if (clear) both <= 0; else if (set) both <= 1; else both <= b[0];`;

/**
 * Simulates a module of the inputs `clk`, `other` (a second clock), `a`, `b` and `c`, whose body
 * assigns `y`. Every bit that Icarus knows must be ours too.
 */
function assertAgrees(body: string, others = ""): Design {
  const text = `${others}
    module top (input clk, other, input [7:0] a, b, input signed [7:0] c, output [255:0] y);
    ${body}
    endmodule`;
  const random = new Random(1);
  const byte = (): number =>
    Math.floor(256 * random.fraction() ** (random.fraction() < 0.3 ? 6 : 1));
  const steps = Array.from({ length: STEPS }, () => ({
    values: { a: byte(), b: byte(), c: byte() },
    clocks: byte() < 128 ? ["clk"] : ["other", "clk"],
  }));
  const show = `#1 $display("%b", y);`;
  const lines = steps.map(({ values: { a, b, c }, clocks }) => {
    const pulses = clocks.map((name) => `${name} = 1; ${show} ${name} = 0; #1;`);
    return `{a, b, c} = {8'd${a}, 8'd${b}, 8'd${c}}; ${show} ${pulses.join(" ")}`;
  });
  const file = scratch({
    "bench.sv": `${text}
      module bench; reg clk = 0, other = 0; reg [7:0] a, b, c; wire [255:0] y;
      top unit (clk, other, a, b, c, y); initial begin #1; ${lines.join("\n")} end endmodule`,
  });
  output("iverilog", ["-g2012", "-gstrict-expr-width", "-o", file("bench"), file("bench.sv")]);
  const wanted = output("vvp", ["-n", file("bench")]).match(/^[01xz]{256}$/gm) ?? [];
  const design = designOf(text, { word: ["y"] });
  for (const one of [design, simplify(design).design]) {
    const stepper = new Stepper(one);
    const sample = (): string =>
      stepper.valueOf(one.outputs[0].node).toString(2).padStart(256, "0");
    const ours = steps.flatMap(({ values, clocks }) => {
      stepper.set(values);
      const samples = [sample()];
      for (const name of clocks) {
        stepper.clock(name, 1);
        samples.push(sample());
        stepper.clock(name, 0);
      }
      return samples;
    });
    assert.equal(ours.length, wanted.length);
    ours.forEach((line, step) =>
      assert.equal(
        line,
        wanted[step].replace(/[xz]/g, (_, at: number) => line[at]),
        `step ${step}`,
      ),
    );
  }
  assert.ok(new Set(wanted).size > 20);
  return design;
}

const BODIES = {
  operators: `
    wire signed [7:0] d = b;
    wire signed [3:0] e = a;
    wire [15:0] word = {a, b};
    wire [0:15] rising = {a, b};
    wire [11:0] left = c <<< a[3:0], right = c >>> b[3:0], logical = c >> b[2:0], fixed = c >>> 3;
    wire [9:0] quotient = c / d, rest = c % d, plain = a / b, cube = c ** 3, power = a ** b[1:0];
    wire [7:0] two = 2 ** a[3:0], masked = a & 8'h3c, gated = b & {8{a[0]}}, flipped = c ^ {8{c[7]}};
    wire [9:0] clamped = a | {8{b[1]}}, negated = -c, same = a ~^ c, packed_up = (a << 4) | b[3:0];
    assign y = {left, right, logical, fixed, quotient, rest, plain, cube, power, two, masked, gated,
      flipped, clamped, negated, same, packed_up, word[a[3:0] +: 3], word[e -: 3], rising[a[3:0] +: 2],
      word[b[4:0]], c < d, c <= b, c > e, a >= b, a == b, c != e, &a[1:0], |b, ^c, ~^a, !b, a && b, b || c};`,
  "choices and tables": `
    reg [7:0] chosen, table_word, first;
    reg [15:0] patched;
    always @* begin
      case (a[2:0]) 0: chosen = b; 1, 2: chosen = c; 5: chosen = b + c; default: chosen = 7; endcase
      casez (a) 8'b1???????: first = 1; 8'b?1??????: first = b; 8'b???1???1: first = c; default: first = 0; endcase
      case (b[3:0])
        0: table_word = 3; 1: table_word = 14; 2: table_word = 15; 3: table_word = 92; 4: table_word = 65;
        5: table_word = 35; 6: table_word = 89; 7: table_word = 79; 8: table_word = 32; 9: table_word = 38;
        default: table_word = 46;
      endcase
      patched = {a, b};
      patched[c[3:0]] = a[0];
      patched[4 * a[1:0] +: 4] = c[3:0];
    end
    assign y = {chosen, table_word, first, patched};`,
  memories: `
    reg [7:0] odd [3:12], down [5:0], rom [0:5], line [0:3];
    reg [15:0] lanes [0:3];
    integer i;
    initial for (i = 0; i < 6; i = i + 1) rom[i] = 37 * i;
    always @(posedge clk) begin
      odd[a[3:0]] <= b;
      if (c[0]) odd[b[3:0]] <= c;
      if (a[7]) down[c[2:0]] <= a + b;
      if (c[1]) lanes[a[1:0]][7:0] <= b;
      if (c[2]) lanes[b[1:0]][15:8] <= a;
      if (b[0]) begin
        line[0] <= a;
        for (i = 1; i < 4; i = i + 1) line[i] <= line[i-1];
      end
    end
    assign y = {odd[b[3:0]], odd[4], down[a[2:0]], rom[c[2:0]], rom[2], lanes[c[4:3]], line[3], line[a[2:0]]};`,
  "functions and chains": `
    function signed [9:0] mix(input signed [3:0] p, input [7:0] q);
      reg [9:0] t;
      begin t = p * 3; mix = t - q; end
    endfunction
    function [7:0] gap;
      input [7:0] p, q;
      gap = p > q ? p - q : q - p;
    endfunction
    wire [8:0] carry;
    assign carry = {(a & b) | ((a ^ b) & carry[7:0]), c[0]};
    reg [11:0] held = 0;
    always @(posedge clk) if (a[0]) held <= mix(c, gap(a, b + 8'd200));
    wire [15:0] wide = mix(a + b, 3)+mix(-2, c), unsigned_sum = mix(c, a) + b;
    assign y = {held, wide, unsigned_sum, carry, {gap(a, 1), gap(b, c)}};`,
  "two clocks and a latch": `
    reg [7:0] early = 1, late = 2, falling = 3, latched, cleared = 0;
    reg [7:0] shared [0:3];
    wire reset = b[2:0] == 0;
    always @(posedge clk) begin early <= early + a; shared[a[1:0]] <= b; end
    always @(posedge other) late <= early - shared[b[1:0]];
    always @(negedge clk) falling <= early ^ c;
    always @(posedge clk or posedge reset) if (reset) cleared <= 9; else if (c[0]) cleared <= cleared + 1;
    always @* if (other) latched = a;
    assign y = {early, late, falling, latched, cleared};`,
};

describe("a design of words", () => {
  for (const [name, body] of Object.entries(BODIES)) {
    itWith(ICARUS, `has the ${name} that Icarus simulates`, () => void assertAgrees(body));
    itWith(ICARUS, `has the same ${name} from Yosys's own front end`, () => {
      const design = assertAgrees(
        FOR_READ_VERILOG + body.replace("assign y = {", "assign y = {both, "),
      );
      assert.ok(design.pins.some((pin) => pin.name === "set of both"));
    });
  }

  itWith(ICARUS, "has a copy of a large function of gates at each call, at its own widths", () => {
    const steps = Array.from(
      { length: 20 },
      (_, at) => `t = {t[8:0], t[9]} ^ (t & {q, q[${at % 3}]} | ${at});`,
    );
    const mixing = (name: string, first: string): string => `
      function automatic signed [W+1:0] ${name}(input signed [W-1:0] p, input [2:0] q);
        reg [9:0] t;
        begin t = ${first}; ${steps.join(" ")} ${name} = t; end
      endfunction`;
    const module = `module part #(parameter W = 4) (input [7:0] a, b, output [15:0] x, y, z);
      ${mixing("own", "p")} ${mixing("open", "p ^ W")}
      assign x = own(a, b), y = own(-3, 5) + own(b, 2), z = open(a, 1);
    endmodule`;
    const { datapath } = assertAgrees(
      "part narrow (a, b, y[15:0], y[31:16], y[47:32]); part #(7) wide (b, c, y[63:48], y[79:64], y[95:80]); assign y[255:96] = 0;",
      module,
    );
    // Only `open`, which reads a parameter, is elaborated at its two calls.
    assert.equal(datapath.cells.filter(({ op }) => op === "site").length, 2 * (1 + 1 + 60));
    // A constant must be worked out by the front end itself.
    const constant = `localparam W = 5; ${mixing("own", "p")} localparam K = own(9, 3);`;
    assertAgrees(`${constant} assign y = {own(a, b), a + K};`);
  });

  itWith(ICARUS, "has the packed arrays that Icarus simulates", () => {
    assertAgrees(`
      logic [3:0][7:0] bank = 0;
      logic [7:0] below [-2:1];
      wire signed [31:0] index = $signed(c[1:0]);
      always_ff @(posedge clk) begin bank[a[1:0]] <= bank[b[1:0]] + c; below[index] <= a; end
      assign y = {bank, below[-1], below[int'($signed(b[1:0]))]};`);
  });

  itWith(ICARUS, "is what Icarus makes of generated Verilog", () => {
    const trials = trialsFrom(1, 24).filter(({ design }) => design.dialect.isBehavioural);
    assert.ok(trials.length > 3);
    assert.deepEqual(findingsIn(trials, scratch()()), []);
  });
});
