// What an edit of a design's expressions must know of its text. All of it is plain data.
import type { Source, Span } from "../../../formats/source";

/** A stretch of one of `DesignText.sources`. */
export interface FileSpan extends Span {
  file: number;
}

/** Text to put at an offset. */
export interface Insertion {
  file: number;
  at: number;
  text: string;
}

/** How a generated function declares its result, or one of its inputs. */
export interface Slot {
  /** With the parameter values that are proved. */
  width: number;
  signed: boolean;
  /** Such as `[2*W-1:0]`, if a range is known that fits with any parameter values. */
  range?: string;
  /** Whether the width is the one that a linter expects there. */
  fits: boolean;
}

/** Where the evaluations with one key are written, and what their surroundings ask of a call. */
export interface Written {
  route: number;
  /** Without its parentheses. */
  span: FileSpan;
  argument: Argument;
  /** Only an operator has this. */
  call?: Call;
}

/** An expression as the argument of a call. */
export interface Argument extends Slot {
  /** What must stand around its text for it to keep its value. */
  before: string;
  after: string;
  /** `parameter` is a constant that front ends work out before they choose a function by it. */
  kind: "literal" | "parameter" | "signal";
  /** Whether it has operators, so that a second copy of it could draw its warnings again. */
  mayWarn: boolean;
}

export interface Call {
  result: Slot;
  /** Whether a `?:` can take its place without parentheses. */
  isAlone: boolean;
  /** Whether only the low bits of its context count, so that a wider result changes nothing. */
  mayWiden: boolean;
  /** Whether it is a whole assignment such as `y += a`, whose first operand is the target. */
  isCompound: boolean;
  /** The whole assignment or expression that it is a part of. */
  statement: FileSpan;
  /** Where a function that it calls can be declared, and the indentation there. */
  home: Home;
  /** What tells its evaluations apart: its loops' variables, or those of a loop around its instance. */
  pass?: { text?: string; isInherited?: boolean };
}

export interface Home {
  file: number;
  at: number;
  indent: string;
}

/** A way down the hierarchy. All the instances that a loop makes of one statement share it. */
export interface Route {
  /** An index into `DesignText.units`. */
  unit: number;
  /** Absent for the top, and for a package. */
  parent?: number;
  /** The statements in the parent's unit that it may be made by. */
  statements: Opening[];
  /** The number of the pass, in terms of the loops around its statement. Absent outside any. */
  pass?: string;
}

/** How a list of parameters gains one: `edits` are made, and it goes between `before` and `after`. */
export interface Opening {
  edits: Insertion[];
  file: number;
  at: number;
  before: string;
  after: string;
}

export interface UnitText {
  /** Whether parameters or macros may give it other widths. */
  mayVary: boolean;
  /** Where its declarations can start. In the top, this is after the parameters. */
  start?: Home;
  /** Where it can declare one more parameter. */
  opening?: Opening;
}

export interface DesignText {
  /** The first is the top's file. */
  sources: Source[];
  /** The first is the top. */
  units: UnitText[];
  /** The first is the top's, and each comes after its parent. */
  routes: Route[];
  /** By `Expression.key`. An expression that is `fixed` may be missing. */
  written: Map<string, Written>;
  /** Conditions that all hold only with the proved values of the top's parameters and of macros. */
  guards: string[];
  /** Every name that the files mention, in branches that are not taken too. */
  names: Set<string>;
  /** The path of the file that was opened. */
  main: string;
}
