import { constantVector, numberFromBits, resize, type Vector } from "../../netlist/bit-vectors";
import { listBriefly } from "../../netlist/words";
import { quote } from "../../runtime/errors";
import { ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import type { Place } from "../source";
import { stringOf, type Override, type PinWidths } from "./parameters";

/** How an instance uses a cell. */
export interface CellUse {
  name: string;
  /** Where the cell is named. */
  place: Place;
  overrides: Override[];
  /** Absent if the pins are given by position. */
  pins?: PinWidths;
  /** Whether the file may have been written without its parameters, as BLIF often is. */
  mayLackParameters?: boolean;
}

/** Hands a built-in cell its parameters, and sees that none is left unheeded. */
export class CellParameters {
  private readonly given: Map<string | undefined, Override>;
  private readonly unread: Set<string | undefined>;

  constructor(private readonly use: CellUse) {
    this.given = new Map(use.overrides.map((one) => [one.name, one]));
    this.unread = new Set(this.given.keys());
  }

  has(name: string): boolean {
    return this.given.has(name);
  }

  /** Accepts parameters that cannot change the logic. */
  ignore(...names: string[]): void {
    for (const name of names) this.unread.delete(name);
  }

  /** Refuses to fall back on the default of a parameter that the file's writer may have dropped. */
  require(name: string): this {
    if (this.has(name) || !this.use.mayLackParameters) return this;
    const message = `What ${quote(this.use.name)} does depends on its parameter ${name}, and this file has no '.param' lines. In Yosys, write it with 'write_blif -param'.`;
    throw new ReadFault("unsupported", this.use.place, message);
  }

  /** A value at the parameter's declared width. Lattice's tools give it as a string: "0x8000". */
  bits(name: string, width: number, usual = 0n): Vector {
    const parameter = this.take(name);
    if (!parameter) return constantVector(usual, width);
    const { literal, bits, signed, formula } = parameter;
    if (literal === undefined) return formula?.at(width) ?? resize(bits, width, signed);
    if (!/^"(0x[\da-f]+|0b[01]+)"$/i.test(literal))
      throw this.fault(name, "must be a whole number with no x in it");
    return constantVector(BigInt(literal.slice(1, -1)), width);
  }

  /** A switch or a polarity, as 0 or 1. */
  flag(name: string, usual = 0): number {
    const width = Math.max(this.given.get(name)?.bits.length ?? 0, 1);
    return Number(this.bits(name, width, BigInt(usual)).includes(1));
  }

  /** A width, an offset or a mode. */
  count(name: string, usual: number): number {
    const width = Math.max(this.given.get(name)?.bits.length ?? 0, 32);
    const value = numberFromBits(this.bits(name, width, BigInt(usual)));
    if (value <= LIMITS.vectorBits) return Number(value);
    throw this.fault(name, `must be from 0 to ${LIMITS.vectorBits.toLocaleString("en-US")}`);
  }

  /** A width, which unless it is set is that of what the instance connects to this pin. */
  width(name: string, pin: string): number {
    return this.count(name, this.use.pins?.get(pin) ?? 1);
  }

  /** A flip-flop's start value as `Box.init` has it: x is unknown. */
  start(name: string, usual: number): number {
    const isUnknown = /^[^"]*'.*x$/i.test(this.given.get(name)?.literal ?? "");
    if (!isUnknown) return this.bits(name, 1, BigInt(usual))[0];
    this.ignore(name);
    return 3;
  }

  /** One of these strings. The first is the default. */
  choice<Option extends string>(name: string, ...options: Option[]): Option {
    const parameter = this.take(name);
    if (!parameter) return options[0];
    const found = options.find((option) => option === textOf(parameter));
    if (found !== undefined) return found;
    throw this.fault(name, `is supported only as ${options.map((one) => `"${one}"`).join(" or ")}`);
  }

  /** Takes all of them, for a cell that is kept as a black box. */
  all(): Override[] {
    this.unread.clear();
    if (this.given.has(undefined)) this.unread.add(undefined);
    return this.use.overrides;
  }

  /** Throws if a parameter was given that the cell has not asked for. */
  refuseUnread(): void {
    const [first] = [...this.unread].flatMap((name) => this.given.get(name) ?? []);
    if (!first) return;
    const cell = quote(this.use.name);
    const names = listBriefly([...this.unread].filter((name) => name !== undefined));
    const message =
      first.name === undefined
        ? `Give the parameters of ${cell} by name: their order is not known.`
        : `Inexact does not know what ${names} does to ${cell}. Remove it, or define the cell as a module.`;
    throw new ReadFault("unsupported", first.place, message);
  }

  private take(name: string): Override | undefined {
    this.unread.delete(name);
    return this.given.get(name);
  }

  private fault(name: string, rule: string): ReadFault {
    const { place } = this.given.get(name) ?? this.use;
    return new ReadFault("unsupported", place, `${name} of ${quote(this.use.name)} ${rule}.`);
  }
}

/** A string that has passed through a vector is its bits, eight to a character. */
function textOf(value: Override): string {
  const text = stringOf(value);
  if (text !== undefined) return text;
  let spelt = "";
  for (let rest = numberFromBits(value.bits); rest > 0n; rest >>= 8n)
    spelt = String.fromCharCode(Number(rest & 255n)) + spelt;
  return spelt;
}
