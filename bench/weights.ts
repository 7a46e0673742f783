import { isGate } from "../server/src/netlist/netlist";
import { Job } from "../server/src/runtime/job";
import { weightOf } from "../server/src/weights/interval";
import { computeWeights } from "../server/src/weights/weights";
import { netlistAt } from "../test/support/circuits";
import { corpus, inexact, scratch, yosys } from "../test/support/tools";
import { ratio, seconds, tableOf } from "./report";

const NARROW = [
  "bacs/adder8.blif",
  "bacs/abs_diff.blif",
  "bacs/mac.blif",
  "bacs/mult8.blif",
  "evoapprox/mul8u/mul8u_1JFF.v",
  "pairs/binsqrd/exact.blif",
];

/** The paper's function in another structure: one adder, then a squarer of its 9 bits. */
function squaredSum() {
  const file = scratch({
    "m.v":
      "module m (input [7:0] a, b, output [17:0] o); wire [8:0] s = a + b; assign o = s * s; endmodule",
  });
  yosys(`read_verilog ${file("m.v")}; techmap; opt -purge; write_blif ${file("m.blif")}`);
  return file("m.blif");
}

function tightness() {
  const row = tableOf(
    "Mean distance from exact",
    "Gates",
    "Sum",
    "PP-Mon",
    "PP-Int",
    "PP-Int within 2×",
    "PP-Int, T = 16",
  );
  for (const [name, file] of [
    ...NARROW.map((one) => [one, corpus(one)]),
    ["(a + b)², by Yosys", squaredSum()],
  ]) {
    const netlist = netlistAt(file);
    const gates = [...netlist.names.keys()].filter((node) => isGate(netlist, node));
    const weightsBy = (method, subgraphInputs = 10) => {
      const { intervals } = computeWeights(netlist, { method, subgraphInputs }, new Job());
      return gates.map((gate) => Number(weightOf(intervals, gate)));
    };
    const exact = weightsBy("exact");
    const distance = (bounds) =>
      Number(
        (bounds.reduce((sum, bound, i) => sum + bound - exact[i], 0) / gates.length).toPrecision(3),
      );
    const near = weightsBy("pp-int").filter((bound, i) => bound <= 2 * exact[i]).length;
    const distances = ["sum", "pp-mon", "pp-int"].map((method) => distance(weightsBy(method)));
    row(
      name,
      gates.length,
      ...distances,
      `${Math.round((100 * near) / gates.length)}%`,
      distance(weightsBy("pp-int", 16)),
    );
  }
}

export const weights = {
  needs: ["corpus", "yosys"],
  run() {
    tightness();
    console.log();
    const row = tableOf("`weights --method pp-int`, whole command", "Seconds", "Target", "Ratio");
    for (const [name, target] of [
      ["pairs/binsqrd/exact.blif", 1],
      ["epfl/multiplier.blif", 10],
    ]) {
      const time = seconds(() => inexact("weights", corpus(name), "--method", "pp-int"));
      row(name, time.toFixed(2), target, ratio(time, target));
    }
  },
};
