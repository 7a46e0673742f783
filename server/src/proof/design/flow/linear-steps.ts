// The next values of registers as sums of their present ones, for each setting of a loop's selects.
import { coneOfNodes, type Node } from "../../../datapath/datapath";
import { compute } from "../../../datapath/evaluate";
import { point, spanOf } from "../../../datapath/interval";
import { named, type Term } from "./arithmetic";
import { Cycle } from "./cycle";
import { atomForm, type Form } from "./form";
import { exactly, type Value } from "./value";

const MOST_SELECTS = 5;

/** The atom that stands for what a register holds. */
export const heldName = (register: Node): string => `held ${register}`;

const GATES = new Set(["mux", "and", "or", "xor", "not"]);

/**
 * A copy of the cycle for each way in which the exact selects among `nodes` can be set. Other
 * selects that follow from the same bits are set with them.
 */
export function casesOf(cycle: Cycle, nodes: Node[]): Cycle[] | undefined {
  const { cells, setting, values } = cycle;
  const { datapath, schedule } = setting;
  const fixed = (node: Node): boolean =>
    values[node] !== undefined && spanOf(values[node].exact) === 0n;
  const isGate = (node: Node): boolean => schedule.isControl(node) && GATES.has(cells[node].op);
  const selects = [
    ...new Set(nodes.flatMap((node) => (cells[node].op === "mux" ? cells[node].operands[0] : []))),
  ].filter((select) => schedule.isControl(select) && !fixed(select));
  const sources = coneOfNodes(datapath, selects, (node) => !isGate(node)).filter(
    (node) => !isGate(node) && cells[node].op !== "constant",
  );
  const free = [sources, selects].find(({ length }) => length <= MOST_SELECTS);
  if (!free) return undefined;
  return Array.from({ length: 2 ** free.length }, (_, choice) => {
    const copy = new Cycle(setting, undefined, [...values]);
    [copy.lemmas, copy.keepsForms] = [cycle.lemmas, true];
    const bits = new Map(free.map((node, at) => [node, BigInt((choice >> at) & 1)]));
    cells.forEach((cell, node) => {
      const isKnown =
        cell.op === "constant" || (isGate(node) && cell.operands.every((one) => bits.has(one)));
      if (isKnown && !bits.has(node))
        bits.set(
          node,
          compute(cells, cell, (one) => bits.get(one) as bigint),
        );
      // An assumption may have fixed it.
      if (bits.has(node) && schedule.isControl(node) && !fixed(node))
        copy.values[node] = exactly(point(bits.get(node) as bigint));
    });
    return copy;
  });
}

/** Works out nodes in one case, with each store as an atom. */
export function evaluateCase(
  one: Cycle,
  nodes: Node[],
  held: (store: Node) => Value | undefined,
): void {
  one.evaluate(nodes, (node) => {
    const value = held(node);
    return value && { ...value, form: atomForm(heldName(node), value) };
  });
}

export function nextOf({ cells, values, setting }: Cycle, register: Node): Term | undefined {
  const { next } = setting.datapath.registers[cells[register].index];
  const value = values[next];
  return value && named(next, value);
}

export function isHold({ terms, constant, shift }: Form, register: Node): boolean {
  return (
    terms.size === 1 && constant === 0n && terms.get(heldName(register))?.factor === 1n << shift
  );
}

/** Equal for the same sums of integers in the same intervals. */
export function keyOf(forms: Form[]): string {
  return JSON.stringify(
    forms.map(({ terms, constant, shift }) => [[...terms], constant, shift]),
    (_, part: unknown) => (typeof part === "bigint" ? String(part) : part),
  );
}
