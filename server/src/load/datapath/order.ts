// Puts each part after those that it reads. A vector that feeds its own higher bits, as a carry chain
// does, is a loop only until it is taken apart.
import { NeedsGates } from "../../runtime/errors";
import type { Lanes } from "./lanes";
import { type Logic, type Part, slicePart } from "./logic";

/** Tarjan's components, each after those that it reads. `looped` has the parts that reach themselves. */
export function sortParts({ parts, driverOf }: Logic): { ordered: Part[]; looped: Set<Part> } {
  const [ordered, open, looped] = [[] as Part[], [] as Part[], new Set<Part>()];
  const numbers = new Map<Part, number>();
  const path: { part: Part; reads: Part[]; low: number }[] = [];
  const enter = (part: Part): void => {
    const reads: Part[] = [];
    for (const signal of part.type === "$ff" ? [] : [...part.aligned, ...part.whole])
      for (const bit of signal)
        if (driverOf[bit] && driverOf[bit] !== reads.at(-1)) reads.push(driverOf[bit]);
    if (reads.includes(part)) looped.add(part);
    numbers.set(part, open.push(part) - 1);
    path.push({ part, reads: reads.reverse(), low: open.length - 1 });
  };
  for (const root of parts) {
    if (!numbers.has(root)) enter(root);
    for (let top; (top = path.at(-1));) {
      const read = top.reads.pop();
      if (read) {
        if (numbers.has(read)) top.low = Math.min(top.low, numbers.get(read) as number);
        else enter(read);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (top.low < (numbers.get(top.part) as number)) {
        if (parent) parent.low = Math.min(parent.low, top.low);
        continue;
      }
      const component = open.splice(top.low).reverse();
      for (const part of component) {
        numbers.set(part, Infinity);
        ordered.push(part);
        if (component.length > 1) looped.add(part);
      }
    }
  }
  return { ordered, looped };
}

/** The parts in order, with those in loops cut into lanes, and if need be into bits. */
export function withoutLoops(
  logic: Logic,
  sorted: ReturnType<typeof sortParts>,
  lanes: Lanes,
): Part[] {
  const bitsOf = (output: number[]): [number, number][] => output.map((_, at) => [at, at + 1]);
  for (const piecesOf of [lanes.of.bind(lanes), bitsOf]) {
    if (sorted.looped.size === 0) break;
    const cut = new Set(
      [...sorted.looped].filter(({ aligned, output }) => aligned.length > 0 && output.length > 1),
    );
    logic.parts = logic.parts.filter((part) => !cut.has(part));
    for (const part of cut)
      for (const [from, to] of piecesOf(part.output)) logic.add(slicePart(part, from, to));
    sorted = sortParts(logic);
  }
  if (sorted.looped.size > 0)
    throw new NeedsGates("An operator's result feeds its own operand, with no register between.");
  return sorted.ordered;
}
