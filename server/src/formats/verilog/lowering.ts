// What the parts that lower a module share.
import type { Override, PinWidths } from "../cells/parameters";
import type { Diagnostics } from "../diagnostics";
import type { Module } from "../module";
import type { Place } from "../source";
import type { Evaluator } from "./evaluator";
import type { Allowance, Scope } from "./scope";
import type { ModuleSyntax } from "./syntax";

export type { Override, PinWidths };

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
