import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { areaOfCone, areaOfDesign, type DesignArea } from "../../server/src/datapath/area";
import { DatapathBuilder } from "../../server/src/datapath/builder";
import { compute } from "../../server/src/datapath/evaluate";
import { synthesise } from "../../server/src/datapath/synthesis/gates";
import { Random } from "../../server/src/engines/random";
import { loadDesign } from "../../server/src/load/datapath/load";
import { constantVector, numberFromBits } from "../../server/src/netlist/bit-vectors";
import { evaluate, Xag } from "../../server/src/netlist/xag";
import { itWith, SHARED } from "../support/tools";

const areaOf = (text: string): DesignArea =>
  areaOfDesign(loadDesign({ path: "m.v", text }, {}).design);

describe("the area of a whole design", () => {
  it("drops flip-flops that are constant or unread, also in a loop and behind an enable", () => {
    const { flipFlops } = areaOf(`
      module m (input clk, clear, en, input [3:0] a, output reg [7:0] sum, output [5:0] y);
        reg [7:0] first, second;
        always @(posedge clk) sum <= clear ? 8'd0 : sum + {a, 3'd0};
        always @(posedge clk) if (en) {first, second} <= {a + 4'd1, 4'b0110, first};
        assign y = second[5:0];
      endmodule`);
    assert.equal(flipFlops, 5 + 2 + 2);
  });

  it("keeps a flip-flop that starts at one value and is loaded with the other", () => {
    const text = (start: number): string => `
      module m (input clk, en, input [3:0] a, b, output [4:0] y);
        reg seen = ${start};
        always @(posedge clk) if (en) seen <= 1;
        assign y = a + b + seen;
      endmodule`;
    assert.deepEqual([areaOf(text(0)).flipFlops, areaOf(text(1)).flipFlops], [1, 0]);
  });

  it("counts a sign once, however often a pipeline repeats it", () => {
    const { flipFlops } = areaOf(`
      module m (input clk, rst, en, input signed [3:0] a, b, output reg signed [15:0] y);
        reg signed [15:0] product;
        always @(posedge clk or posedge rst)
          if (rst) {product, y} <= 0;
          else if (en) begin product <= a * b; y <= product; end
      endmodule`);
    assert.equal(flipFlops, 16);
  });

  it("counts the columns of a memory that vary, and counts them apart", () => {
    const [whole, half] = ["d", "{d[7:4], 4'd0}"].map((data) =>
      areaOf(`
        module m (input clk, we, input [3:0] at, input [7:0] d, e, output [8:0] y);
          reg [7:0] words [0:15];
          always @(posedge clk) if (we) words[at] <= ${data};
          assign y = words[at] + e;
        endmodule`),
    );
    assert.equal(whole.flipFlops, 0);
    assert.ok(whole.memoryArea > 128 * 7.978 && whole.area < 200);
    assert.ok(Math.abs(whole.memoryArea - 2 * half.memoryArea) < 0.1);
  });

  it("builds sums that compute what their cells do", () => {
    const random = new Random(1);
    for (let round = 0; round < 300; round++) {
      const builder = new DatapathBuilder();
      const inputs = Array.from({ length: 4 }, (_, at) => builder.input(`x${at}`, 4));
      const grow = (depth: number, width: number): number => {
        const own = 1 + random.below(round % 2 ? 12 : 32);
        const leaf = (): number =>
          random.below(5) ? inputs[random.below(4)] : builder.constant(BigInt(random.word()), own);
        const op = (["add", "sub", "mul"] as const)[random.below(3)];
        const node = depth
          ? builder.binary(op, grow(depth - 1, own), grow(depth - 1, own))
          : leaf();
        return builder.resize(node, width, random.below(2) === 0);
      };
      const sum = grow(3, 14);
      const roots = [sum, builder.add("less", 1, [sum, grow(1, 14)], { signed: round % 3 === 0 })];
      const { cells } = builder.datapath;
      const graph = new Xag(16);
      const leaves = new Map(
        inputs.map((node) => [node, graph.inputs().slice(4 * node, 4 * node + 4)]),
      );
      const bits = synthesise(graph, cells, [...cells.keys()], roots, leaves);
      const values = inputs.map(() => BigInt(random.below(16)));
      const pattern = values.flatMap((value) => constantVector(value, 4));
      for (const cell of cells.slice(4)) values.push(compute(cells, cell, (node) => values[node]));
      for (const [root, vector] of bits)
        assert.equal(numberFromBits(evaluate(graph, pattern, vector)), values[root]);
    }
  });

  it("prices a large design by samples, much as it would part by part", () => {
    const builder = new DatapathBuilder();
    const wide = (name: string): number => builder.resize(builder.input(name, 16), 32, false);
    const products = Array.from({ length: 80 }, (_, at) =>
      builder.binary("mul", wide(`a${at}`), wide(`b${at}`)),
    );
    const [one, all] = [[products[0]], products].map((roots) =>
      areaOfCone(builder.datapath, roots),
    );
    assert.ok(Math.abs(all / (80 * one) - 1) < 0.03, `${all} for 80 of ${one}`);
  });

  const designs = path.join(SHARED, "designs");
  itWith([designs], "is near the area that Yosys and ABC reach", () => {
    const read = (name: string): string => fs.readFileSync(path.join(designs, name), "utf8");
    const cases = JSON.parse(read("cases.json")) as Record<string, Record<string, number>>;
    for (const name of ["fir5", "pe", "satmul"]) {
      const { exactArea, baselineArea } = cases[name];
      assert.ok(Math.abs(areaOf(read(`${name}.v`)).area / exactArea - 1) < 0.15, name);
      assert.ok(Math.abs(areaOf(read(`baseline/${name}.v`)).area / baselineArea - 1) < 0.15, name);
    }
  });
});
