import type { Simplified } from "../../../common/results";
import type { Circuit } from "../formats/circuit";
import { TEXT_FORMATS } from "../formats/formats";
import { Role } from "../formats/module";
import { applyEdits, type Source, type TextEdit } from "../formats/source";
import { read, type ReadOptions, soundCircuit } from "../load/read";
import { gateShape } from "../netlist/gates";
import { firstGate, reducedTable, Table } from "../netlist/netlist";
import { networkOf } from "../netlist/network";
import { assertEquivalent } from "../proof/equivalence";
import type { Task } from "../runtime/workers";
import { fixedStatements, regionOf } from "./region";
import { applyPatch, rewrite } from "./rewire";

/**
 * Removes buffers, inverter pairs, constants and dead logic from the top module, and leaves the
 * other gates as they are written.
 */
export const simplifyTask: Task<{ source: Source; read?: ReadOptions }, Simplified> = {
  name: "simplify",
  async run({ source, read: options }) {
    const original = soundCircuit(read(source, options));
    const flags = { ...options?.flags, top: [original.top.name] };
    let circuit = original;
    const guard = (last: Circuit): string => {
      const kept = new Uint8Array(last.top.statementCount).fill(1);
      return applyPatch(last, { kept, gates: [], newNetCount: 0, followsEdits: last !== original });
    };
    for (const step of [fold, bypassWires, fold, absorbOutputWires, fold, guard]) {
      const text = step(circuit);
      if (text !== circuit.source.text)
        circuit = soundCircuit(read({ path: source.path, text }, { ...options, flags }));
    }
    assertEquivalent(original.netlist, circuit.netlist, "Simplifying");
    return {
      text: circuit.source.text,
      removed: original.top.statementCount - circuit.top.statementCount,
    };
  },
};

/** Constants and dead logic fall away in a network. */
function fold(circuit: Circuit): string {
  const region = regionOf(circuit, undefined);
  return rewrite(circuit, region, networkOf(circuit.netlist, region), "wired");
}

/** For each net of the top: the earliest net that carries the same value through wires and inverters. */
function sourceNets({ netlist, top, nodeOfNet }: Circuit): Int32Array {
  const literals = Int32Array.from(netlist.table, (_, node) => node * 2);
  for (let node = firstGate(netlist); node < netlist.size; node++) {
    const [a, b] = [netlist.fanin0[node], netlist.fanin1[node]];
    const table = reducedTable(netlist.table[node], a, b);
    const through = {
      [Table.Buffer]: literals[a],
      [Table.Not]: literals[a] ^ 1,
      0b1100: literals[b],
      0b0011: literals[b] ^ 1,
    };
    literals[node] = through[table as keyof typeof through] ?? node * 2;
  }
  const isSigned = new Set(top.ports.flatMap((port) => (port.signed ? port.nets : [])));
  const nets = [...top.netNames.keys()].filter(
    (net) =>
      top.netNames[net] !== "" &&
      nodeOfNet[net] > 0 &&
      !isSigned.has(net) &&
      !top.varyingNets.has(net),
  );
  const earliest = new Map<number, number>();
  const sources = Int32Array.from(top.netNames.keys());
  for (const net of nets.sort((a, b) => nodeOfNet[a] - nodeOfNet[b])) {
    sources[net] = earliest.get(literals[nodeOfNet[net]]) ?? net;
    earliest.set(literals[nodeOfNet[net]], sources[net]);
  }
  return sources;
}

/** The rows of the mentions whose text can be swapped for another net's: one bit, plainly written. */
function swappableRows(circuit: Circuit): (row: number) => boolean {
  const { start, statement, count } = circuit.top.mentions;
  const fixed = fixedStatements(circuit);
  const declaring = new Set(
    circuit.top.wires.flatMap((wire) => wire.names.map((name) => name.start)),
  );
  return (row) => {
    const at = start.data[row];
    const isOneBit =
      at !== start.data[row - 1] && (row + 1 === count || at !== start.data[row + 1]);
    const isShorthand = circuit.format === "verilog" && circuit.source.text[at - 1] === ".";
    return (
      statement.data[row] >= 0 &&
      !fixed.has(statement.data[row]) &&
      isOneBit &&
      !isShorthand &&
      !declaring.has(at)
    );
  };
}

function respell({ top, format }: Circuit, row: number, net: number): TextEdit {
  return {
    ...top.mentionPlace(row),
    text: TEXT_FORMATS[format].spell(top, net),
  };
}

/** Makes gates read past wires and inverter pairs, which leaves those dead. */
function bypassWires(circuit: Circuit): string {
  const { net, role, count } = circuit.top.mentions;
  const [sources, isSwappable] = [sourceNets(circuit), swappableRows(circuit)];
  const edits: TextEdit[] = [];
  for (let row = 0; row < count; row++) {
    const source = sources[net.data[row]];
    if (role.data[row] === Role.Reads && source !== net.data[row] && isSwappable(row))
      edits.push(respell(circuit, row, source));
  }
  return applyEdits(circuit.source.text, edits);
}

/** Where an output only repeats an inner net, swaps their names, so that the wire is left dead. */
function absorbOutputWires(circuit: Circuit): string {
  const { top, netlist, nodeOfNet } = circuit;
  const { net, role, statement, count } = top.mentions;
  const [sources, isSwappable] = [sourceNets(circuit), swappableRows(circuit)];
  const isStuck = new Uint8Array(top.netNames.length);
  for (let row = 0; row < count; row++) {
    if (statement.data[row] >= 0 && !isSwappable(row)) isStuck[net.data[row]] = 1;
  }
  for (const held of top.heldNets) isStuck[held] = 1;
  const ports = new Set(top.ports.flatMap((port) => port.nets));
  const swaps = new Map<number, number>();
  for (const output of ports) {
    const inner = sources[output];
    const isWire = !ports.has(inner) && gateShape(netlist, nodeOfNet[output]).fanins.length === 1;
    if (isWire && !swaps.has(inner) && !isStuck[inner] && !isStuck[output])
      swaps.set(inner, output).set(output, inner);
  }
  const edits: TextEdit[] = [];
  for (let row = 0; row < count; row++) {
    const other = swaps.get(net.data[row]);
    const staysOutput = ports.has(net.data[row]) && role.data[row] === Role.Reads;
    if (other !== undefined && statement.data[row] >= 0 && !staysOutput)
      edits.push(respell(circuit, row, other));
  }
  return applyEdits(circuit.source.text, edits);
}
