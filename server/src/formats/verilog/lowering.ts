// What the parts that lower a module share.
import type { Vector } from "../../netlist/bit-vectors";
import type { Diagnostics } from "../diagnostics";
import type { Module } from "../module";
import type { Place } from "../source";
import type { Evaluator } from "./evaluator";
import type { Allowance, Scope } from "./scope";
import type { ModuleSyntax } from "./syntax";

/** A value that an instance gives to a parameter, by name or else by position. */
export interface Override {
  name?: string;
  /** At the value's own width. A real number has none. */
  bits: Vector;
  signed: boolean;
  /** How it is written, if it is a string or a real number, or has x digits. */
  literal?: string;
  /** An expression is computed at the width of its parameter. Equal keys give equal values. */
  formula?: { key: string; at(width: number): Vector };
  place: Place;
}

/** The pins that an instance names, each with the bits that it connects: 0 if it is left open. */
export type PinWidths = ReadonlyMap<string, number>;

export interface Environment {
  diagnostics: Diagnostics;
  allowance: Allowance;
  /** The module or cell of this name. Absent if it is unknown and that has been reported. */
  resolve(name: string, place: Place, overrides: Override[], pins?: PinWidths): Module | undefined;
}

/** The module being lowered. */
export interface Lowering {
  syntax: ModuleSyntax;
  module: Module;
  scope: Scope;
  evaluator: Evaluator;
  environment: Environment;
}
