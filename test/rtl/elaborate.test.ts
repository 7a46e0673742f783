// Behavioural Verilog through the bundled Yosys. One file, since each thread must compile Yosys anew.
import assert from "node:assert/strict";
import path from "node:path";
import { describePlace } from "../../server/src/formats/diagnostics";
import { elaborate } from "../../server/src/load/elaborate";
import { readGates } from "../../server/src/load/open";
import { type ReadOptions, type ReadResult, soundCircuit } from "../../server/src/load/read";
import { runYosys } from "../../server/src/load/rtl/yosys";
import type { Netlist } from "../../server/src/netlist/netlist";
import { Cancelled } from "../../server/src/runtime/errors";
import { Job } from "../../server/src/runtime/job";
import { outputsOf } from "../support/circuits";
import { scratch } from "../support/tools";

const reading = (text: string, options: ReadOptions = {}, file = "a b;/top.sv"): ReadResult =>
  elaborate({ path: file, text }, options);

/** Each diagnostic as its code and the text that it marks. */
const marks = ({ diagnostics }: ReadResult): string[] =>
  diagnostics.map(({ code, source, start, end }) => `${code} ${source.text.slice(start, end)}`);

/** The value of each output port, given that of the one input port. */
function simulate(netlist: Netlist, a: number): Record<string, number> {
  const values = outputsOf(netlist, a);
  const outputs = netlist.ports.filter(({ direction }) => direction === "output");
  const valueOf = (bits: number[]): number =>
    bits.reduce((sum, bit, at) => sum + (values[bit] << at), 0);
  return Object.fromEntries(outputs.map(({ name, bits }) => [name, valueOf(bits)]));
}

/** Checks a design with the one input `a` on all its values. */
function checkFunction(result: ReadResult, wanted: (a: number) => Record<string, number>): void {
  const { netlist } = soundCircuit(result);
  for (let a = 0; a < 2 ** netlist.ports[0].bits.length; a++)
    assert.deepEqual(simulate(netlist, a), wanted(a), `a = ${a}`);
}

