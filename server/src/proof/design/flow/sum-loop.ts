// Sums in a memory or in a loop of several registers, followed one addition at a time.
import type { Node } from "../../../datapath/datapath";
import { isAdder } from "../../../datapath/sum-loops";
import type { Cycle } from "./cycle";
import { allowsState, joinStates, type Loop, type State } from "./invariant";
import { isExact, withoutForm } from "./value";

/**
 * Whether each sum has one count in both designs, and only counts in cycles where it does add. So
 * addresses, enables and selects are exact, except the selects that the sums themselves decide, as
 * in a clamp. Those may not choose between a sum that has added and one that has not. The cycle must
 * hold the loop's values for stores that are all undefined.
 */
export function hasCounts(cycle: Cycle, stores: Node[], nodes: Node[]): boolean {
  const { cells, setting } = cycle;
  const { datapath, schedule } = setting;
  const isSure = (node: Node): boolean => {
    const value = cycle.valueOf(node);
    return !schedule.mayDiffer[node] || (!!value && isExact(value));
  };
  const [inLoop, added, idle] = [new Set(nodes), new Set<Node>(), new Set(stores)];
  const isSteady = (node: Node): boolean => !inLoop.has(node) && isSure(node);
  return nodes.every((node) => {
    const cell = cells[node];
    const { op, operands, index } = cell;
    if (cycle.isStore(node)) {
      const writes = op === "read" ? datapath.memories[index].writes : [];
      return [...operands, ...writes.flatMap((one) => [one.enable, one.address])].every(isSteady);
    }
    if (isAdder(cell) || operands.some((one) => added.has(one))) added.add(node);
    if (!isAdder(cell) && operands.slice(Number(op === "mux")).some((one) => idle.has(one)))
      idle.add(node);
    if (op === "mux" && !inLoop.has(operands[0])) return isSure(operands[0]);
    const mixes = operands.filter((one) => inLoop.has(one)).length > 1;
    return !(mixes && added.has(node) && idle.has(node));
  });
}

/**
 * What the stores hold of sums whose count is at most `count`, by induction on it. A word that is
 * stored was loaded, or has added to sums of a lower count, or came from sums of the same count
 * without passing an adder. `loaded` covers the first kind and one step the second. For the third,
 * the state is widened until it keeps a step in which adders only give what depends on no sum.
 */
export function afterAdditions(
  cycle: Cycle,
  loop: Loop,
  { stores, nodes }: { stores: Node[]; nodes: Node[] },
  loaded: State,
  count: number,
): State | undefined {
  loop.step(stores.map(() => undefined));
  const fresh = new Map(
    nodes.filter((node) => isAdder(cycle.cells[node])).map((node) => [node, cycle.valueOf(node)]),
  );
  const idleStep = (state: State): State => {
    const held = new Map(stores.map((node, at) => [node, state[at]]));
    for (const node of nodes) {
      const value = fresh.get(node);
      if (fresh.has(node)) cycle.values[node] = value && withoutForm(value);
      else cycle.evaluate([node], (store) => held.get(store));
    }
    return stores.map((node) => cycle.written(node));
  };
  const passedOn = (from: State): State | undefined => {
    for (let [state, round] = [from, 0]; round <= stores.length + 1 && !loop.isLate(); round++) {
      const given = idleStep(state);
      if (allowsState(loop, state, given)) return state;
      state = joinStates(loop, state, given);
    }
    return undefined;
  };
  let state = passedOn(loaded);
  for (let added = 0; state && added < count; added++)
    state = passedOn(joinStates(loop, state, loop.step(state)));
  return state;
}
