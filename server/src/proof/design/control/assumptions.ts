// Refuses assumptions that no input sequence keeps, since any bound would follow from them.
import type { Condition, Design } from "../../../datapath/design";
import { CircuitSolver } from "../../../engines/sat/solver";
import { type Literal, Xag } from "../../../netlist/xag";
import { InputError, quote } from "../../../runtime/errors";
import type { Job } from "../../../runtime/job";
import { isLargeProduct, literalOf, type Machine, machineOf } from "./machine";

const MOST_PARTIAL_PRODUCTS = 300;
const [MOST_CYCLES, MOST_GATES, MOST_CONFLICTS] = [32, 100_000, 2000];

/** Throws an `InputError` if it is proved that every run breaks an assumption in its first cycles. */
export function checkAssumptions({ datapath, assumptions }: Design, job: Job): void {
  if (assumptions.length === 0) return;
  const nodes = assumptions.map(({ node }) => node);
  const machine = machineOf(datapath, nodes, (node) =>
    isLargeProduct(datapath.cells, node, MOST_PARTIAL_PRODUCTS),
  );
  const { graph, heldSoFar } = unrolled(
    machine,
    nodes.map((node) => literalOf(machine, node)),
  );
  const solver = new CircuitSolver(graph, job.counted());
  try {
    for (const [cycle, held] of heldSoFar.entries()) {
      const answerFor = (chosen: number[]): string =>
        solver.solve(
          chosen.map((position) => held[position]),
          MOST_CONFLICTS,
        );
      let culprits = [...held.keys()];
      const answer = answerFor(culprits);
      job.throwIfCancelled();
      if (answer === "unknown") return;
      if (answer === "satisfiable") continue;
      for (const position of held.keys()) {
        const others = culprits.filter((other) => other !== position);
        if (answerFor(others) === "unsatisfiable") culprits = others;
      }
      const named = culprits.map((position) => assumptions[position]);
      throw new InputError(refusalOf(named, cycle, heldSoFar.length > 1));
    }
  } finally {
    solver.dispose();
  }
}

/** For each cycle from the start, whether each literal has held up to it. An unknown start is free. */
function unrolled(machine: Machine, literals: Literal[]): { graph: Xag; heldSoFar: Literal[][] } {
  const { leaves } = machine;
  const nexts = leaves.map(({ next }) => next ?? 0);
  const affordable = Math.ceil(MOST_GATES / machine.graph.size);
  const hasState = leaves.some(({ next }) => next !== undefined);
  const cycles = hasState ? Math.min(Math.max(affordable, 2), MOST_CYCLES) : 1;
  const graph = new Xag(leaves.length * cycles);
  const heldSoFar: Literal[][] = [];
  let state = leaves.map(({ start }) => start);
  for (let cycle = 0; cycle < cycles; cycle++) {
    const inputs = state.map((known, leaf) => known ?? graph.input(cycle * leaves.length + leaf));
    const values = graph.import(machine.graph, inputs, [...nexts, ...literals]);
    state = leaves.map(({ next }, leaf) => (next === undefined ? undefined : values[leaf]));
    const now = values.slice(leaves.length);
    heldSoFar.push(now.map((one, at) => graph.and(one, heldSoFar[cycle - 1]?.[at] ?? 1)));
  }
  return { graph, heldSoFar };
}

function refusalOf(culprits: Condition[], cycles: number, hasState: boolean): string {
  const texts = culprits.map(({ text }) => quote(text));
  const last = texts.pop() as string;
  const isAlone = texts.length === 0;
  const what = isAlone
    ? `the assumption ${last}`
    : `the assumptions ${texts.join(", ")} and ${last} together`;
  const first = hasState ? " in the first cycle" : "";
  const when = cycles > 0 ? ` for more than ${cycles} ${cycles > 1 ? "cycles" : "cycle"}` : first;
  const remedy = `Correct or remove ${isAlone ? "it" : "one of them"}.`;
  return `No input meets ${what}${when}, so a bound would say nothing. ${remedy}`;
}
