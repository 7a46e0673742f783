// The bits of two lists of ports, paired by what the ports are called.
import type { Port } from "../../netlist/netlist";
import { groupOfPort } from "../../netlist/ports";
import { bitNames } from "../../netlist/vectors";
import { groupSignals } from "../../netlist/words";

/** A vector, a scalar, or scalars whose names count like the bits of a vector. */
export interface Bus {
  name: string;
  /** Least significant first. Without a range, that is the lowest index. */
  bits: number[];
  range?: Port["range"];
  /** Whether it is declared, or its bits have brackets. `n1` and `n2` may be a bus only by chance. */
  isCertain: boolean;
  /** Whether it is scalars that are listed from the highest index down. */
  countsDown: boolean;
}

/** The inputs, or the outputs, of one circuit or black box. */
export class Side {
  readonly names: string[] = [];
  /** The bits in the order of their declaration, a vector's lowest first. */
  readonly order: number[];
  readonly places: number[] = [];
  readonly buses: Bus[];
  readonly ports: Port[];

  constructor(ports: Port[], direction: Port["direction"]) {
    this.ports = ports.filter((port) => port.direction === direction);
    for (const port of this.ports)
      bitNames(port).forEach((name, place) => (this.names[port.bits[place]] = name));
    this.order = this.ports.flatMap((port) => port.bits);
    this.order.forEach((bit, place) => (this.places[bit] = place));
    const scalars = groupSignals(
      this.ports.flatMap((port) =>
        port.range ? [] : { ...groupOfPort(port), name: raised(port.name) },
      ),
    );
    const vectors = this.ports.filter((port) => port.range);
    this.buses = [
      ...vectors.map(({ name, bits, range }) => ({
        name,
        bits,
        range,
        isCertain: true,
        countsDown: false,
      })),
      ...scalars.map(({ name, bits, isBus }) => ({
        name: isBus ? name : this.names[bits[0]],
        bits,
        isCertain: !isBus || this.names[bits[0]].endsWith("]"),
        countsDown:
          isBus &&
          bits.every((bit, at) => at === 0 || this.places[bit] < this.places[bits[at - 1]]),
      })),
    ];
  }
}

/** With an index that is not negative, so that the bits of a fixed-point `[3:-4]` are one bus. */
function raised(name: string): string {
  return name.replace(/\[(-?\d{1,10})\]$/, (_, index: string) => `[${Number(index) + 1e10}]`);
}

/** A pairing in the making, of two sides' bits. */
export class Partners {
  /** For each of our bits its partner, and the reverse; −1 where there is none yet. */
  readonly ofOurs: number[];
  readonly ofTheirs: number[];
  /** Buses of one name whose widths differ. */
  readonly misfits: [Bus, Bus][] = [];
  /** Buses that were paired although one of them does not say which end is its lowest. */
  readonly doubts: { bus: Bus; side: Side; lowest: number }[] = [];

  constructor(
    readonly ours: Side,
    readonly theirs: Side,
  ) {
    this.ofOurs = ours.names.map(() => -1);
    this.ofTheirs = theirs.names.map(() => -1);
  }

  get isComplete(): boolean {
    return !this.ofOurs.includes(-1) && !this.ofTheirs.includes(-1);
  }

  join(our: number, their: number): void {
    this.ofOurs[our] = their;
    this.ofTheirs[their] = our;
  }

  /** Pairs the free buses, and then the free bits, whose names give the same key. */
  joinByName(keyOf = (name: string): string => name): void {
    const { ours, theirs, ofOurs, ofTheirs } = this;
    const [ourBuses, theirBuses] = [[ours, ofOurs] as const, [theirs, ofTheirs] as const].map(
      ([{ buses }, partners]) => {
        const free = buses.filter(({ bits }) => bits.every((bit) => partners[bit] < 0));
        const keyed = (some: Bus[]): Map<string, Bus> => soleByKey(some, (bus) => keyOf(bus.name));
        return new Map([...keyed(free), ...keyed(free.filter((bus) => bus.range))]);
      },
    );
    for (const [key, our] of ourBuses) {
      const their = theirBuses.get(key);
      if (their) this.joinBuses(our, their);
    }
    const [ourBits, theirBits] = [[ours, ofOurs] as const, [theirs, ofTheirs] as const].map(
      ([{ order, names }, partners]) =>
        soleByKey(
          order.filter((bit) => partners[bit] < 0),
          (bit) => keyOf(names[bit]),
        ),
    );
    for (const [key, our] of ourBits) {
      const their = theirBits.get(key);
      if (their !== undefined) this.join(our, their);
    }
  }

  /** By significance, as a parent connects a vector, whatever the indices are. */
  private joinBuses(our: Bus, their: Bus): void {
    const { ours, theirs } = this;
    const areCertain = our.isCertain && their.isCertain;
    if (our.bits.length !== their.bits.length) {
      if (areCertain && our.name === their.name) this.misfits.push([our, their]);
      return;
    }
    // Scalars such as `x1 x2` and `x0 x1` are not one bus that starts at two indices.
    const isSameStyle = (a: string, b: string): boolean =>
      a !== b && a.replace(/\d+/g, "") === b.replace(/\d+/g, "");
    if (!areCertain && isSameStyle(ours.names[our.bits[0]], theirs.names[their.bits[0]])) return;
    const [ourBits, theirBits] = [
      this.lowestFirst(our, their, ours),
      this.lowestFirst(their, our, theirs),
    ];
    ourBits.forEach((bit, place) => this.join(bit, theirBits[place]));
  }

  /** Yosys and ABC list the bits of `[0:3] a` as `a[3] a[2] a[1] a[0]`, lowest first. */
  private lowestFirst(bus: Bus, other: Bus, side: Side): number[] {
    if (bus.range || bus.bits.length === 1) return bus.bits;
    const otherAscends = other.range !== undefined && other.range.msb < other.range.lsb;
    const bits = bus.countsDown && otherAscends ? bus.bits.toReversed() : bus.bits;
    if (otherAscends || (bus.countsDown && !other.countsDown))
      this.doubts.push({ bus, side, lowest: bits[0] });
    return bits;
  }
}

/** The items by their keys, without those that share one. */
export function soleByKey<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item> {
  const found = new Map<string, Item>();
  const shared = new Set<string>();
  for (const item of items) {
    const key = keyOf(item);
    if (found.has(key)) shared.add(key);
    found.set(key, item);
  }
  for (const key of shared) found.delete(key);
  return found;
}
