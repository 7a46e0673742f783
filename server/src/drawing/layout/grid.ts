// The layered graph that is ordered, placed and routed.
import type { Wire } from "../../../../common/drawing/picture";
import { pinOffset } from "../../../../common/drawing/symbols";
import { InputError } from "../../runtime/errors";
import type { Layered } from "./layers";

/** A part, or the straight run of one wire past one or more columns. It has a single height. */
export interface Item {
  /** Undefined for a run. */
  part?: number;
  first: number;
  last: number;
  /** The links that end here, and those that start here. */
  before: Link[];
  after: Link[];
  /** The room that it needs above and below its middle. */
  above: number;
  below: number;
  /** Its place in the column that was ordered last. */
  rank: number;
  y: number;
}

/** A piece of a wire that crosses one channel. Offsets are those of its pins. */
export interface Link {
  wire: Wire;
  from: Item;
  to: Item;
  fromOffset: number;
  toOffset: number;
}

export interface Grid {
  items: Item[];
  /** The items that stand in or pass each column, top first. */
  columns: Item[][];
  /** The links between each column and the next. */
  channels: Link[][];
  wires: Wire[];
}

export class TooLarge extends InputError {}

/** Throws `TooLarge` if the columns would hold more than `mostSlots` items in all. */
export function gridOf({ parts, columns: columnOf }: Layered, mostSlots: number): Grid {
  const count = columnOf.reduce((most, column) => Math.max(most, column), 0) + 1;
  const grid: Grid = {
    items: [],
    columns: Array.from({ length: count }, () => []),
    channels: Array.from({ length: count }, () => []),
    wires: [],
  };
  let slots = 0;
  const addItem = (first: number, last: number, part?: number): Item => {
    if ((slots += last - first + 1) > mostSlots)
      throw new TooLarge(
        "The circuit has too many long wires to be laid out whole. Draw it as DOT.",
      );
    const item = { part, first, last, before: [], after: [], above: 3, below: 3, rank: 0, y: 0 };
    for (let column = first; column <= last; column++) grid.columns[column].push(item);
    grid.items.push(item);
    return item;
  };
  const addLink = (link: Link): void => {
    link.from.after.push(link);
    link.to.before.push(link);
    grid.channels[link.to.first - 1].push(link);
  };

  const nets = new Map<string, { wire: Wire; sinks: { to: Item; toOffset: number }[] }>();
  parts.forEach(({ inputs }, index) => {
    const to = addItem(columnOf[index], columnOf[index], index);
    inputs.forEach(({ part, pin, mark }, input) => {
      const key = `${part} ${pin} ${mark}`;
      const net = nets.get(key) ?? { wire: { part, pin, mark, segments: [], dots: [] }, sinks: [] };
      nets
        .set(key, net)
        .get(key)
        ?.sinks.push({ to, toOffset: pinOffset(input, inputs.length) });
    });
  });
  for (const { wire, sinks } of nets.values()) {
    grid.wires.push(wire);
    const source = grid.items[wire.part];
    const fromOffset = pinOffset(wire.pin, parts[wire.part].pins?.length ?? 1);
    const last = sinks.reduce((most, { to }) => Math.max(most, to.first), 0) - 1;
    const run = last > source.last ? addItem(source.last + 1, last) : source;
    if (run !== source) addLink({ wire, from: source, fromOffset, to: run, toOffset: 0 });
    for (const sink of sinks) {
      const isNext = sink.to.first === source.last + 1;
      addLink({ wire, from: isNext ? source : run, fromOffset: isNext ? fromOffset : 0, ...sink });
    }
  }
  return grid;
}
