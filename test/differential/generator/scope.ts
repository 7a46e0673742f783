// What generated text may name, and enough of each name's shape to keep every select in range.
import type { Random } from "../random";

/** Every parameter and macro that serves as a width stays within these, whoever sets it. */
export const WIDTHS = { least: 2, most: 5 };

export interface Width {
  /** A number, or the name of a parameter or a macro. */
  text: string;
  least: number;
  /** Its value in the top module. Elsewhere an instance may change it. */
  value: number;
  /** Whether it is signed whoever sets it, so that an index computed from it may be negative. */
  isSigned: boolean;
}

export interface Range {
  width: Width;
  /** The lowest index. */
  low: number;
  isAscending: boolean;
}

export interface Signal {
  name: string;
  range?: Range;
  signed: boolean;
}

export interface Callable {
  name: string;
  arity: number;
}

export interface Port extends Signal {
  direction: "input" | "output";
  /** The clock and the reset are only ever connected to their namesakes. */
  isControl?: boolean;
}

export interface Parameter {
  name: string;
  isWidth: boolean;
}

export interface Module {
  name: string;
  parameters: Parameter[];
  ports: Port[];
  text: string;
}

export interface Clocking {
  isResetLow: boolean;
  /** Whether the first step resets, so that a register with that reset needs no start value. */
  startsInReset: boolean;
}

/** What all modules of a design share. */
export interface Dialect {
  isBehavioural: boolean;
  /** The name of the module that the simulator puts the top in. */
  parent: string;
  /** Present in SystemVerilog. */
  packageName?: string;
  clocking?: Clocking;
  /** The macros that `ifdef` may test. Each may or may not be defined. */
  switches: string[];
  /** Macros that are always defined. */
  macros: Callable[];
  widths: Width[];
}

export interface Scope extends Dialect {
  signals: Signal[];
  constants: Signal[];
  functions: Callable[];
  /** The modules that may be instantiated. */
  modules: Module[];
}

export function fixedWidth(value: number): Width {
  return { text: String(value), least: value, value, isSigned: true };
}

export function anyRange(random: Random, widths: Width[], least = 1): Range {
  const width = random.oneOf<Width>([
    [2, (one) => fixedWidth(one.between(least, 6))],
    [widths.length > 0 && 3, (one) => one.pick(widths)],
  ]);
  const low = random.pick([0, 0, 0, 1, 3, 8, width.isSigned ? -2 : 2]);
  return { width, low, isAscending: random.chance(0.35) };
}

export function anySignal(random: Random, name: string, widths: Width[]): Signal {
  const range = random.chance(0.85) ? anyRange(random.fork(), widths) : undefined;
  return { name, range, signed: random.chance(range ? 0.4 : 0.1) };
}

export function plus(text: string, amount: number): string {
  return amount === 0 ? text : `${text}${amount < 0 ? "" : "+"}${amount}`;
}

/** The highest index, less `below`. */
export function highIndex({ width, low }: Range, below = 0): string {
  const offset = low - 1 - below;
  return /^\d/.test(width.text) ? String(width.value + offset) : plus(width.text, offset);
}

/** The indices from `low` up to `high`, in the direction of the range. */
export function span({ isAscending }: Range, low: string | number, high: string | number): string {
  return isAscending ? `[${low}:${high}]` : `[${high}:${low}]`;
}

/** What stands between a declaration's keyword and its value: `signed [3:0] a`. */
export function declared({ name, range, signed }: Signal): string {
  const parts = [signed && "signed", range && span(range, range.low, highIndex(range)), name];
  return parts.filter(Boolean).join(" ");
}

export function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
