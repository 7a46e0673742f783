// A template counts only once each of its three stages is proved on the graph that was built.
import type { Adder } from "../../../common/arithmetic/multipliers";
import { addsUp, localTables, tableTerms } from "../engines/algebra/local-function";
import { Polynomial } from "../engines/algebra/polynomial";
import { fraig } from "../engines/sat/fraig";
import { add } from "../netlist/bit-vectors";
import { FALSE, type Literal, type XagData } from "../netlist/xag";
import type { Job } from "../runtime/job";
import type { Row } from "./builder";
import { adderTemplate, finishedColumns, type MultiplierTemplate } from "./template";

const ADDER_CONFLICTS = 100_000;

/** Whether the outputs are a × b. False also if the job stops first. */
export function proveTemplate(template: MultiplierTemplate, job: Job): boolean {
  return productsMultiply(template) && treeKeepsSum(template) && finalAdderAdds(template, job);
}

/** As polynomials in the inputs, the partial products add up to a × b. */
function productsMultiply({
  builder: { graph },
  products,
  widths,
  outputs,
}: MultiplierTemplate): boolean {
  const difference = new Polynomial(outputs.length);
  for (const row of products) {
    for (const [column, bit] of row.entries()) {
      if (bit === FALSE) continue;
      const support = inputsUnder(graph, bit);
      const tables = localTables(graph, support, [bit]);
      if (!tables) return false;
      for (const { variables, coefficient } of tableTerms(tables[0], support))
        difference.add(variables, coefficient << BigInt(column));
    }
  }
  for (let i = 0; i < widths[0]; i++)
    for (let j = 0; j < widths[1]; j++)
      difference.add([i + 1, widths[0] + j + 1], -1n << BigInt(i + j));
  return difference.size === 0;
}

function inputsUnder(graph: XagData, root: Literal): number[] {
  const nodes = new Set([root >> 1]);
  for (const node of nodes)
    if (node > graph.inputCount) nodes.add(graph.left[node] >> 1).add(graph.right[node] >> 1);
  return [...nodes].filter((node) => node > 0 && node <= graph.inputCount).sort((a, b) => a - b);
}

/** Each cell keeps the weighted sum, and together the cells lead from the products to the addends. */
function treeKeepsSum({ builder, products, addends, outputs }: MultiplierTemplate): boolean {
  const difference = new Polynomial(outputs.length);
  const count = (literal: Literal, weight: bigint): void => difference.addLiteral(literal, weight);
  const countRows = (rows: Row[], sign: bigint): void =>
    rows.forEach((row) => row.forEach((bit, i) => bit !== FALSE && count(bit, sign << BigInt(i))));
  countRows(products, 1n);
  countRows(addends, -1n);
  for (const cell of builder.cells) {
    if (!addsUp(builder.graph, cell)) return false;
    const weight = 1n << BigInt(cell.column);
    for (const input of cell.inputs) count(input, -weight);
    count(cell.sum, weight);
    count(cell.carry, 2n * weight);
  }
  return difference.size === 0;
}

/** The outputs are, gate for gate, an adder over the addends that is proved on free inputs. */
function finalAdderAdds(
  { builder, addends, adder, outputs }: MultiplierTemplate,
  job: Job,
): boolean {
  const low = finishedColumns(addends);
  const [x, y] = addends.map((row) => row.slice(low));
  const alone = adderTemplate(x.length, adder);
  const sum = builder.graph.import(alone.builder.graph, [...x, ...y], alone.outputs.slice(0, -1));
  const expected = [...addends[0].slice(0, low), ...sum];
  return expected.join() === outputs.join() && proveAdder(x.length, adder, job);
}

/** Sweeps the adder against the definition of addition, carry out included. */
export function proveAdder(width: number, adder: Adder, job: Job): boolean {
  const { builder, outputs } = adderTemplate(width, adder);
  const { graph } = builder;
  const inputs = graph.inputs();
  const sum = add(graph, [...inputs.slice(0, width), FALSE], inputs.slice(width));
  const { roots } = fraig(graph, [...outputs, ...sum], ADDER_CONFLICTS, job);
  return sum.every((_, bit) => roots[bit] === roots[sum.length + bit]);
}
