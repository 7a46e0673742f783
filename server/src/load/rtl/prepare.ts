// The text that a front end gets for a design.
import { hasPinOrder } from "../../formats/cells/cell";
import type { CellFinder } from "../../formats/cells/cell-finder";
import { type Diagnostics, ReadFault } from "../../formats/diagnostics";
import { quote } from "../../runtime/errors";
import type { RtlDesign } from "../rtl-design";
import { adapt } from "./adapt";
import { adaptStub, cellStub, type Stub } from "./boxes";
import type { DataFiles } from "./data-files";
import { moveDefparams } from "./defparams";
import { Draft, Sheet, type Unit } from "./draft";
import { holdResetBits, widenSignedAddresses } from "./for-slang";
import { escapeNewKeywords, type FrontEnd, hasNewKeywords } from "./front-ends";
import { type Header, headerOf, type Instantiation, instantiations } from "./header";
import { checkHierarchy } from "./loops";
import { markComputedPins } from "./narrow-pins";

import { addProbe, checkPorts, setParameters } from "./top";

/** What the top is called for Yosys, so that no name of the user's reaches its script. */
export const TOP = "inexact$top";

export interface Prepared {
  sheet: Sheet;
  top: Draft;
  header: Header;
  /** Every module by its name, stubs included. */
  modules: Map<string, Draft>;
  stubs: Map<string, Stub>;
}

/** Changes the drafts, or adds to them, after all other edits. */
export type LastEdit = (drafts: Draft[], top: Draft, header: Header, isForSlang: boolean) => void;

const isSystemVerilog = ({ place }: Unit): boolean => /\.svh?$/i.test(place.source.path);

/** Whether a file that is not marked as SystemVerilog has its keywords, which may be names there. */
export function mayBeOlderVerilog({ units }: RtlDesign): boolean {
  return units.some((unit) => !isSystemVerilog(unit) && hasNewKeywords(new Draft(unit)));
}

/** With `isOlder`, the keywords of SystemVerilog are names, except in its own files. */
export function draftsOf(
  design: RtlDesign,
  finder: CellFinder,
  isOlder: boolean,
): Pick<Prepared, "modules" | "stubs"> & { drafts: Draft[] } {
  const { top, primitives } = design;
  const units = [...design.units, ...[...primitives.values()].flatMap(({ stub }) => stub ?? [])];
  const drafts = units.map((unit) => new Draft(unit));
  for (const draft of drafts) if (isOlder && !isSystemVerilog(draft.unit)) escapeNewKeywords(draft);
  const instantiable = drafts.filter(
    ({ unit }) => unit.kind !== "loose" && unit.kind !== "package",
  );
  const modules = new Map(instantiable.map((draft) => [draft.unit.name, draft]));
  const cells = new Map(design.cells.map((cell) => [cell.name, cell]));
  const unstubbed = [...cells.keys(), ...primitives.keys()].filter((name) => !modules.has(name));
  for (const name of unstubbed)
    modules.set(name, new Draft(cellStub(name, undefined, [], [], top.place)));
  const uses = new Map<string, Instantiation[]>([...modules.keys()].map((name) => [name, []]));
  for (const draft of drafts)
    for (const use of instantiations(draft, modules)) uses.get(draft.nameAt(use.at))?.push(use);
  const setElsewhere = drafts.flatMap((draft) =>
    draft
      .where((word) => word === "defparam")
      .flatMap((from) => draft.entries({ from, to: draft.next(";", from) }))
      .map(({ from, to }) => draft.nameAt(draft.next("=", from, to) - 1)),
  );
  const stubs = new Map<string, Stub>();
  for (const draft of instantiable) {
    const { name, isStub, kind } = draft.unit;
    if (isStub && kind === "module" && draft.unit !== top)
      stubs.set(name, { draft, uses: uses.get(name) ?? [], setElsewhere, isCell: false });
  }
  for (const name of unstubbed) {
    const own = uses.get(name) ?? [];
    const { place } = primitives.get(name) ?? top;
    const pins = new Map(
      own.flatMap((use) => use.pins.flatMap(({ name }) => (name ? [[name, 1]] : []))),
    );
    const cell = cells.get(name) ?? finder.find(name, place, [], pins);
    const byPosition = own.find((use) => use.pins.some((pin) => pin.name === undefined));
    if (cell && byPosition && !hasPinOrder(cell)) {
      const message = `Connect the pins of ${quote(name)} by name: a library does not give their order.`;
      throw new ReadFault("wrong-pins", byPosition.place, message);
    }
    const draft = new Draft(cellStub(name, cell, own, setElsewhere, place));
    drafts.push(draft);
    modules.set(name, draft);
    stubs.set(name, { draft, uses: own, setElsewhere, isCell: true });
  }
  return { drafts, modules, stubs };
}

export function prepare(
  design: RtlDesign,
  cells: CellFinder,
  frontEnd: FrontEnd,
  isOlder: boolean,
  data: DataFiles,
  warnings: Diagnostics,
  edit?: LastEdit,
): Prepared {
  const isForSlang = frontEnd === "read_slang";
  const { drafts, modules, stubs } = draftsOf(design, cells, isOlder);
  const top = modules.get(design.top.name) as Draft;
  checkHierarchy(top, modules);
  const header = headerOf(top);
  const interfaces = design.units.filter(({ kind }) => kind === "interface");
  checkPorts(top, header, new Set(interfaces.map(({ name }) => name)));
  for (const draft of drafts) {
    if (stubs.has(draft.unit.name)) adaptStub(draft, isForSlang);
    else adapt(draft, modules, warnings);
    if (!isForSlang || stubs.has(draft.unit.name)) continue;
    markComputedPins(draft, modules);
    widenSignedAddresses(draft);
    holdResetBits(draft);
    moveDefparams(draft, modules, stubs);
  }
  // A copy is the top, so that an instance of the module itself still has its own defaults.
  const isRecursive = drafts.some((draft) =>
    instantiations(draft, modules).some(({ at }) => draft.nameAt(at) === top.unit.name),
  );
  if (isRecursive) drafts.push(top.copy());
  setParameters(top, header, design.parameters);
  const strings = design.parameters
    .map(({ value }) => value)
    .filter((value) => /^".*"$/.test(value));
  if (isForSlang) data.inlineCalls(drafts, strings);
  else data.numberCalls(drafts);
  top.pieces[header.name] = `${TOP} `;
  top.replace({ from: header.body.to, to: top.length }, "endmodule");
  addProbe(top, header, isForSlang);
  edit?.(drafts, top, header, isForSlang);
  return { sheet: new Sheet(drafts), top, header, modules, stubs };
}