describe("RTL", () => {
  it("has packages, structs, enums, packed arrays and interfaces", () => {
    const result = reading(`
      package kinds;
        typedef enum logic {ADD, SUB} op_t;
        typedef struct packed {op_t op; logic [1:0][1:0] pair;} job_t;
      endpackage
      interface link; kinds::job_t job; logic [2:0] y; modport unit (input job, output y); endinterface
      module alu import kinds::*; (link.unit l);
        assign l.y = l.job.op == SUB ? l.job.pair[1] - l.job.pair[0] : l.job.pair[1] + l.job.pair[0];
      endmodule
      module top (input kinds::job_t a, output logic [2:0] y);
        link l ();
        alu u (l);
        assign {l.job, y} = {a, l.y};
      endmodule`);
    checkFunction(result, (a) => ({ y: (((a >> 2) & 3) + (a >> 4 ? -1 : 1) * (a & 3)) & 7 }));
  });

  it("keeps the order, ranges, signs and names of ports, and the parameters in use", () => {
    const { source } = soundCircuit(
      reading(
        `module top #(parameter W = 2, parameter [1:0] M = 19, localparam L = 1) (
           input logic signed [1:W] z, input [0:0] \\é , output int k, output [2:-1] y);
           assign y = z + \\é , k = M;
         endmodule`,
        { flags: { parameter: ["W=3"] } },
      ),
    );
    const header = source.text.slice(0, source.text.indexOf(";")).replace(/\s+/g, " ");
    assert.equal(
      header,
      "module top #(parameter W = 3, parameter [1:0] M = 2'b11) ( input signed [1:3] z, input [0:0] \\é , output signed [31:0] k, output [2:-1] y )",
    );
    assert.match(source.text, /if \(W !== 3\)/);
  });

  it("means what it does in a simulator, whatever synthesis is promised", () => {
    const result = reading(`
      module mask #(parameter [3:0] M = 0) (input [3:0] a, output [3:0] y); assign y = a & M; endmodule
      module top (input [3:0] a, output reg full, first, label, output [3:0] masked, output floating);
        always @* begin
          full = 1;
          (* full_case *) case (a[1:0]) 1: full = a[2]; 2: full = a[3]; endcase // synopsys full_case
        end
        always_comb begin
          first = 0;
          unique casez (a[1:0]) 2'b1?: first = a[2]; 2'b?1: first = a[3]; endcase
        end
        always @* case (a) 4'b111x: label = 0; -2'sd1: label = 1; default: label = 0; endcase
        mask #(.M(~2'b01)) u (a, masked);
        assign floating = a[0] !== 1'bz & a[1];
      endmodule`);
    const bit = (a: number, at: number): number => (a >> at) & 1;
    checkFunction(result, (a) => ({
      full: [1, bit(a, 2), bit(a, 3), 1][a & 3],
      first: [0, bit(a, 3), bit(a, 2), bit(a, 2)][a & 3],
      label: Number(a === 15),
      masked: a & 14,
      floating: bit(a, 1),
    }));
    assert.deepEqual(marks(result), ["unknown-value !=="]);
  });

  it("has powers, and divides at the width of its values", () => {
    const result = reading(`
      module top (input signed [3:0] a, output [7:0] cube, power, minus, rest, output one);
        assign cube = a ** 3, power = a[3:2] ** a[1:0], minus = a / -1, rest = a % 3, one = $onehot(a);
      endmodule`);
    checkFunction(result, (bits) => {
      const a = bits > 7 ? bits - 16 : bits;
      const one = Number([1, 2, 4, 8].includes(bits));
      const power = (bits >> 2) ** (bits & 3);
      return { cube: (a ** 3) & 255, power, minus: -a & 255, rest: (a % 3) & 255, one };
    });
  });

  it("has pulled nets, primitives of the user's, bare overrides and old names", () => {
    const text = `
      primitive pick (out, s, low, high);
        output out; input s, low, high;
        table 0 0 ? : 0; 0 1 ? : 1; 1 ? 0 : 0; 1 ? 1 : 1; endtable
      endprimitive
      module invert (a, y); parameter N = 1; input [N-1:0] a; output [N-1:0] y; assign y = ~a; endmodule
      module top (input [2:0] a, output bit, output [2:0] y);
        tri1 high; supply0 low;
        wire unused = a[0] ? a[1] : 1'bz;
        pick #1 (bit, a[2], a[0] & high, a[1] | low);
        invert #3 u (a, y);
      endmodule`;
    checkFunction(reading(text, {}, "top.v"), (a) => ({ bit: (a >> (a >> 2)) & 1, y: 7 - a }));
  });

  it("keeps start values beside resets, and shares a loop's variable between blocks", () => {
    const registers = (more: string): string[] => {
      const { netlist } = soundCircuit(
        reading(`
          module top (input clk, rst, set, input [1:0] d, output reg [1:0] p, output reg q = 1, r = 0);
            integer i;
            initial for (i = 0; i < 2; i = i + 1) p[i] <= i;
            always @(negedge clk) for (i = 0; i < 2; i = i + 1) p[i] <= d[1 - i];
            always @(posedge clk or negedge rst) if (!rst) q <= 0; else q <= d[0];
            ${more}
          endmodule`),
      );
      const pins = ({ inputs }: Netlist["boxes"][0]): string =>
        inputs.map(({ name }) => name).join("");
      return netlist.boxes
        .map(
          (box) => `${netlist.names[box.outputs[0].net + 1]} ${box.kind} ${pins(box)} ${box.init}`,
        )
        .sort();
    };
    const common = ["p[0] fe DC 0", "p[1] fe DC 1", "q re DCR 1"];
    assert.deepEqual(registers("always_latch if (clk) r = d[1];"), [...common, "r ah DC 0"]);
    // Only read_verilog takes a register with two asynchronous pins.
    const both = `always @(posedge clk, posedge rst, posedge set)
      if (rst) r <= 0; else if (set) r <= 1; else r <= d[1];`;
    assert.deepEqual(registers(both), [...common, "r re DCSR 0"]);
  });

  it("resets a bit that no clock sets, and writes no memory outside its range", () => {
    const { netlist } = soundCircuit(
      reading(`
        module top (input clk, rst, input signed [1:0] at, output reg [1:0] p = 2, output last);
          reg m [0:3];
          initial m[3] = 0;
          always @(posedge clk or posedge rst) if (rst) p <= 0; else p[0] <= at[0];
          always @(posedge clk) m[at] <= 1;
          assign last = m[3];
        endmodule`),
    );
    const names = netlist.boxes.map(({ outputs }) => netlist.names[outputs[0].net + 1]);
    assert.deepEqual(names.toSorted(), ["last", "p[0]", "p[1]"]);
    const [next] = netlist.boxes[names.indexOf("last")].inputs;
    assert.equal(outputsOf(netlist, 0b1100)[next.net], 0);
  });

  it("keeps the parameters of black boxes, and uses those of cells", () => {
    const { netlist } = soundCircuit(
      reading(`
        (* blackbox *) module ram #(parameter W = 1, K = 0, NAME = "", parameter real T = 1)
          (input [W-1:0] i, output [W-1:0] o); endmodule
        module top (input [1:0] a, output [1:0] y, output z);
          ram #(.W(2), .K(-1), .NAME("on"), .T(2.5)) u (.i(a + 2'd1), .o(y));
          LUT2 #(.INIT(4'h2)) lut (.I0(a[0]), .I1(a[1]), .O(z));
        endmodule`),
    );
    assert.deepEqual(
      netlist.boxes.map(({ parameters }) => parameters),
      [{ K: "-1", NAME: '"on"', T: "2.5", W: "2" }],
    );
    assert.deepEqual(
      [0, 1, 2, 3].map((a) => simulate(netlist, a).z),
      [0, 1, 0, 0],
    );
  });

  it("finds data files, counts them as inputs, and tells of a short or missing one", () => {
    const file = scratch({ "near.hex": "1 2 // two\n@3 f\n", "data/far.bin": "01 10\n" });
    const text = `module top #(parameter FAR = "far.bin") (input [1:0] a, output [3:0] y, output [1:0] z);
        reg [3:0] near [0:3]; reg [1:0] far [1:0];
        initial begin $readmemh("near.hex", near); $readmemb(FAR, far); end
        assign y = near[a], z = far[a[0]];
      endmodule`;
    const result = reading(text, { flags: { include: [file("data")] } }, file("top.v"));
    const { netlist } = soundCircuit(result);
    assert.deepEqual(
      [0, 1, 3].map((a) => simulate(netlist, a)),
      [
        { y: 1, z: 1 },
        { y: 2, z: 2 },
        { y: 15, z: 2 },
      ],
    );
    assert.deepEqual(marks(result), ["unknown-value near"]);
    assert.deepEqual(result.inputs?.map((input) => path.basename(input.path)).sort(), [
      "far.bin",
      "near.hex",
    ]);
    assert.deepEqual(marks(reading(text, {}, file("top.v"))), ["missing-file FAR"]);
    const zeroed = `module top (input a, output [1:0] y);
        bit [1:0] rom [4]; initial $readmemb("data/far.bin", rom); assign y = rom[{a, a}];
      endmodule`;
    assert.deepEqual(marks(reading(zeroed, {}, file("rtl/top.sv"))), [
      'unknown-value "data/far.bin"',
    ]);
  });

  it("warns of each x that reaches an output, and of no other", () => {
    const result = reading(`
      module top (input [1:0] a, output reg chosen, safe, output picked, output reg stale);
        wire [2:0] three = {a, 1'b1};
        always @* case (a) 0: chosen = 1; default: chosen = 1'bx; endcase
        always @* begin safe = 0; if (a < 3) safe = three[a]; end
        assign picked = three[~a];
        always @(a[0]) stale = a[0] & three[2];
      endmodule`);
    assert.deepEqual(result.diagnostics.map((one) => `${describePlace(one)} ${one.code}`).sort(), [
      "a b;/top.sv:4:61 unknown-value",
      "a b;/top.sv:6:25 unknown-value",
      "a b;/top.sv:7:16 simulation-mismatch",
    ]);
  });
});

