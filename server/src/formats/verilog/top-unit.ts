import { quote } from "../../runtime/errors";
import { type ReadContext, reportingFaults } from "../design";
import { Diagnostics } from "../diagnostics";
import { badDirective } from "../directives";
import { parametersFor } from "../settings";
import type { Setting } from "../setup";
import { chooseTop } from "../top";
import type { Compilation, Definition } from "./compilation";
import type { Unit } from "./outline";

/** The main file's top module, and the parameters that are set for it. Absent if it has no module. */
export function topOf<Parsed>(
  compilation: Compilation<Parsed>,
  context: ReadContext,
): { top: Definition<Parsed>; parameters: Setting[] } | undefined {
  const { setup, diagnostics } = context;
  const { definitions } = compilation.main;
  const own = [...definitions.values()].filter(({ unit }) => unit.kind === "module");
  const { top: given } = setup;
  const listed = compilation.listedFiles.find((file) => file.definitions.has(given?.text ?? ""));
  if (given && listed && !definitions.has(given.text) && !setup.isPaired)
    throw badDirective(
      given,
      `${quote(given.text)} is defined in ${listed.source.path}. Give that file.`,
    );
  const units = own.map(({ unit }) => unit);
  const unit = chooseTop(units, () => ({ units: rootsOf(own, compilation) }), context);
  const top = unit && definitions.get(unit.name);
  return top && { top, parameters: parametersFor(top.unit, setup, diagnostics) };
}

/** The modules that no other uses. Testbenches, stubs and monitors count only if there is nothing else. */
function rootsOf<Parsed>(own: Definition<Parsed>[], compilation: Compilation<Parsed>): Unit[] {
  const preferring = (units: Unit[], test: (unit: Unit) => boolean): Unit[] =>
    units.some(test) ? units.filter(test) : units;
  const designs = own.some(({ unit }) => unit.hasPorts)
    ? own.filter(({ unit }) => unit.hasPorts)
    : own;
  const used = new Set<string>();
  const free = (): Unit[] => designs.map(({ unit }) => unit).filter(({ name }) => !used.has(name));
  const noteUses = ({ unit }: Definition<Parsed>): void => {
    // A module may instantiate itself, under a condition.
    for (const name of unit.instances.keys()) if (name !== unit.name) used.add(name);
  };
  designs.forEach(noteUses);
  if (free().length > 1) {
    const reached = new Set(designs);
    for (const user of reached) {
      noteUses(user);
      for (const [name, place] of user.unit.instances) {
        const part = reportingFaults(new Diagnostics(), () => compilation.find(name, place));
        if (part) reached.add(part);
      }
    }
  }
  const roots = preferring(
    preferring(free(), ({ isStub }) => !isStub),
    ({ hasOutputs }) => hasOutputs,
  );
  return roots.toSorted((a, b) => Number(b.instances.size > 0) - Number(a.instances.size > 0));
}
