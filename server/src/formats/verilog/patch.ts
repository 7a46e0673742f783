import type { Circuit } from "../circuit";
import { heightOf, leftOvers } from "../left-overs";
import { type Module, Role, type Supply, type WireDeclaration } from "../module";
import {
  COMMENTS,
  linesByStatement,
  netsOf,
  newNetNames,
  newPrefix,
  type Patch,
  type PatchGate,
  TextEditor,
} from "../patch";
import { applyEdits } from "../source";
import { supplyChooser } from "../supplies";
import { spellIdentifier } from "./keywords";
import { missingGuards } from "./missing-guards";
import { assignLine, wireLines } from "./writer";

const AT_END = -1;

export function spellNet(module: Module, net: number): string {
  const vector = module.vectorOf(net);
  const name = module.netNames[net];
  return vector
    ? spellIdentifier(vector.name) + name.slice(vector.name.length)
    : spellIdentifier(name);
}

/** The net that stands for a whole declared name: a vector's first. */
export function symbolNet(module: Module, net: number): number {
  return module.vectorOf(net)?.firstNet ?? net;
}

export function patchVerilog(circuit: Circuit, patch: Patch): string {
  const { top, source } = circuit;
  const newNames = newNetNames(circuit, patch);
  const spell = (net: number): string => newNames[net - top.netNames.length] ?? spellNet(top, net);
  const { declaredAt, unused } = surveyNames(top, patch);
  const oldNetsOf = (gate: PatchGate): number[] =>
    netsOf(gate).filter((one) => one > 0 && one < top.netNames.length);

  // Verilog wants a name declared before its use, which a gate's old place may not be.
  const placed = patch.gates.map((gate) => {
    const { start, end } = top.statementSpan(gate.near);
    const isEarly = oldNetsOf(gate).some(
      (net) => (declaredAt.get(symbolNet(top, net)) ?? start) > end,
    );
    return { ...gate, near: isEarly ? AT_END : gate.near, formerly: gate.near };
  });
  const prefix = newPrefix(circuit);
  const suppliesOf = supplyChooser(circuit);
  let instances = 0;
  const lines = linesByStatement(placed, ({ net, table, a, b, cell, formerly }) => {
    if (!cell) return [assignLine(spell(net), table, [spell(a), spell(b)])];
    const pins = cell.pins.map(([pin, one]) => ({ pin, text: spell(one) }));
    const head = `${spellIdentifier(cell.name)} ${prefix}u${instances++}`;
    return instanceLines(head, [...pins, ...suppliesOf(cell.name, formerly)]);
  });
  const implicit = new Set(
    patch.gates.flatMap(oldNetsOf).filter((net) => !declaredAt.has(symbolNet(top, net))),
  );

  const editor = new TextEditor(source.text, "verilog");
  const first = patch.kept.findIndex((_, statement) => !top.fixedStatements.has(statement));
  if (first >= 0)
    editor.insertBefore(
      top.statementSpan(first).start,
      wireLines([...[...implicit].map(spell), ...newNames]),
    );
  const wires = new Map(top.wires.map((wire) => [wire.start, wire]));
  for (let statement = 0; statement < top.statementCount; statement++) {
    const span = top.statementSpan(statement);
    const wire = wires.get(span.start);
    wires.delete(span.start);
    if (patch.kept[statement]) continue;
    const declaration = wire ? redeclare(source.text, wire, unused) : [];
    editor.replace(span, [...declaration, ...(lines.get(statement) ?? [])]);
    for (const attached of top.attachments.get(statement) ?? []) editor.replace(attached, []);
  }
  for (const wire of wires.values()) {
    if (wire.names.some(({ net }) => unused.has(net)))
      editor.replace(wire, redeclare(source.text, wire, unused));
  }
  editor.insertBefore(top.bodyEnd, lines.get(AT_END) ?? [], "  ");
  if (patch.kept.includes(0) || patch.followsEdits)
    editor.insertBefore(top.bodyEnd, missingGuards(circuit), "  ");
  if (couldLoseTop(circuit, patch))
    editor.edits.push({ start: top.extent.start, end: top.extent.start, text: "(* top *) " });
  return applyEdits(source.text, editor.edits);
}

/** One line, unless some of its pins are connected only under a macro. */
function instanceLines(head: string, pins: Supply[]): string[] {
  const under = (condition: string | undefined): string =>
    pins
      .filter((one) => one.condition === condition)
      .map(({ pin, text }) => `.${spellIdentifier(pin)}(${text})`)
      .join(", ");
  const conditions = [...new Set(pins.flatMap(({ condition }) => condition ?? []))];
  if (conditions.length === 0) return [`${head} (${under(undefined)});`];
  const lines = conditions.flatMap((one) => [`\`ifdef ${one}`, `  ${under(one)},`, "`endif"]);
  return [`${head} (`, ...lines, `  ${under(undefined)});`];
}

/**
 * Unless a module is marked as the top, Yosys takes the one with the deepest hierarchy. A mark is
 * only added where that rule would now fail, since it also counts when a parent is read with it.
 */
function couldLoseTop(circuit: Circuit, patch: Patch): boolean {
  const { top, source } = circuit;
  const rivals = leftOvers(circuit, patch).filter((module) => module.source === source);
  if (rivals.length === 0 || /\(\*(?:[^*"]*,)?\s*top\s*[=,*]/.test(source.text)) return false;
  const isInner = circuit.modules.some(({ instances }) =>
    instances.some(({ module }) => module.name === top.name),
  );
  const kept = top.instances.filter((one) => patch.kept[one.statement]).map((one) => one.module);
  return !isInner && heightOf(rivals) > heightOf(kept);
}

/** Where each name is declared, and the names that only the removed statements used. */
function surveyNames(
  top: Module,
  patch: Patch,
): { declaredAt: Map<number, number>; unused: Set<number> } {
  const { net, start, role, statement, count } = top.mentions;
  const declaredAt = new Map<number, number>();
  const [unused, used] = [new Set<number>(), new Set<number>()];
  for (let row = 0; row < count; row++) {
    const symbol = symbolNet(top, net.data[row]);
    if (role.data[row] === Role.Declares)
      declaredAt.set(symbol, Math.max(declaredAt.get(symbol) ?? 0, start.data[row]));
    else (statement.data[row] < 0 || patch.kept[statement.data[row]] ? used : unused).add(symbol);
  }
  for (const gate of patch.gates) for (const one of netsOf(gate)) used.add(symbolNet(top, one));
  for (const one of top.heldNets) used.add(symbolNet(top, one));
  for (const symbol of used) unused.delete(symbol);
  return { declaredAt, unused };
}

/** The declaration without its values and its unused names. */
function redeclare(text: string, wire: WireDeclaration, unused: Set<number>): string[] {
  const keyword = text
    .slice(wire.start, wire.names[0].start)
    .replace(COMMENTS.verilog, (text, comment) => (comment ? " " : text))
    .replace(/\s+/g, " ")
    .trim();
  const names = wire.names
    .filter(({ net }) => !unused.has(net))
    .map(({ start, end }) => text.slice(start, end));
  return wireLines(
    names.map((name) => (name.startsWith("\\") ? `${name} ` : name)),
    keyword,
  );
}