describe("RTL that cannot be read", () => {
  const inTop = (body: string, before = ""): string =>
    `${before} module top (input clk, input [1:0] a, output logic [1:0] y); ${body} endmodule`;
  const doubling = Array.from(
    { length: 30 },
    (_, level) => `module m${level + 1}; m${level} a (), b (); endmodule`,
  );
  const cases: [text: string, mark: string, message: RegExp][] = [
    [inTop("assign y = clk ? a : 2'bz;"), "unsupported 2'bz", /three-state/],
    [
      inTop("wire w; bufif1 (w, clk, clk); assign y = {w, w};"),
      "unsupported bufif1",
      /three-state/,
    ],
    [
      inTop("wire w; assign w = clk; assign w = 0; assign y = w;"),
      "multiple-drivers w",
      /more than one/,
    ],
    [inTop("wire [1:0] lost; assign y = lost;"), "undriven-net lost", /no driver/],
    [inTop("assign y = a + * 1;"), "elaboration *", /^Expected expression/],
    [inTop("assign y = a + b;"), "undeclared-net b", /not declared/],
    [inTop("always @* fork y = a; join"), "unsupported y", /^A fork/],
    [inTop("initial begin y = 0; #5 y = 1; end"), "unsupported #", /no start value/],
    [inTop("assign y = a + y;"), "combinational-loop a", /loop/],
    [
      inTop(
        "wide u (a + a, y);",
        "module wide (input [2:0] i, output [1:0] o); assign o = i[2:1]; endmodule",
      ),
      "wrong-pins a",
      /different ways/,
    ],
    [
      "module top (.p({a, b}), y); input a, b; output y; assign y = a & b; endmodule",
      "unsupported .",
      /Port expressions/,
    ],
    [
      "interface bus; logic a; endinterface module top (bus b, output y); assign y = b.a; endmodule",
      "unsupported b",
      /interface port/,
    ],
    [
      inTop("m30 u ();", `module m0; wire w = 1; endmodule ${doubling.join(" ")}`),
      "limit-exceeded top",
      /more instances/,
    ],
    [inTop("for (genvar i = 0; i >= 0; i++) begin end"), "limit-exceeded for", /does not end/],
    [
      inTop("always @* begin y = 0; while (y != a) y++; end"),
      "limit-exceeded while",
      /depends on a signal/,
    ],
    [
      inTop("one u [100000000:0] ();", "module one; wire w = 1; endmodule"),
      "limit-exceeded [",
      /instances/,
    ],
    [
      inTop(
        "reg [1:0] m [0:1<<24]; reg [23:0] at; always @(posedge clk) begin at <= at + a; m[at] <= a; y <= m[~at]; end",
      ),
      "limit-exceeded m",
      /The memory 'm'/,
    ],
  ];
  for (const [text, mark, message] of cases) {
    it(`is refused as ${mark}`, () => {
      const result = reading(text);
      assert.deepEqual(marks(result), [mark]);
      assert.match(result.diagnostics[0].message, message);
    });
  }

  it("is refused before mapping if it has more gates than the command can take", () => {
    const stages: string[] = [];
    const text = "module top (input [15:0] a, b, output [31:0] y); assign y = a * b; endmodule";
    const { diagnostics } = elaborate({ path: "top.v", text }, { mostGates: 500 }, (stage) =>
      stages.push(stage),
    );
    assert.match(diagnostics[0].message, /product needs at least 1,024 gates.* limit of 500/);
    assert.deepEqual(stages, ["reading", "simplifying"]);
  });

  it("ends Yosys at the limit on its memory", () => {
    const text = "module top (input [255:0] a, b, output [511:0] y); assign y = a * b; endmodule";
    const files = { open: (): Buffer => Buffer.from(text), closed: (): void => {} };
    assert.equal(
      runYosys("read_verilog top.v; alumacc; maccmap; simplemap; techmap", files, 18 << 20).ending,
      "memory",
    );
  });

  it("can be cancelled while Yosys runs", async () => {
    const text = "module top (input [99:0] a, b, output [199:0] y); assign y = a * b; endmodule";
    const stages: string[] = [];
    const job = new Job(() => stages.length > 0);
    const reading = readGates({ path: "top.v", text }, {}, job, (stage) => stages.push(stage));
    await assert.rejects(reading, Cancelled);
    assert.equal(stages[0], "Elaborating");
  });
});
