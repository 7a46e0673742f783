import assert from "node:assert/strict";
import { costOf } from "../../server/src/netlist/cost/area";
import { gateFunction, nameFunction } from "../../server/src/netlist/gate-function";
import { reachOf } from "../../server/src/netlist/gates";
import { netlistAt, netlistOf } from "../support/circuits";
import { corpus, itWith, judge } from "../support/tools";

const rowsOf = (table, count) => Array.from({ length: count }, (_, row) => (table >> row) & 1);

function functionOf(expression) {
  const netlist = netlistOf(
    `module m (input a, b, c, d, output y); assign y = ${expression}; endmodule`,
  );
  return gateFunction(netlist, netlist.outputs[0]);
}

describe("gates", () => {
  it("have a name for each of the 4 unary and 16 binary operators", () => {
    const unary = [0, 1, 2, 3].map((table) => nameFunction(rowsOf(table, 2), ["a"]).name);
    assert.deepEqual(unary, ["constant 0", "NOT", "buffer", "constant 1"]);
    const binary = Array.from({ length: 16 }, (_, table) =>
      nameFunction(rowsOf(table, 4), ["a", "b"]),
    );
    assert.equal(new Set(binary.map(({ name }) => name)).size, 16);
    binary.forEach(({ formula }, table) => {
      const script = formula
        .replaceAll("¬", "!")
        .replace("∧", "&")
        .replace("∨", "|")
        .replace("⊕", "^");
      const compute = new Function("a", "b", `return Number(${script})`);
      assert.deepEqual(
        [0, 1, 2, 3].map((row) => compute(row & 1, row >> 1)),
        rowsOf(table, 4),
        formula,
      );
    });
  });

  it("are named by what they compute, however they are written", () => {
    assert.equal(functionOf("(a & b) | (c & (a ^ b))").name, "majority");
    assert.deepEqual(functionOf("(a & ~c) | (b & c)"), { name: "MUX", formula: "c ? b : a" });
    assert.equal(functionOf("~a | ~b | ~c | ~d").name, "NAND");
  });

  it("are counted as in the source, without wires", () => {
    const netlist = netlistOf(`module m (input a, b, c, output x, y);
      wire t = a & b & c, w = t; assign x = w ^ a, y = (w | b) & (w | c); endmodule`);
    const { gates, depth } = costOf(netlist);
    assert.deepEqual({ gates, depth }, { gates: 3, depth: 2 });
    assert.deepEqual(reachOf(netlist, netlist.names.indexOf("w")), { fanout: 2, outputs: [0, 1] });
  });

  itWith(["judge"], "have an area within 6% of ABC's on optimised circuits", () => {
    for (const name of [
      "bacs/mult8.blif",
      "bacs/adder32.blif",
      "bacs/mult16.blif",
      "bacs/buttfly.blif",
    ]) {
      const ratio = costOf(netlistAt(corpus(name))).area / judge(corpus(name)).area;
      assert.ok(Math.abs(ratio - 1) < 0.06, `${name}: ${ratio}`);
    }
  });
});
