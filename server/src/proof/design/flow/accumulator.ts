// Stores that add to themselves. Their error has no bound but through how often they do.
import type { Node } from "../../../datapath/datapath";
import { hull, plus, scaled, ZERO } from "../../../datapath/interval";
import { givenTo } from "../../../datapath/sum-loops";
import type { Cycle } from "./cycle";
import { type Operands, transfer } from "./transfer";
import {
  centred,
  exactly,
  hullOf,
  isExact,
  obstacleOf,
  SIDES,
  type Value,
  withoutForm,
} from "./value";

/**
 * What a word gains in a cycle in which it is not loaded, if all that the stores are given is the word
 * of one of them plus something that depends on none. `nodes` are those of their loop, and the rest
 * must be known.
 */
export function incrementOf(cycle: Cycle, stores: Node[], nodes: Node[]): Value | undefined {
  const { cells, setting } = cycle;
  const { width } = cells[stores[0]];
  const inLoop = new Set(nodes);
  if (stores.some((store) => cells[store].width !== width)) return undefined;
  if (!isCountable(cycle, stores, nodes)) return undefined;
  const gains = new Map<Node, Value | undefined>(stores.map((store) => [store, exactly(ZERO)]));
  for (const node of nodes) {
    if (gains.has(node)) continue;
    const { op, operands } = cells[node];
    const carried = operands.map((operand) => inLoop.has(operand));
    if (cells[node].width < width) return undefined;
    const passes = op === "extend" || (op === "slice" && cells[node].index === 0);
    if (passes) {
      gains.set(node, gains.get(operands[0]));
      continue;
    }
    const select = op === "mux" && !carried[0] ? cycle.valueOf(operands[0]) : undefined;
    const isPlain =
      op === "site" ||
      (op === "add" && carried[0] !== carried[1]) ||
      (op === "sub" && !carried[1]) ||
      (select !== undefined && isExact(select));
    if (!isPlain) return undefined;
    const known: Operands = {
      cells,
      readingOf: (one) => ({ ...cycle.readingOf(one), signed: true, isDirect: false }),
      // A branch that leaves the loop loads the register.
      valueOf: (one) =>
        inLoop.has(one)
          ? gains.get(one)
          : op === "mux" && one !== operands[0]
            ? undefined
            : cycle.valueOf(one),
      lemmaOf: (cell) => {
        const lemma = cycle.lemmaOf(cell);
        return lemma && { error: lemma.error };
      },
    };
    const gain = transfer(node, known);
    gains.set(node, gain && withoutForm(gain));
  }
  const [first = exactly(ZERO), ...rest] = stores
    .flatMap((store) => givenTo(setting.datapath, store))
    .flatMap((given) => gains.get(given) ?? [])
    .map((gain) => centred(gain, width));
  return rest.reduce(hullOf, first);
}

/** After any number of additions up to `count`. */
export function accumulated(loaded: Value, increment: Value, count: number): Value {
  const result = { ...loaded, obstacle: obstacleOf(loaded, increment) };
  for (const side of SIDES)
    result[side] = plus(loaded[side], scaled(hull(increment[side], ZERO), BigInt(count)));
  return result;
}

/**
 * Whether both designs hold and load at the same cycles, so that the exact one's count of additions
 * serves for both. A select that differs must be one of the sum's own, as in a clamp.
 */
export function isCountable(cycle: Cycle, stores: Node[], nodes: Node[]): boolean {
  const { cells, setting } = cycle;
  const [inLoop, mayHold] = [new Set(nodes), new Set(stores)];
  for (const node of nodes) {
    const { op, operands } = cells[node];
    const holds =
      /^(mux|slice|extend|concat|site)$/.test(op) &&
      operands.slice(Number(op === "mux")).some((one) => mayHold.has(one));
    if (holds) mayHold.add(node);
    // A site on the way by which the register holds adds its error at every cycle.
    if (holds && op === "site" && cycle.lemmaOf(cells[node])) return false;
    if (op !== "mux" || !setting.schedule.mayDiffer[operands[0]]) continue;
    const select = cycle.valueOf(operands[0]);
    if (inLoop.has(operands[0]) ? holds : !select || !isExact(select)) return false;
  }
  return true;
}

/** Whether a cycle in which the register counts as holding may cut bits off its word. */
export function cutsWhileHolding(cycle: Cycle, register: Node, nodes: Node[]): boolean {
  const { cells, setting } = cycle;
  /** The fewest bits that a way from the register to a node passes on. */
  const kept = new Map([[register, cells[register].width]]);
  for (const node of nodes) {
    const { op, width, operands, index } = cells[node];
    if (!/^(mux|extend|site)$/.test(op) && !(op === "slice" && index === 0)) continue;
    const given = operands.slice(Number(op === "mux")).flatMap((one) => kept.get(one) ?? []);
    if (given.length > 0) kept.set(node, Math.min(width, ...given));
  }
  const { next } = setting.datapath.registers[cells[register].index];
  return (kept.get(next) ?? Infinity) < cells[register].width;
}
