import type { Circuit } from "../formats/circuit";
import { Role, statementsWithBoxes } from "../formats/module";
import type { Span } from "../formats/source";
import { firstGate, isGate } from "../netlist/netlist";
import type { Region } from "../netlist/region";
import { closest, InputError, quote } from "../runtime/errors";

/** The gates that may change: by name (a net, a bus, an instance, with `*` for any text) or by text. */
export type GateSelection = { names: string[] } | { spans: Span[] } | { nodes: number[] };

/** Statements that hold state, or that a macro wrote, stay as they are. */
export function fixedStatements({ top }: Circuit): Set<number> {
  return new Set([...top.fixedStatements, ...statementsWithBoxes(top)]);
}

export function regionOf(circuit: Circuit, selection: GateSelection | undefined): Region {
  const { netlist, top, nodeOfNet, statementOfNode } = circuit;
  const nameable = new Uint8Array(netlist.size);
  top.netNames.forEach(
    (name, net) => (nameable[nodeOfNet[net]] = Number(name !== "" && !top.implicitNets.has(net))),
  );
  for (const net of [0, ...top.varyingNets]) nameable[nodeOfNet[net]] = 0;
  const chosen = selection && gatesOf(circuit, selection);
  const fixed = fixedStatements(circuit);
  const mutable = new Uint8Array(netlist.size);
  const [BY_MUTABLE, BY_FROZEN] = [1, 2];
  const read = new Uint8Array(netlist.size);
  for (let node = netlist.size - 1; node >= firstGate(netlist); node--) {
    // A node inside a gate or an instance may change if all that it serves may.
    const isChosen = !chosen || chosen.has(node) || (!nameable[node] && read[node] === BY_MUTABLE);
    mutable[node] = Number(
      isChosen && statementOfNode[node] >= 0 && !fixed.has(statementOfNode[node]),
    );
    read[netlist.fanin0[node]] |= mutable[node] ? BY_MUTABLE : BY_FROZEN;
    read[netlist.fanin1[node]] |= mutable[node] ? BY_MUTABLE : BY_FROZEN;
  }
  return { mutable, nameable, isSelection: selection !== undefined };
}

function gatesOf(circuit: Circuit, selection: GateSelection): Set<number> {
  if ("nodes" in selection) return new Set(selection.nodes);
  return "names" in selection
    ? namedGates(circuit, selection.names)
    : selectedGates(circuit, selection.spans);
}

function namedGates({ netlist, top, statementOfNode }: Circuit, names: string[]): Set<number> {
  const gates = netlist.names.flatMap((_, node) => (isGate(netlist, node) ? [node] : []));
  const byName = new Map(gates.map((node) => [netlist.names[node], node]));
  const matching = (name: string): number[] => {
    const exact = byName.get(name);
    if (exact !== undefined) return [exact];
    const instance = top.instances.find((one) => one.name === name);
    if (instance) return gates.filter((node) => statementOfNode[node] === instance.statement);
    const parts = name.split("*").map((part) => part.replace(/\W/g, "\\$&"));
    const pattern = new RegExp(`^${parts.join(".*")}(\\[-?\\d+\\])?$`);
    return gates.filter((node) => pattern.test(netlist.names[node]));
  };
  // A text that names nothing as a whole may be a list.
  const listed = names.flatMap((text) =>
    matching(text).length > 0 ? [text] : text.split(/[\s,]+/).filter(Boolean),
  );
  return new Set(
    listed.flatMap((name) => {
      const found = matching(name);
      if (found.length > 0) return found;
      if (netlist.names.includes(name))
        throw new InputError(`The region names ${quote(name)}, which is an input and not a gate.`);
      const suggestion = closest(name, byName.keys());
      throw new InputError(
        `The region names ${quote(name)}, which no gate drives.${suggestion ? ` Did you mean ${quote(suggestion)}?` : ""}`,
      );
    }),
  );
}

function selectedGates(
  { netlist, source, copies, nodeOfNet }: Circuit,
  spans: Span[],
): Set<number> {
  const gates = new Set<number>();
  for (const { module, nets } of copies.filter((copy) => copy.module.source === source)) {
    const { net, role, statement, count } = module.mentions;
    for (let row = 0; row < count; row++) {
      if (role.data[row] !== Role.Drives || statement.data[row] < 0) continue;
      const { start, end } = module.statementSpan(statement.data[row]);
      if (spans.some((span) => span.start < end && span.end > start))
        gates.add(nodeOfNet[nets[net.data[row]]]);
    }
  }
  if (![...gates].some((node) => isGate(netlist, node)))
    throw new InputError("The selection holds no gate.");
  return gates;
}
