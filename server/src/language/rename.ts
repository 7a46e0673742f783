import type { Position, Range, WorkspaceEdit } from "vscode-languageserver-types";
import type { Circuit } from "../formats/circuit";
import { applyEdits, offsetAt, type Place } from "../formats/source";
import { spellIdentifier } from "../formats/verilog/keywords";
import { hasErrors, read } from "../load/read";
import type { Netlist } from "../netlist/netlist";
import { scaleOf } from "../netlist/words";
import { InputError, quote } from "../runtime/errors";
import { type Document, rangeOf } from "./document";
import { locationOf, thingUnder } from "./navigation";
import type { NamedThing } from "./symbols";

function renameable(document: Document, position: Position): NamedThing {
  const thing = thingUnder(document, position);
  if (!thing) throw new InputError("Only nets, ports and modules can be renamed.");
  if (thing.module.isCell) throw new InputError("A library cell cannot be renamed.");
  if (thing.hasHiddenUses)
    throw new InputError(
      `${quote(thing.name)} is used through a macro, a '.name' shorthand, a supply pin or text that is not read, which a rename would miss.`,
    );
  return thing;
}

export function prepareRename(
  document: Document,
  position: Position,
): { range: Range; placeholder: string } | undefined {
  const { name, occurrences } = renameable(document, position);
  const offset = offsetAt(document.source, position);
  const here = occurrences.findLast(
    ({ source, start, end }) => source === document.source && start <= offset && offset <= end,
  );
  return here && { range: rangeOf(document.source, here), placeholder: name };
}

export function rename(document: Document, position: Position, newName: string): WorkspaceEdit {
  const thing = renameable(document, position);
  const circuit = document.circuit as Circuit;
  const isBlif = circuit.format === "blif";
  const name = isBlif ? newName.trim() : newName.trim().replace(/^\\/, "");
  if (!(isBlif ? /^[^\s#=]*[^\s#=\\]$/ : /^[!-~]+$/).test(name))
    throw new InputError(`${quote(newName)} cannot be a name here.`);
  const { module } = thing;
  const taken =
    thing.kind === "module"
      ? circuit.modules.map((one) => one.name)
      : [
          ...module.netNames,
          ...module.vectors.map((one) => one.name),
          ...module.instances.map((one) => one.name),
        ];
  if (name !== thing.name && taken.includes(name))
    throw new InputError(`${quote(name)} is already in use.`);
  const edits = [
    ...thing.occurrences.map((place) => ({
      ...place,
      text: isBlif ? name : spellIdentifier(name),
    })),
    ...inDirectives(circuit, thing).map((place) => ({ ...place, text: name })),
  ];
  refuseIfReadingChanges(document, circuit, thing, edits);
  const changes: NonNullable<WorkspaceEdit["changes"]> = {};
  for (const edit of edits) {
    const { uri, range } = locationOf(document, edit);
    (changes[uri] ??= []).push({ range, newText: edit.text });
  }
  return { changes };
}

function inDirectives({ directives, top, source }: Circuit, thing: NamedThing): Place[] {
  if (thing.module !== top) return [];
  const { word, keep, probability } = directives;
  const members = word.flatMap((one) =>
    one.arguments.slice(one.arguments.findIndex(({ text }) => text === "=") + 1),
  );
  const candidates =
    thing.kind === "module"
      ? directives.top.flatMap((one) => one.arguments)
      : [...members, ...[...keep, ...probability].flatMap((one) => one.arguments)];
  const isVector = top.vectors.some((vector) => vector.name === thing.name);
  const names = (text: string): boolean =>
    text.startsWith(thing.name) &&
    (isVector ? /^($|[[*])/ : /^($|\*-?\d)/).test(text.slice(thing.name.length));
  return candidates
    .filter((one) => one.source === source && names(one.text))
    .map(({ start }) => ({ source, start, end: start + thing.name.length }));
}

/** Words are inferred from the outputs' names, so a rename could quietly change every error figure. */
function refuseIfReadingChanges(
  document: Document,
  circuit: Circuit,
  thing: NamedThing,
  edits: (Place & { text: string })[],
): void {
  const isOutput =
    thing.module === circuit.top &&
    circuit.top.ports.some(({ name, direction }) => name === thing.name && direction === "output");
  if (!isOutput || hasErrors(document)) return;
  const { source, options } = document;
  const after = read(
    {
      path: source.path,
      text: applyEdits(
        source.text,
        edits.filter((edit) => edit.source === source),
      ),
    },
    options,
  );
  const key = (netlist?: Netlist): string | undefined =>
    netlist?.words
      .map((word) =>
        word.bits.map((bit, position) => [bit, ...Object.values(scaleOf(word, position))]),
      )
      .join(" ");
  if (key(after.circuit?.netlist) !== key(circuit.netlist)) {
    throw new InputError(
      "This name would change how the outputs are read as numbers. Declare them first, in a comment 'inexact: word NAME = BIT BIT …'.",
    );
  }
}
