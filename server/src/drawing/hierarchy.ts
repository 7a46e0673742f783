// Instances: which gates lie in each, and each drawn as one block.
import { isLogic, type Lead, type Part } from "../../../common/drawing/picture";
import type { Circuit } from "../formats/circuit";
import { type Module, Role } from "../formats/module";
import type { Place } from "../formats/source";
import type { Diagram } from "./parts";

export interface Hierarchy {
  /** One for each of the circuit's copies, the top first. A parent comes before its children. */
  instances: { path: string; module: string; parent: number }[];
  /** The innermost instance of each node. */
  owners: Int32Array;
}

/** Calls `visit` for each instance that has text, in the order of the circuit's copies. */
function walk(
  circuit: Circuit,
  visit: (path: string, module: Module, parent: number, place: Place) => void,
): void {
  let count = 0;
  const enter = (module: Module, path: string, parent: number, place: Place): void => {
    const index = count++;
    visit(path, module, parent, place);
    for (const { name, module: child, span } of module.instances) {
      if (!child.isCell)
        enter(child, path ? `${path}.${name}` : name, index, { ...span, source: module.source });
    }
  };
  enter(circuit.top, "", -1, circuit.top.place);
}

export function hierarchyOf(circuit: Circuit): Hierarchy {
  const instances: Hierarchy["instances"] = [];
  walk(circuit, (path, { name }, parent) => instances.push({ path, module: name, parent }));
  const owners = new Int32Array(circuit.netlist.size);
  circuit.copies.forEach(({ module, nets }, index) => {
    const { net, role, statement, count } = module.mentions;
    for (let row = 0; index > 0 && row < count; row++) {
      if (role.data[row] === Role.Drives && statement.data[row] >= 0)
        owners[circuit.nodeOfNet[nets[net.data[row]]]] = index;
    }
  });
  return { instances, owners };
}

export function placeOfInstance(circuit: Circuit, path: string): Place | undefined {
  let found: Place | undefined;
  walk(circuit, (one, _, __, place) => (found = one === path ? place : found));
  return found;
}

/** Where the text drives a node: in the innermost module of the circuit's own file. */
export function placeOfNode(circuit: Circuit, node: number): Place | undefined {
  for (const [index, { module, nets }] of [...circuit.copies.entries()].reverse()) {
    if (module.source !== circuit.source) continue;
    const { net, role, statement, count } = module.mentions;
    for (let row = 0; row < count; row++) {
      const drives = role.data[row] === Role.Drives && (index === 0 || statement.data[row] >= 0);
      if (drives && circuit.nodeOfNet[nets[net.data[row]]] === node)
        return module.mentionPlace(row);
    }
  }
  return undefined;
}

/**
 * Draws each instance that is not open as one block. An instance of a single gate stays that gate,
 * and one that holds all the gates is always open.
 * Blocks may feed each other both ways, so the result can have cycles.
 */
export function fold(
  { parts, nodes }: Diagram,
  { instances, owners }: Hierarchy,
  isOpen: (path: string) => boolean,
): Part[] {
  if (instances.length === 1) return parts;
  const ownerOf = parts.map((part, index) => (isLogic(part) ? owners[nodes[index]] : 0));
  const sizes = new Int32Array(instances.length);
  for (const owner of ownerOf) sizes[owner]++;
  for (let index = instances.length - 1; index > 0; index--)
    sizes[instances[index].parent] += sizes[index];
  const gateCount = parts.filter(isLogic).length;
  const blockOf = new Int32Array(instances.length);
  const shownOwner = new Int32Array(instances.length);
  instances.forEach(({ path, parent }, index) => {
    if (index === 0) return;
    const canFold = sizes[index] > 1 && sizes[index] < gateCount;
    blockOf[index] = blockOf[parent] || (canFold && !isOpen(path) ? index : 0);
    shownOwner[index] = canFold ? index : shownOwner[parent];
  });
  const pathOf = (index: number): string | undefined =>
    instances[shownOwner[index]].path || undefined;

  const folded: Part[] = [];
  const blocks = new Map<number, number>();
  const placeOf = parts.map((part, index) => {
    const block = blockOf[ownerOf[index]];
    if (block === 0) return folded.push({ ...part, inputs: [], owner: pathOf(ownerOf[index]) }) - 1;
    let place = blocks.get(block);
    if (place === undefined) {
      const { path: name, module: operator, parent } = instances[block];
      const face = { name, shape: "instance", operator, owner: pathOf(parent) } as const;
      place = folded.push({ ...face, inputs: [], depth: part.depth, gates: [], pins: [] }) - 1;
      blocks.set(block, place);
    }
    folded[place].gates?.push(part.name);
    return place;
  });

  const pinOf = new Map<number, number>();
  const wired = new Set<string>();
  const outside = (lead: Lead): Lead => {
    const { pins } = folded[placeOf[lead.part]];
    if (pins && !pinOf.has(lead.part)) pinOf.set(lead.part, pins.push(parts[lead.part].name) - 1);
    return { ...lead, part: placeOf[lead.part], pin: pinOf.get(lead.part) ?? 0 };
  };
  parts.forEach(({ inputs }, index) => {
    const reader = folded[placeOf[index]];
    for (const lead of inputs) {
      const key = `${placeOf[index]} ${lead.part}`;
      if (!reader.gates) reader.inputs.push(outside(lead));
      else if (placeOf[lead.part] !== placeOf[index] && !wired.has(key)) {
        wired.add(key);
        reader.inputs.push(outside({ part: lead.part, pin: 0 }));
      }
    }
  });
  return folded;
}
