// Gives each part a column, so that every wire runs from left to right.
import type { Part } from "../../../../common/drawing/picture";
import { itemsOf } from "../../netlist/int-list";
import { labelFor, readersOf } from "../excerpt";

export interface Layered {
  /** The given parts, then a label for each wire that would have closed a cycle. */
  parts: Part[];
  columns: Int32Array;
}

export function layered(given: Part[]): Layered {
  const { parts, order } = withoutCycles(given);
  const readers = readersOf(parts);
  const columns = new Int32Array(parts.length);
  const isPort = (part: number): boolean => ["input", "output"].includes(parts[part].shape);
  const earliest = (part: number): number =>
    parts[part].inputs.reduce((column, lead) => Math.max(column, columns[lead.part] + 1), 1);
  const gates = order.filter((part) => !isPort(part));
  let last = 1;
  for (const gate of gates) last = Math.max(last, (columns[gate] = earliest(gate)) + 1);
  for (const part of order) if (parts[part].shape === "output") columns[part] = last;

  // Each gate goes just before its first reader, which keeps a bit slice together.
  for (const gate of gates.toReversed()) {
    const wanting = itemsOf(readers, gate).filter(
      (reader) => !isPort(reader) || parts[gate].inputs.length === 0,
    );
    if (wanting.length > 0)
      columns[gate] =
        wanting.reduce((column, reader) => Math.min(column, columns[reader]), last) - 1;
  }
  // Gates only move left from here on, so a reader that has not moved is still the furthest.
  const furthest = new Map<number, { reader: number; column: number }>();
  const lastColumnOf = (part: number): number => {
    const known = furthest.get(part);
    if (known && columns[known.reader] === known.column) return known.column;
    const reader = itemsOf(readers, part).reduce((a, b) => (columns[b] >= columns[a] ? b : a));
    furthest.set(part, { reader, column: columns[reader] });
    return columns[reader];
  };
  // It goes back if it holds up more wires than it drives.
  for (const gate of gates) {
    const heldUp = parts[gate].inputs.filter(
      ({ part }) => !isPort(part) && lastColumnOf(part) <= columns[gate],
    );
    if (heldUp.length > 1) columns[gate] = earliest(gate);
  }
  return { parts, columns };
}

/** A depth-first walk towards the drivers. `order` has each part after all that it reads. */
function withoutCycles(given: Part[]): { parts: Part[]; order: number[] } {
  const [OPEN, DONE] = [1, 2];
  const parts = [...given];
  const state = new Uint8Array(given.length);
  const next = new Int32Array(given.length);
  const order: number[] = [];
  for (let root = 0; root < given.length; root++) {
    const path = state[root] ? [] : [root];
    while (path.length > 0) {
      const part = path[path.length - 1];
      state[part] = OPEN;
      const pin = next[part]++;
      const lead = parts[part].inputs[pin];
      if (!lead) {
        state[part] = DONE;
        order.push(path.pop() as number);
      } else if (state[lead.part] === OPEN) {
        const label = parts.push(labelFor(given, lead)) - 1;
        order.push(label);
        const inputs = parts[part].inputs.with(pin, { ...lead, part: label, pin: 0 });
        parts[part] = { ...parts[part], inputs };
      } else if (state[lead.part] !== DONE) {
        path.push(lead.part);
      }
    }
  }
  return { parts, order };
}
