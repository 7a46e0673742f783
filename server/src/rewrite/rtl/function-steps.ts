// The steps of an operator that its result needs.
import type { Formula, Operator, Step } from "../../allocate/operator";
import { coneOf, type Literal, type XagData } from "../../netlist/xag";

function literalsOf(formula: Formula): Literal[] {
  return Array.isArray(formula) ? formula : formula.of.flatMap(literalsOf);
}

function picked(formula: Formula, places: number[]): Formula {
  if (Array.isArray(formula)) return places.map((at) => formula[at]);
  return { op: formula.op, of: formula.of.map((part) => picked(part, places)) };
}

/** Each has only the places that a later step or the result reads, and that no earlier step gives. */
export function liveSteps({ graph, outputs, steps = byLevels(graph, outputs) }: Operator): Step[] {
  const isGiven = new Uint8Array(graph.size).fill(1, 0, graph.inputCount + 1);
  const fresh = steps.map((step) =>
    step.outputs.flatMap((literal, at) => {
      const isNew = !isGiven[literal >> 1];
      isGiven[literal >> 1] = 1;
      return isNew ? [at] : [];
    }),
  );
  const isRead = new Uint8Array(graph.size);
  const read = (literals: Literal[]): void => literals.forEach((one) => (isRead[one >> 1] = 1));
  read(outputs);
  const live: (Step | undefined)[] = [];
  for (let index = steps.length - 1; index >= 0; index--) {
    const step = steps[index];
    const places = fresh[index].filter((at) => isRead[step.outputs[at] >> 1]);
    if (places.length === 0) continue;
    if ("formula" in step) {
      const formula = picked(step.formula, places);
      live[index] = { ...step, formula, outputs: places.map((at) => step.outputs[at]) };
      read(literalsOf(formula));
    } else if ("op" in step) {
      live[index] = step;
      read([...step.left, ...step.right]);
    } else {
      const last = places[places.length - 1];
      const [generate, propagate] = [step.generate.slice(0, last), step.propagate.slice(0, last)];
      live[index] = { ...step, generate, propagate, outputs: step.outputs.slice(0, last + 1) };
      read([step.first, ...generate, ...propagate]);
    }
  }
  // A note passes to the first step that is left, and is said once.
  let [note, said]: (string | undefined)[] = [];
  return steps.flatMap((step, index) => {
    note = step.note ?? note;
    const own = live[index];
    if (!own) return [];
    const isNew = note !== said;
    said = note;
    return [{ ...own, note: isNew ? note : undefined }];
  });
}

/** For each level of logic, its ANDs as one step and its XORs as another. */
function byLevels(graph: XagData, outputs: Literal[]): Step[] {
  const { size, inputCount, left, right, isXor } = graph;
  const needed = coneOf(graph, outputs);
  const levels = new Int32Array(size);
  const rows: number[][] = [];
  for (let node = inputCount + 1; node < size; node++) {
    levels[node] = 1 + Math.max(levels[left[node] >> 1], levels[right[node] >> 1]);
    if (needed[node]) (rows[2 * levels[node] + isXor[node]] ??= []).push(node);
  }
  return rows.flatMap((nodes, row): Step => ({
    name: row % 2 ? "xors" : "ands",
    note: "These gates were found by search. Each line is one level of them.",
    formula: {
      op: row % 2 ? "^" : "&",
      of: [left, right].map((side) => nodes.map((node) => side[node])),
    },
    outputs: nodes.map((node) => 2 * node),
  }));
}
