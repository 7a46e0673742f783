// The pins of a Liberty cell, with its buses and bundles taken apart.
import { quote } from "../../runtime/errors";
import { LIMITS } from "../limits";
import { bitNames, isSupplyName, type Range } from "./cell";
import { type Group, groupsOf, textOf } from "./liberty-syntax";

/** One bit. */
export interface LibertyPin {
  name: string;
  direction?: string;
  /** The groups that describe it, innermost first. */
  groups: Group[];
  /** Its place in its bus or bundle, and that one's size. */
  member?: { position: number; count: number };
}

export interface LibertyPins {
  /** Without the supplies. */
  pins: LibertyPin[];
  supplies: string[];
  buses: Map<string, Range>;
  /** The pins of each bus and bundle. */
  members: Map<string, string[]>;
}

export function attributeOf(
  { groups }: Pick<LibertyPin, "groups">,
  name: string,
): string | undefined {
  return groups.map((group) => textOf(group, name)).find((text) => text !== undefined);
}

/** `bit_from` is the most significant bit. */
function rangeOf(bus: Group, types: Group[]): Range {
  const type = types.find(({ names }) => names[0] === textOf(bus, "bus_type"));
  if (!type) throw new Error(`The bus ${quote(bus.names[0] ?? "")} has no 'type' group.`);
  const [from, to, width] = ["bit_from", "bit_to", "bit_width"].map((name) => {
    const text = textOf(type, name);
    return text === undefined ? undefined : Number(text);
  });
  const last = (width ?? 1) - 1;
  const descends = textOf(type, "downto") === "true" || (from ?? 0) >= last;
  const msb = from ?? (descends ? (to ?? 0) + last : 0);
  const lsb = to ?? (descends ? msb - last : msb + last);
  if ([msb, lsb].every(Number.isInteger) && Math.abs(msb - lsb) < LIMITS.vectorBits)
    return { msb, lsb };
  throw new Error(`The type ${quote(type.names[0])} gives no range of bits.`);
}

/** The pins that a name such as `A`, `A[2]` or `A[3:0]` stands for, within a bus of this range. */
function namedBits(name: string, range: Range | undefined): string[] {
  const [, bus, first, last = first] = /^(.+)[[<(](\d+)(?::(\d+))?[\]>)]$/.exec(name) ?? [];
  if (!bus || !range) return [name];
  const [low, high] = [range.msb, range.lsb].sort((a, b) => a - b);
  const within = (index: string): number => Math.min(Math.max(Number(index), low), high);
  return bitNames(bus, { msb: within(first), lsb: within(last) });
}

/** Throws an `Error` if a bus has no range. */
export function pinsOf(cell: Group, libraryTypes: Group[]): LibertyPins {
  const types = [...groupsOf(cell, "type"), ...libraryTypes];
  const supplies = groupsOf(cell, "pg_pin").flatMap(({ names }) => names);
  const result: LibertyPins = { pins: [], supplies, buses: new Map(), members: new Map() };
  const add = (name: string, groups: Group[], member?: LibertyPin["member"]): void => {
    const direction = attributeOf({ groups }, "direction");
    // Older libraries give their supplies as ordinary pins.
    const isSupply = supplies.includes(name) || (direction === "inout" && isSupplyName(name));
    if (!isSupply) result.pins.push({ name, direction, groups, member });
    else if (!supplies.includes(name)) supplies.push(name);
  };
  for (const group of groupsOf(cell, "pin", "bus", "bundle")) {
    for (const name of group.names) {
      if (group.kind === "pin") {
        add(name, [group]);
        continue;
      }
      const range = group.kind === "bus" ? rangeOf(group, types) : undefined;
      const members = range ? bitNames(name, range) : (group.attributes.get("members") ?? []);
      if (range) result.buses.set(name, range);
      result.members.set(name, members);
      const inner = new Map<string, Group[]>();
      for (const pin of groupsOf(group, "pin"))
        for (const bit of pin.names.flatMap((one) => namedBits(one, range)))
          inner.set(bit, [pin, ...(inner.get(bit) ?? [])]);
      members.forEach((bit, position) =>
        add(bit, [...(inner.get(bit) ?? []), group], { position, count: members.length }),
      );
    }
  }
  return result;
}
