// What a behavioural design is made of, decided by the same code as for a netlist.
import { withPinOrder } from "../formats/cells/cell";
import { ReadFault } from "../formats/diagnostics";
import { DESIGN_NAMES, DIRECTIVE_NAMES } from "../formats/directives";
import { LIMITS } from "../formats/limits";
import type { Module } from "../formats/module";
import type { Setting } from "../formats/setup";
import type { Place, Source } from "../formats/source";
import { Compilation, type CompiledFile, type Definition } from "../formats/verilog/compilation";
import type { Unit } from "../formats/verilog/outline";
import { topOf } from "../formats/verilog/top-unit";
import type { DesignContext } from "./context";

export interface RtlDesign {
  top: Unit;
  /** What the top needs, preprocessed. Packages come before their users, then text outside any unit, then the rest. */
  units: Unit[];
  /** The library's and the known cells in use whose function is fixed. */
  cells: Module[];
  /** Those whose function depends on an instance's parameters or widths, each with its stub if it has one. */
  primitives: Map<string, { place: Place; stub?: Unit }>;
  /** Why each other name has no meaning. That is no fault in a branch that `generate` does not take. */
  unknown: Map<string, ReadFault>;
  /** For the top. */
  parameters: Setting[];
  /** The other Verilog files that gave modules or macros, in the order that they were read. */
  sources: string[];
  /** Where else to look for data files. */
  folders: string[];
  /** The file's directives that hold for its netlist too, as comments. */
  comments: string[];
}

/** Faults go to the context's diagnostics. One that leaves no design is thrown as a `ReadFault`. */
export function rtlDesignOf(source: Source, context: DesignContext): RtlDesign {
  const { cells, setup, diagnostics } = context;
  const compilation = new Compilation(source, context, { parse: () => {}, keepsText: true });
  const chosen = topOf(compilation, context);
  if (!chosen || !chosen.top.unit.hasPorts)
    throw new ReadFault(
      "elaboration",
      { source, start: 0, end: 0 },
      "The file has no module with ports.",
    );
  const guess = setup.tops && diagnostics.list.find(({ code }) => code === "ambiguous-top");
  if (guess) throw new ReadFault("elaboration", guess, guess.message);
  const design: RtlDesign = {
    top: chosen.top.unit,
    units: [],
    cells: [],
    primitives: new Map(),
    unknown: new Map(),
    sources: [],
    parameters: chosen.parameters,
    folders: [...setup.includeFolders, ...setup.foundIn],
    comments: commentsOf(context, chosen.top.unit),
  };
  // Each comes after those that it needs.
  const [needed, seen] = [[] as Unit[], new Set<Unit | string>()];
  let depth = 0;
  const need = ({ unit, file }: Definition<void>): void => {
    if (seen.has(unit)) return;
    if (++depth > LIMITS.hierarchyDepth) {
      const message = `Instances nest more than ${LIMITS.hierarchyDepth} deep, which is the limit.`;
      throw new ReadFault("limit-exceeded", unit.place, message);
    }
    seen.add(unit);
    compilation.use(file);
    if (file.outline.loose.text !== "") need({ unit: file.outline.loose, file });
    for (const [name, place] of unit.mentions) {
      const part = compilation.findPackageOrInterface(name, place);
      if (part) need(part);
    }
    for (const [name, place] of unit.instances) instantiate(name, place, file);
    needed.push(unit);
    depth--;
  };
  const instantiate = (name: string, place: Place, file: CompiledFile<void>): void => {
    const part = compilation.find(name, place, file);
    if (part && !(compilation.isWeak(part) && cells.knows(name))) return need(part);
    if (seen.has(name)) return;
    seen.add(name);
    if (cells.takesParameters(name)) {
      if (part) compilation.noteReplaced(part, place);
      return void design.primitives.set(name, {
        place,
        stub: part?.unit.isStub ? part.unit : undefined,
      });
    }
    try {
      const cell = part ? cells.insteadOfStub(name, place) : cells.find(name, place);
      if (cell) design.cells.push(part ? withPinOrder(cell, part.unit.ports) : cell);
      if (part) return cell ? compilation.noteReplaced(part, place) : need(part);
      const fault = !cell && cells.unknown(name, place, compilation.main.definitions.keys());
      if (fault) throw fault;
    } catch (fault) {
      if (!(fault instanceof ReadFault)) throw fault;
      design.unknown.set(name, fault);
    }
  };
  // A listed file with no definition in it declares types and parameters for the files after it.
  for (const file of compilation.listedFiles) {
    const { units, loose } = file.outline;
    if (units.length === 0 && loose.text !== "") need({ unit: loose, file });
  }
  need(chosen.top);
  compilation.checkOrder();
  const rank = ({ kind }: Unit): number => (kind === "package" ? 0 : kind === "loose" ? 1 : 2);
  design.sources = compilation.sources.map((file) => file.source.path);
  return { ...design, units: needed.toSorted((a, b) => rank(a) - rank(b)) };
}

function commentsOf({ directives }: DesignContext, top: Unit): string[] {
  const spent: string[] = DESIGN_NAMES.filter((name) => name !== "library");
  const comments = DIRECTIVE_NAMES.filter((name) => !spent.includes(name))
    .flatMap((name) => directives[name].map((directive) => ({ name, ...directive })))
    .filter(({ origin }) => origin === "file")
    .sort((a, b) => a.place.start - b.place.start)
    .map(
      ({ name, place }) => `// inexact: ${name} ${place.source.text.slice(place.start, place.end)}`,
    );
  return directives.top[0]?.origin === "file"
    ? [`// inexact: top ${top.name}`, ...comments]
    : comments;
}
