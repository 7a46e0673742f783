import { quote } from "../../runtime/errors";
import { withPinOrder } from "../cells/cell";
import { parametersKey } from "../cells/parameters";
import { HierarchyPath, type Linked, type ReadContext, reportingFaults } from "../design";
import { type Diagnostics, ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import type { Module } from "../module";
import type { Place, Source } from "../source";
import { Compilation, type CompiledFile, type Definition } from "./compilation";
import { lower } from "./lower";
import type { Environment, Override, PinWidths } from "./lowering";
import { topOverride } from "./overrides";
import { parseVerilog } from "./parser";
import type { Preprocessor } from "./preprocessor";
import { Behavioural, type ModuleSyntax } from "./syntax";
import { topOf } from "./top-unit";

/** A file's modules by name, or why none of them is a netlist. */
type Parsed = Map<string, ModuleSyntax> | Behavioural;

/** Reads structural Verilog. Throws `Behavioural` if the top needs anything else. */
export function readVerilog(source: Source, context: ReadContext): Linked {
  const compilation = new Compilation(source, context, { parse, keepsText: false });
  return new Linker(compilation, context).link();
}

function parse(tokens: Preprocessor, diagnostics: Diagnostics): Parsed {
  try {
    const modules = parseVerilog(tokens, diagnostics);
    return new Map(modules.toReversed().map((syntax) => [syntax.name.name, syntax]));
  } catch (error) {
    if (error instanceof Behavioural) return error;
    throw error;
  }
}

/** Lowers each module once for each set of parameter values that it is used with. */
class Linker implements Environment {
  readonly diagnostics;
  readonly allowance = { bits: LIMITS.flatSize * 4 };
  private readonly lowered = new Map<string, Module>();
  private readonly loweredNames = new Set<string>();
  private variants = 0;
  private readonly hierarchy = new HierarchyPath();
  /** The file of the module being lowered. */
  private file: CompiledFile<Parsed>;

  constructor(
    private readonly compilation: Compilation<Parsed>,
    private readonly context: ReadContext,
  ) {
    this.diagnostics = context.diagnostics;
    this.file = compilation.main;
  }

  link(): Linked {
    const { compilation, diagnostics } = this;
    const { parsed, source } = compilation.main;
    if (parsed instanceof Behavioural) throw parsed;
    const chosen = topOf(compilation, this.context);
    const overrides = (chosen?.parameters ?? []).flatMap(
      ({ name, value, place }) =>
        reportingFaults(diagnostics, () => topOverride(name, value, place)) ?? [],
    );
    const top =
      chosen &&
      reportingFaults(diagnostics, () =>
        this.lower(chosen.top, chosen.top.unit.place, overrides, false),
      );
    const sources = compilation.sources.map((file) => file.source.path);
    compilation.checkOrder();
    this.lowerTheRest();
    const rank = (module: Module): number =>
      module.source === source ? module.place.start : Number.MAX_SAFE_INTEGER;
    return { modules: [...this.lowered.values()].sort((a, b) => rank(a) - rank(b)), top, sources };
  }

  /** The file's other netlist modules are checked too. */
  private lowerTheRest(): void {
    const own = [...this.compilation.main.definitions.values()];
    const used = new Set(own.flatMap(({ unit }) => [...unit.instances.keys()]));
    // Users before the used, so that no module is judged by default parameters that nothing uses.
    const isUsed = ({ unit }: Definition<Parsed>): number => Number(used.has(unit.name));
    for (const definition of own.toSorted((a, b) => isUsed(a) - isUsed(b))) {
      const { name, place } = definition.unit;
      if (this.loweredNames.has(name)) continue;
      try {
        reportingFaults(this.diagnostics, () => {
          if (this.compilation.isWeak(definition) && this.context.cells.knows(name)) return;
          this.lower(definition, place, [], true);
        });
      } catch (error) {
        if (!(error instanceof Behavioural)) throw error;
      }
    }
  }

  resolve(name: string, place: Place, overrides: Override[], pins?: PinWidths): Module | undefined {
    const { compilation } = this;
    const { cells } = this.context;
    const definition = compilation.find(name, place, this.file);
    if (!definition) {
      const cell = cells.find(name, place, overrides, pins);
      const fault = cell
        ? undefined
        : cells.unknown(name, place, compilation.main.definitions.keys());
      if (fault) throw fault;
      return cell;
    }
    const cell =
      compilation.isWeak(definition) && cells.insteadOfStub(name, place, overrides, pins);
    if (!cell) return this.lower(definition, place, overrides, true);
    compilation.noteReplaced(definition, place);
    return pins ? cell : withPinOrder(cell, definition.unit.ports);
  }

  private lower(
    { unit, file }: Definition<Parsed>,
    place: Place,
    overrides: Override[],
    isInstantiated: boolean,
  ): Module {
    if (file.parsed instanceof Behavioural) throw file.parsed;
    const syntax = file.parsed.get(unit.name);
    if (!syntax) throw new ReadFault("syntax", unit.place, `${quote(unit.name)} is no module.`);
    this.compilation.use(file);
    const key = overrides.length > 0 ? `${unit.name} ${parametersKey(overrides)}` : unit.name;
    return this.hierarchy.enter(unit.name, place, () => {
      const known = this.lowered.get(key);
      if (known) return known;
      if (overrides.length > 0 && ++this.variants > LIMITS.moduleVariants) {
        const message = `Modules are used with more than ${LIMITS.moduleVariants} sets of parameters, which is the limit.`;
        throw new ReadFault("limit-exceeded", place, message);
      }
      const outer = this.file;
      this.file = file;
      try {
        const module = lower(syntax, overrides, this, isInstantiated);
        this.lowered.set(key, module);
        this.loweredNames.add(unit.name);
        return module;
      } finally {
        this.file = outer;
      }
    });
  }
}
