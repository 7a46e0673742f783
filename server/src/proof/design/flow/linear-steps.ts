// The next values of registers as sums of their present ones, for each setting of a loop's selects.
import type { Node } from "../../../datapath/datapath";
import { point } from "../../../datapath/interval";
import { named, type Term } from "./arithmetic";
import { Cycle } from "./cycle";
import { atomForm, type Form } from "./form";
import { exactly, spanOf, type Value } from "./value";

const MOST_SELECTS = 5;

/** The atom that stands for what a register holds. */
export const heldName = (register: Node): string => `held ${register}`;

/** A copy of the cycle for each way in which the exact selects among `nodes` can be set. */
export function casesOf(cycle: Cycle, nodes: Node[]): Cycle[] | undefined {
  const { cells, setting, values } = cycle;
  const selects = [
    ...new Set(nodes.flatMap((node) => (cells[node].op === "mux" ? cells[node].operands[0] : []))),
  ]
    // An assumption may have fixed one.
    .filter(
      (select) =>
        setting.schedule.isControl(select) && spanOf((values[select] as Value).exact) > 0n,
    );
  if (selects.length > MOST_SELECTS) return undefined;
  return Array.from({ length: 2 ** selects.length }, (_, choice) => {
    const copy = new Cycle(setting, undefined, [...values]);
    [copy.lemmas, copy.keepsForms] = [cycle.lemmas, true];
    selects.forEach(
      (select, at) => (copy.values[select] = exactly(point(BigInt((choice >> at) & 1)))),
    );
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
