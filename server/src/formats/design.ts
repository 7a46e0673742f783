import { quote } from "../runtime/errors";
import type { CellFinder } from "./cells/cell-finder";
import { type Diagnostics, ReadFault } from "./diagnostics";
import type { Files } from "./files";
import { LIMITS } from "./limits";
import type { Module } from "./module";
import type { Setup } from "./setup";
import type { Place } from "./source";

/** What a reader needs besides its text. */
export interface ReadContext {
  diagnostics: Diagnostics;
  files: Files;
  cells: CellFinder;
  setup: Setup;
}

/** A file with its instances resolved. */
export interface Linked {
  /** Every module that has text, those of this file first and in its order. */
  modules: Module[];
  /** Absent if the file has no module that could be read. */
  top?: Module;
  /** The other Verilog files that gave modules or macros, in the order that they were read. */
  sources?: string[];
}

const DIRECTIVE = /^\s*inexact\s*:/i;

/** The directive in a comment's text, if it is one. */
export function directiveIn(comment: Place): Place | undefined {
  const head = DIRECTIVE.exec(comment.source.text.slice(comment.start, comment.end));
  return head ? { ...comment, start: comment.start + head[0].length } : undefined;
}

/** The modules being linked, outermost first. Refuses recursion and absurd depth. */
export class HierarchyPath {
  private readonly names: string[] = [];
  private readonly heights = new Map<Module, number>();

  /** Links a module that is named at `place`. `link` may answer from a cache. */
  enter(name: string, place: Place, link: () => Module): Module {
    if (this.names.includes(name)) {
      const route = [...this.names.slice(this.names.indexOf(name)), name].join(" → ");
      throw new ReadFault("recursive-model", place, `${quote(name)} contains itself: ${route}.`);
    }
    this.refuseBeyondLimit(0, place);
    this.names.push(name);
    let module: Module;
    try {
      module = link();
    } finally {
      this.names.pop();
    }
    if (!this.heights.has(module)) {
      const below = module.instances.reduce(
        (most, instance) => Math.max(most, this.heights.get(instance.module) ?? 0),
        0,
      );
      this.heights.set(module, below + 1);
    }
    this.refuseBeyondLimit(this.heights.get(module) ?? 0, place);
    return module;
  }

  private refuseBeyondLimit(height: number, place: Place): void {
    if (this.names.length + height <= LIMITS.hierarchyDepth) return;
    const message = `Instances nest more than ${LIMITS.hierarchyDepth} deep, which is the limit.`;
    throw new ReadFault("limit-exceeded", place, message);
  }
}

/** Runs a step of reading, and reports the fault that stops it. */
export function reportingFaults<T>(diagnostics: Diagnostics, step: () => T): T | undefined {
  try {
    return step();
  } catch (fault) {
    if (!(fault instanceof ReadFault)) throw fault;
    diagnostics.add(fault.code, fault.place, fault.message, fault.suggestion);
    return undefined;
  }
}
