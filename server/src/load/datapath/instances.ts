// The instance that each cell of a flat design lies in, as the names of the wires on its pins tell.
import type { Attempt } from "../rtl/attempts";
import type { Draft } from "../rtl/draft";
import { headerOf } from "../rtl/header";
import { type Cell, stringIn, type Wire } from "../rtl/rtlil";

interface Instance {
  path: string;
  draft?: Draft;
}

const scopesOf = ({ attributes }: Wire): string[] =>
  attributes.hdlname ? stringIn(attributes.hdlname).split(" ") : [];

/** `pinsOf` has each cell's pins as the front end wrote them, in the order in which it made the cells. */
export function instancesOf(
  { rtlil, prepared }: Attempt,
  pinsOf: Map<Cell, Cell["pins"]>,
): Map<Cell, string> {
  const { sheet, top } = prepared;
  const instances = new Map<string, Instance>([["", { path: "", draft: top }]]);
  const declarations = new Map<Draft, { ports: Set<string>; inner: Set<number> }>();
  const isPort = (draft: Draft, at: number): boolean => {
    if (!declarations.has(draft)) {
      const { ports, body } = headerOf(draft);
      const outermost = new Set(draft.outermost(body));
      const inner = new Set(draft.where((_, one) => !outermost.has(one), body));
      declarations.set(draft, { ports: new Set(ports.map(({ name }) => name)), inner });
    }
    const known = declarations.get(draft);
    return !!known?.ports.has(draft.nameAt(at)) && !known.inner.has(at);
  };
  for (const wire of rtlil.wires.filter(({ attributes }) => attributes.hdlname?.includes(" "))) {
    const path = scopesOf(wire).slice(0, -1).join(".");
    const spot = instances.has(path) ? undefined : sheet.spotIn(wire.attributes.src);
    if (spot && isPort(spot.draft, spot.at)) instances.set(path, { path, draft: spot.draft });
  }

  const owners = new Map<Wire | undefined, Instance | undefined>([[undefined, undefined]]);
  const ownerOf = (wire: Wire | undefined): Instance | undefined => {
    if (owners.has(wire)) return owners.get(wire);
    const scopes = scopesOf(wire as Wire);
    const paths = scopes.map((_, count) => scopes.slice(0, count).join("."));
    const owner = instances.get(paths.findLast((path) => instances.has(path)) ?? "none");
    if (owner) owners.set(wire, owner);
    return owner;
  };
  const cells = [...pinsOf].map(([cell, pins]) => {
    const draft = instances.size > 1 ? sheet.spotIn(cell.src)?.draft : top;
    const wires =
      draft === top
        ? []
        : [...new Set(Object.values(pins).flatMap((bits) => bits.map((bit) => rtlil.wireOf[bit])))];
    return { cell, draft, wires, result: rtlil.wireOf[(pins.Y ?? pins.DATA)?.[0]] };
  });
  const ownerAmong = (
    wires: (Wire | undefined)[],
    draft: Draft | undefined,
  ): Instance | undefined => wires.map(ownerOf).find((one) => one && one.draft === draft);

  // A cell between the members of an interface has no wire of its own instance, but its reader may.
  const readers = new Map<Wire | undefined, Instance>();
  for (const { draft, wires, result } of cells.toReversed()) {
    const owner = ownerAmong(wires, draft) ?? readers.get(result);
    if (!owner || owner.draft !== draft) continue;
    for (const wire of wires) if (wire && !wire.attributes.hdlname) readers.set(wire, owner);
  }

  const found = new Map<Cell, string>();
  const latest = new Map<Draft | undefined, Instance>([[top, instances.get("") as Instance]]);
  for (const { cell, draft, wires, result } of cells) {
    const flattened = /^\$flatten(.*?)\.\$/.exec(cell.name)?.[1].replaceAll("\\", "");
    const reader = readers.get(result);
    const owner =
      ownerAmong(wires, draft) ?? (reader && reader.draft === draft ? reader : latest.get(draft));
    found.set(cell, flattened ?? owner?.path ?? "");
    if (!owner) continue;
    latest.set(draft, owner);
    if (result && !result.attributes.hdlname) owners.set(result, owner);
  }
  return found;
}
