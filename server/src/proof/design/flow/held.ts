// What the stores of a loop start with, and what a bound on them rests on.
import type { Node } from "../../../datapath/datapath";
import type { Design } from "../../../datapath/design";
import { hull, point } from "../../../datapath/interval";
import type { Control } from "../control/control";
import type { Cycle } from "./cycle";
import { exactly, type Reading, type Value } from "./value";

/** What a register or a memory starts with. */
export interface Start {
  name: string;
  /** Of the words that have a start value. */
  known?: Value;
  hasUnknown: boolean;
}

export function startOf({ datapath }: Design, node: Node, reading: Reading): Start {
  const { op, index } = datapath.cells[node];
  const { name, start } = op === "register" ? datapath.registers[index] : datapath.memories[index];
  const words = Array.isArray(start) ? start : [start];
  const numbers = words.filter((word) => word !== undefined);
  const known = numbers
    .map((word) => point(reading.signed ? BigInt.asIntN(reading.width, word) : word))
    .reduce<Value | undefined>((all, one) => exactly(all ? hull(all.exact, one) : one), undefined);
  return { name, known, hasUnknown: numbers.length < words.length };
}

export interface Held {
  values: Map<Node, Value | undefined>;
  /** The provisos that they rest on. */
  unsettled: string[];
  limited: string[];
}

export interface Circumstances {
  design: Design;
  control: Control;
  startOf(node: Node): Start;
  /** Whether a store may count as undefined until it is loaded. */
  settles: boolean;
}

/** Whether a store without a start value may count as undefined until it is loaded. */
export function mayWait({ setting }: Cycle, { settles }: Circumstances, store: Node): boolean {
  return settles && !setting.schedule.alwaysDefined[store];
}
