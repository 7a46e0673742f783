import assert from "node:assert/strict";
import type { Operator } from "../../server/src/allocate/operator";
import { functionBody } from "../../server/src/rewrite/rtl/function-text";
import { OTHERS, resultOf, type Sample, SUMS } from "../support/operator-sites";
import { itWith, output, run, scratch } from "../support/tools";

const CASES = 24;

function moduleOf(name: string, operator: Operator): string {
  const operands = operator.operands.map((_, at) => `x${at}`);
  const ranges = operator.operands.map(({ width }) => `input [${width - 1}:0]`);
  const body = functionBody(operator, { result: "f", operands, local: (wanted) => wanted });
  const top = operator.outputs.length - 1;
  return [
    `module ${name} (${ranges.map((range, at) => `${range} p${at}`).join(", ")}, output [${top}:0] y);`,
    `function [${top}:0] f(${ranges.map((range, at) => `${range} ${operands[at]}`).join(", ")});`,
    ...[...body.declarations, "begin", ...body.statements, "end", "endfunction"],
    `assign y = f(${ranges.map((_, at) => `p${at}`).join(", ")});`,
    "endmodule\n",
  ].join("\n");
}

/** For each kind of site: no error, some, the most, some with fast adders, and bare gates. */
function operators(): { sample: Sample; operator: Operator }[] {
  return Object.values({ ...SUMS, ...OTHERS }).flatMap((make) => {
    const sample = make();
    const points = sample.curve.points();
    const middle = points[points.length >> 1];
    const fast = sample.curve.within({ error: middle.lemma.error, isFast: true }) ?? middle;
    const built = [points[0], middle, points[points.length - 1], fast].map((one) => one.operator());
    return [...built, { ...built[1], steps: undefined }].map((operator) => ({ sample, operator }));
  });
}

describe("the body of an operator's function", () => {
  let all: ReturnType<typeof operators> | undefined;
  const modules = (): string =>
    (all ??= operators()).map(({ operator }, at) => moduleOf(`m${at}`, operator)).join("");

  itWith(["iverilog", "vvp"], "computes in Icarus what its graph does", () => {
    const text = modules();
    const [nets, steps, expected]: string[][] = [[], [], []];
    all?.forEach(({ sample, operator }, at) => {
      const inputs = operator.operands.map((_, leaf) => `p${at}_${leaf}`);
      nets.push(
        ...operator.operands.map(({ width }, leaf) => `reg [${width - 1}:0] ${inputs[leaf]};`),
        `wire [${operator.outputs.length - 1}:0] y${at};`,
        `m${at} u${at} (${inputs.join(", ")}, y${at});`,
      );
      const cases = sample.cases();
      for (let step = 0; step < CASES; step++) {
        const { leaves } = cases[(step * 397) % cases.length];
        steps.push(
          ...leaves.map((value, leaf) => `${inputs[leaf]} = 64'd${value};`),
          `#1 $display("%0d", y${at});`,
        );
        expected.push(String(resultOf(operator, leaves)));
      }
    });
    const bench = ["module bench;", ...nets, "initial begin", ...steps, "end", "endmodule\n"];
    const at = scratch({ "all.v": text + bench.join("\n") });
    output("iverilog", ["-g2001", "-o", at("all"), at("all.v")]);
    assert.deepEqual(
      output("vvp", ["-n", at("all")])
        .trim()
        .split(/\r?\n/),
      expected,
    );
  });

  itWith(["verilator"], "gives Verilator nothing to warn of", () => {
    const at = scratch({ "all.v": modules() });
    const flags = ["--lint-only", "-Wall", "-Wno-DECLFILENAME", "-Wno-MULTITOP"];
    assert.equal(run("verilator", [...flags, at("all.v")]).stderr, "");
  });
});
