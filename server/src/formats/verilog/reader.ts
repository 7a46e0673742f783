import { quote } from "../../runtime/errors";
import { HierarchyPath, type ParsedFile, type ReadContext, reportingFaults } from "../design";
import { describePlace, ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import type { Module } from "../module";
import type { Place, Source } from "../source";
import { lower } from "./lower";
import type { Environment, Override } from "./lowering";
import { parseVerilog } from "./parser";
import { Siblings } from "./siblings";
import { Behavioural, type ModuleSyntax } from "./syntax";

/** Reads structural Verilog. This and `link` throw `Behavioural` on anything else. */
export function readVerilog(source: Source, context: ReadContext): ParsedFile {
  const { modules, directives } = parseVerilog(source, context);
  return { directives, link: () => new Linker(source, context).link(modules) };
}

/** Lowers each module once for each set of parameter values that it is used with. */
class Linker implements Environment {
  readonly diagnostics;
  readonly allowance = { bits: LIMITS.flatSize * 4 };
  private readonly definitions = new Map<string, ModuleSyntax>();
  private readonly lowered = new Map<string, Module>();
  private readonly searched = new Set<string>();
  private readonly siblings: Siblings;
  private variants = 0;
  private readonly hierarchy = new HierarchyPath();

  constructor(
    private readonly source: Source,
    private readonly context: ReadContext,
  ) {
    this.diagnostics = context.diagnostics;
    this.siblings = new Siblings(source, context.files);
  }

  link(modules: ModuleSyntax[]): Module[] {
    for (const syntax of modules) {
      const first = this.definitions.get(syntax.name.name);
      if (first) {
        const message = `${quote(syntax.name.name)} is already defined, at ${describePlace(namePlace(first))}.`;
        this.diagnostics.add("duplicate-name", namePlace(syntax), message);
      } else {
        this.definitions.set(syntax.name.name, syntax);
      }
    }
    // Users before the used, so that no module is judged by default parameters that nothing uses.
    const used = new Set<string>();
    for (const { items } of modules)
      for (const item of items) if (item.kind === "instances") used.add(item.type.name);
    const own = [...this.definitions.values()];
    for (const syntax of own.toSorted(
      (a, b) => Number(used.has(a.name.name)) - Number(used.has(b.name.name)),
    )) {
      const { name } = syntax.name;
      if (used.has(name) && [...this.lowered.values()].some((module) => module.name === name))
        continue;
      reportingFaults(this.diagnostics, () => this.resolve(name, namePlace(syntax), []));
    }
    const rank = (module: Module): number =>
      module.source === this.source ? module.place.start : Number.MAX_SAFE_INTEGER;
    return [...this.lowered.values()].sort((a, b) => rank(a) - rank(b));
  }

  resolve(name: string, place: Place, overrides: Override[]): Module | undefined {
    const { cells } = this.context;
    if (!this.definitions.has(name) && !cells.isCertain(name)) this.searchSiblings(name, place);
    const syntax = this.definitions.get(name);
    if (!syntax) {
      const cell = cells.find(name, place);
      const fault = cell ? undefined : cells.unknown(name, place, this.definitions.keys());
      if (fault) throw fault;
      return cell;
    }
    const key = JSON.stringify([
      name,
      overrides.map((one) => [one.name, one.signed, one.bits.join("")]),
    ]);
    return this.hierarchy.enter(name, place, () => {
      if (
        overrides.length > 0 &&
        !this.lowered.has(key) &&
        ++this.variants > LIMITS.moduleVariants
      ) {
        const message = `Modules are used with more than ${LIMITS.moduleVariants} sets of parameters, which is the limit.`;
        throw new ReadFault("limit-exceeded", place, message);
      }
      const module = this.lowered.get(key) ?? lower(syntax, overrides, this);
      this.lowered.set(key, module);
      return module;
    });
  }

  private searchSiblings(name: string, place: Place): void {
    if (this.searched.has(name)) return;
    this.searched.add(name);
    const source = this.siblings.definitionOf(name, place);
    try {
      const modules = source ? parseVerilog(source, this.context).modules : [];
      for (const syntax of modules.filter((one) => !this.definitions.has(one.name.name)))
        this.definitions.set(syntax.name.name, syntax);
    } catch (error) {
      // A cell's simulation model is behavioural, but says nothing that its name does not.
      if (!(error instanceof Behavioural && this.context.cells.find(name, place))) throw error;
    }
  }
}

function namePlace({ source, name }: ModuleSyntax): Place {
  return { source, start: name.start, end: name.end };
}
