import type { Literal } from "../../netlist/xag";
import { closest, quote } from "../../runtime/errors";
import { MOST_SUGGESTIONS } from "../check-module";
import { ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import { type Module, type ModuleParameter, Role } from "../module";
import type { Place, Span } from "../source";
import { Behavioural, type Identifier } from "./syntax";

/** A declared net, vector or parameter. */
export interface Signal {
  /** Least significant first. A parameter's bits are constants. */
  bits: Literal[];
  range?: { msb: number; lsb: number };
  signed: boolean;
  direction?: "input" | "output" | "inout";
  /** As in `Override`. A parameter that is a real number has this and no bits. */
  literal?: string;
  /** The value of a `supply0` or `supply1`. */
  level?: number;
  /** Whether it is a `tri0` or `tri1`. */
  isPulled?: boolean;
  /** Of a parameter that can be overridden. */
  parameter?: ModuleParameter;
  isParameter: boolean;
  /** Whether a `wire` line declared it, which a port may have once besides its direction. */
  isWire: boolean;
  span: Span;
}

/** Bits of nets and expressions that one reading may still make, across all its modules. */
export interface Allowance {
  bits: number;
}

/** The names of one module. */
export class Scope {
  readonly signals = new Map<string, Signal>();
  /** Those of the whole module, which may not be declared yet. */
  readonly parameterNames = new Set<string>();
  private faults = 0;

  constructor(
    readonly module: Module,
    private readonly allowance: Allowance,
    readonly allowsImplicitNets: boolean,
  ) {}

  placeOf(span: Span): Place {
    return { source: this.module.source, start: span.start, end: span.end };
  }

  /** Accounts for a vector about to be made, so that a short text cannot ask for endless work. */
  spend(cost: number, span: Span, width = cost): void {
    this.allowance.bits -= cost;
    if (width <= LIMITS.vectorBits && this.allowance.bits >= 0) return;
    const message =
      width > LIMITS.vectorBits
        ? `This is wider than the limit of ${LIMITS.vectorBits.toLocaleString("en-US")} bits.`
        : "The design is larger than the limit.";
    throw new ReadFault("limit-exceeded", this.placeOf(span), message);
  }

  addNets(identifier: Identifier, range: Signal["range"], signed: boolean): Signal {
    const { module } = this;
    const { name } = identifier;
    // An array that is pushed to gets spare room, which a million scalars cannot afford.
    const bits: Literal[] = range ? [] : [module.addNet(name) * 2];
    if (range) {
      const width = Math.abs(range.msb - range.lsb) + 1;
      this.spend(width * 4, identifier, width);
      module.vectors.push({ name, firstNet: module.netNames.length, width });
      const step = range.msb >= range.lsb ? 1 : -1;
      for (let bit = 0; bit < width; bit++) {
        bits.push(module.addNet(`${name}[${range.lsb + bit * step}]`) * 2);
      }
    }
    const signal = {
      bits,
      range,
      signed,
      isParameter: false,
      isWire: false,
      direction: undefined,
      span: identifier,
    };
    this.signals.set(name, signal);
    return signal;
  }

  declare(identifier: Identifier, signal: Signal): void {
    this.module.mention(signal.bits[0] >> 1, identifier.start, identifier.end, Role.Declares);
  }

  /** The signal of this name. A plain name that was never declared is a one-bit wire. */
  find(identifier: Identifier, isSelected: boolean): Signal {
    const signal = this.signals.get(identifier.name);
    if (signal?.parameter) signal.parameter.isRead = true;
    if (signal) return signal;
    if (this.parameterNames.has(identifier.name))
      throw new Behavioural(
        this.placeOf(identifier),
        "a parameter that is used before its declaration",
      );
    if (this.allowsImplicitNets && !isSelected) return this.addNets(identifier, undefined, false);
    const place = this.placeOf(identifier);
    place.end =
      place.start + identifier.name.length + Number(place.source.text[place.start] === "\\");
    const suggestion =
      this.faults++ < MOST_SUGGESTIONS ? closest(identifier.name, this.signals.keys()) : undefined;
    throw new ReadFault(
      "undeclared-net",
      place,
      `${quote(identifier.name)} is not declared.`,
      suggestion,
    );
  }
}
