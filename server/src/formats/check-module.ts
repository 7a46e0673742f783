import { groupByKey, IntList, itemsOf } from "../netlist/int-list";
import { closest, quote } from "../runtime/errors";
import { type Code, type Diagnostics, lineOf } from "./diagnostics";
import { type Module, Role, statementsWithBoxes } from "./module";
import { neededNets } from "./needed-nets";

/** A suggestion costs a pass over all names, so only the first few faults get one. */
export const MOST_SUGGESTIONS = 8;

/** Reports broken guards, nets with no driver or several, and gates that reach no output. */
export function checkModules(modules: Module[], top: Module, diagnostics: Diagnostics): void {
  let needed: Map<Module, Uint8Array> | undefined;
  for (const module of modules) {
    const isNeeded = (net: number): boolean =>
      (needed ??= neededNets(modules, top)).get(module)?.[net] !== 0;
    if (module.brokenGuards.length === 0) checkModule(module, isNeeded, diagnostics);
  }
  reportGuards(modules, top, diagnostics);
}

/** A module that the top does not use is no part of the design, whatever stops it elsewhere. */
function reportGuards(modules: Module[], top: Module, diagnostics: Diagnostics): void {
  const broken = modules.filter(({ brokenGuards }) => brokenGuards.length > 0);
  if (broken.length === 0) return;
  const used = new Set([top]);
  for (const { instances } of used) for (const { module } of instances) used.add(module);
  for (const module of broken) {
    const code = used.has(module) ? "changed-parameter" : "changed-outside-top";
    for (const { place, message } of module.brokenGuards) diagnostics.add(code, place, message);
  }
}

function checkModule(
  module: Module,
  isNeeded: (net: number) => boolean,
  diagnostics: Diagnostics,
): void {
  const errorsBefore = diagnostics.errorCount;
  const drivers = findDrivers(module, diagnostics);
  const live = liveStatements(module);
  reportUndriven(module, drivers, live, isNeeded, diagnostics);
  // A misspelt net leaves its whole cone unused: that would only bury the cause.
  const isSound = diagnostics.errorCount === errorsBefore && module.uncertainNets.size === 0;
  if (isSound) reportUnused(module, live, diagnostics);
}

/** The row of the mention that drives each net, or −1. */
function findDrivers(module: Module, diagnostics: Diagnostics): Int32Array {
  const { net, role, statement, count } = module.mentions;
  const drivers = new Int32Array(module.netNames.length).fill(-1);
  for (let row = 0; row < count; row++) {
    if (role.data[row] !== Role.Drives) continue;
    const first = drivers[net.data[row]];
    if (first < 0) {
      drivers[net.data[row]] = row;
    } else if (!diagnostics.isFull("multiple-drivers")) {
      const name = quote(module.netNames[net.data[row]]);
      const how = statement.data[first] < 0 ? "is already an input" : "already has a driver";
      const message = `${name} ${how}, on line ${lineOf(module.mentionPlace(first))}.`;
      diagnostics.add("multiple-drivers", module.mentionPlace(row), message);
    }
  }
  return drivers;
}

function reportUndriven(
  module: Module,
  drivers: Int32Array,
  live: Uint8Array,
  isNeeded: (net: number) => boolean,
  diagnostics: Diagnostics,
): void {
  const { net, role, statement, count } = module.mentions;
  const rows: number[] = [];
  for (let row = 0; row < count; row++) {
    const read = net.data[row];
    if (role.data[row] !== Role.Reads || drivers[read] >= 0) continue;
    if (!module.uncertainNets.has(read) && !module.implicitNets.has(read)) rows.push(row);
  }
  // Yosys leaves unused aliases of the nets that it has removed, which cannot change an output.
  const matters = (row: number): boolean =>
    (statement.data[row] < 0 || !!live[statement.data[row]]) && isNeeded(net.data[row]);
  const reported = new Set<number>();
  for (const row of [...rows.filter(matters), ...rows]) {
    const read = net.data[row];
    if (reported.has(read)) continue;
    reported.add(read);
    const name = module.netNames[read];
    const isOutput = statement.data[row] < 0;
    const suggestion =
      isOutput || reported.size > MOST_SUGGESTIONS
        ? undefined
        : closest(
            name,
            module.netNames.filter((_, other) => drivers[other] >= 0),
          );
    const fact = `${isOutput ? "Output " : ""}${quote(name)} has no driver`;
    const [code, message]: [Code, string] = matters(row)
      ? ["undriven-net", `${fact}.`]
      : [
          "dangling-net",
          `${fact}, but ${isOutput ? "no instance uses" : "only unused gates read"} it.`,
        ];
    diagnostics.add(code, module.mentionPlace(row), message, suggestion);
  }
}

/** Marks the statements that an output, a box or a held net depends on. */
export function liveStatements(module: Module): Uint8Array {
  const { net, role, statement, count } = module.mentions;
  const driver = new Int32Array(module.netNames.length).fill(-1);
  for (let row = 0; row < count; row++) {
    if (role.data[row] === Role.Drives) driver[net.data[row]] = statement.data[row];
  }
  // Key 0 holds the reads outside any statement, which are the outputs.
  const { starts, items } = groupByKey(module.statementCount + 1, (emit) => {
    for (let row = 0; row < count; row++) {
      if (role.data[row] === Role.Reads) emit(statement.data[row] + 1, net.data[row]);
    }
  });
  const live = new Uint8Array(module.statementCount);
  const stack = new IntList();
  const reach = (found: number): void => {
    if (found < 0 || live[found]) return;
    live[found] = 1;
    stack.push(found);
  };
  for (const output of itemsOf({ starts, items }, 0)) reach(driver[output]);
  for (const held of module.heldNets) reach(driver[held]);
  for (const holder of statementsWithBoxes(module)) reach(holder);
  while (stack.length > 0) {
    const key = stack.pop() + 1;
    for (let item = starts[key]; item < starts[key + 1]; item++) reach(driver[items[item]]);
  }
  return live;
}

/** Yosys defines these in every model, used or not. */
const STANDARD_CONSTANTS = new Set(["$false", "$true", "$undef"]);

function reportUnused(module: Module, live: Uint8Array, diagnostics: Diagnostics): void {
  const { net, role, statement, count } = module.mentions;
  const reported = new Set<number>();
  for (let row = 0; row < count && !diagnostics.isFull("unused-gate"); row++) {
    const owner = statement.data[row];
    if (role.data[row] !== Role.Drives || owner < 0 || live[owner] || reported.has(owner)) continue;
    reported.add(owner);
    const name = module.netNames[net.data[row]];
    if (STANDARD_CONSTANTS.has(name)) continue;
    const message = `${quote(name)} reaches no output, so its gate can be removed.`;
    diagnostics.add("unused-gate", module.mentionPlace(row), message);
  }
}
