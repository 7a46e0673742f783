// What the parts that lower a module share.
import type { Vector } from "../../netlist/bit-vectors";
import type { Diagnostics } from "../diagnostics";
import type { Module } from "../module";
import type { Place } from "../source";
import type { Evaluator } from "./evaluator";
import type { Allowance, Scope } from "./scope";

/** A value that an instance gives to a parameter, by name or else by position. */
export interface Override {
  name?: string;
  bits: Vector;
  signed: boolean;
  place: Place;
}

export interface Environment {
  diagnostics: Diagnostics;
  allowance: Allowance;
  /** The module or cell of this name. Absent if it is unknown and that has been reported. */
  resolve(name: string, place: Place, overrides: Override[]): Module | undefined;
}

/** The module being lowered. */
export interface Lowering {
  module: Module;
  scope: Scope;
  evaluator: Evaluator;
  environment: Environment;
}
