// The ports of a netlist by the names that users give them.
import { parseFraction, toNumber } from "../../../common/fraction";
import { closest, InputError, quote } from "../runtime/errors";
import { inputNames, type Netlist } from "./netlist";
import { inputGroups, portGroups } from "./ports";
import { groupSignals } from "./words";

export class UnknownPort extends Error {
  constructor(
    message: string,
    readonly suggestion?: string,
  ) {
    super(message);
  }
}

/** Finds bits by the name of one, of a bus, or as `bus[*]` or `bus[7:4]`; lowest first. */
export class BitFinder {
  private known?: Map<string, number[]>;

  /** Of each bit. */
  readonly names: string[];

  constructor(
    private readonly netlist: Netlist,
    private readonly kind: "input" | "output",
  ) {
    this.names = kind === "input" ? inputNames(netlist) : netlist.outputNames;
  }

  /** Made on first use, since most readings look for no name. */
  private get bits(): Map<string, number[]> {
    if (this.known) return this.known;
    const { netlist, kind, names } = this;
    const known = new Map<string, number[]>();
    const groups = kind === "input" ? inputGroups(netlist) : portGroups(netlist, kind);
    for (const { name, bits } of groupSignals(groups))
      known.set(name, bits).set(`${name}[*]`, bits);
    for (const bit of groups.flatMap((group) => group.bits)) known.set(names[bit], [bit]);
    return (this.known = known);
  }

  has(name: string): boolean {
    return this.bits.has(name);
  }

  /** Throws `UnknownPort`. */
  find(name: string): number[] {
    const found = this.bits.get(name) ?? this.bits.get(name.replace(/^\\/, ""));
    if (found) return found;
    const [, base, from, to] = /^(.+)\[(\d{1,7}):(\d{1,7})\]$/.exec(name) ?? [];
    if (base === undefined) {
      const message = `${quote(name)} is not an ${this.kind}.`;
      throw new UnknownPort(message, closest(name, this.bits.keys()));
    }
    const [msb, lsb] = [Number(from), Number(to)];
    const indices = Array.from(
      { length: Math.abs(msb - lsb) + 1 },
      (_, i) => lsb + (msb > lsb ? i : -i),
    );
    return indices.flatMap((index) => this.find(`${base}[${index}]`));
  }
}

/** Reads the texts of an option such as `a[7]=0.1 b[*]=0.3`, where `*` alone is every bit. */
export function portValues(
  netlist: Netlist,
  direction: "input" | "output",
  flag: string,
  texts: string[],
  most = 1e300,
): Map<number, number> {
  const finder = new BitFinder(netlist, direction);
  const values = new Map<number, number>();
  try {
    for (const pair of texts.flatMap(
      (text) => text.replace(/\s*=\s*/g, "=").match(/[^\s,]+/g) ?? [],
    )) {
      const [, name, given] = /^([^=]+)=([^=]+)$/.exec(pair) ?? [];
      if (!name) throw new InputError(`${flag}: Expected NAME=VALUE, such as x[0]=0.5.`);
      const value = parseFraction(given);
      if (!value || toNumber(value) > most)
        throw new InputError(`${flag}: ${quote(given)} is not a number from 0 to ${most}.`);
      for (const bit of name === "*" ? finder.names.keys() : finder.find(name))
        values.set(bit, toNumber(value));
    }
  } catch (error) {
    if (!(error instanceof UnknownPort)) throw error;
    const advice = error.suggestion ? ` Did you mean ${quote(error.suggestion)}?` : "";
    throw new InputError(`${flag}: ${error.message}${advice}`);
  }
  return values;
}
