import { ALL_ROWS, type Library, type LogicCell, VARIABLES } from "../netlist/mapping/library";
import { mapToLibrary } from "../netlist/mapping/map";
import { Table } from "../netlist/netlist";
import { hashing, tableLiteral } from "../netlist/to-xag";
import { FALSE, type Literal, TRUE, Xag } from "../netlist/xag";
import type { Circuit } from "./circuit";
import type { Patch, PatchGate } from "./patch";

/** The same patch with cells in place of its gates. Nets that keep their function keep their names. */
export function mapPatch(
  circuit: Circuit,
  patch: Patch,
  library: Library,
  mostDelay: number,
): Patch {
  const oldNetCount = circuit.top.netNames.length;
  const gates = patch.gates.toSorted((x, y) => x.rank - y.rank);
  const driven = new Set(gates.map(({ net }) => net));
  const inputs = [...new Set(gates.flatMap(({ a, b }) => [a, b]))].filter(
    (net) => net > 0 && !driven.has(net),
  );
  const source = new Xag(inputs.length, gates.length);
  const values = new Map<number, Literal>(
    inputs.map((net, position) => [net, source.input(position)]),
  );
  const valueOf = (net: number): Literal => values.get(net) ?? FALSE;
  for (const { net, table, a, b } of gates)
    values.set(net, tableLiteral(table, valueOf(a), valueOf(b), hashing(source)));
  const needed = neededNets(circuit, patch);
  const ends = gates.filter(({ net }) => needed.has(net));
  const { outputs, cells } = mapToLibrary(
    source,
    ends.map(({ net }) => valueOf(net)),
    library,
    mostDelay,
  );

  const nets = new Map<Literal, number>(
    inputs.map((net, position) => [source.input(position), net]),
  );
  // Each cell is written where the first net that needs it was driven.
  const places = new Map<Literal, number>();
  const place = (literal: Literal, near: number): void =>
    void places.set(literal, Math.min(near, places.get(literal) ?? near));
  const copies: PatchGate[] = [];
  ends.forEach((gate, index) => {
    const literal = outputs[index];
    place(literal, gate.near);
    if (literal > TRUE && !nets.has(literal)) nets.set(literal, gate.net);
    else
      copies.push({
        ...gate,
        a: nets.get(literal) ?? 0,
        b: 0,
        table: literal > TRUE ? Table.Buffer : literal ? Table.One : Table.Zero,
      });
  });
  const nearOf = (literals: (Literal | undefined)[]): number =>
    Math.min(...literals.map((one) => places.get(one ?? -1) ?? Infinity));
  for (const cell of cells.toReversed())
    for (const input of cell.inputs) place(input, nearOf(cell.outputs));
  let newNetCount = 0;
  const netOf = (literal: Literal | undefined): number => {
    const net = nets.get(literal ?? -1) ?? oldNetCount + newNetCount++;
    if (literal !== undefined) nets.set(literal, net);
    return net;
  };
  const written = cells.map((one, rank) =>
    instance(one.cell, [...one.inputs, ...one.outputs].map(netOf), nearOf(one.outputs), rank),
  );
  // Verilog says wires and constants with `assign`, but ABC reads no BLIF that mixes cells and covers.
  const rest =
    circuit.format === "blif"
      ? copies.flatMap((copy) => asCells(copy, library, () => netOf(undefined)))
      : copies;
  return { kept: patch.kept, gates: [...written, ...rest], newNetCount };
}

/** The nets of ports, the held ones, and those that the kept text reads. */
function neededNets({ top }: Circuit, { kept }: Patch): Set<number> {
  const { net, statement, count } = top.mentions;
  const needed = new Set([...top.ports.flatMap(({ nets }) => nets), ...top.heldNets]);
  for (let row = 0; row < count; row++) if (kept[statement.data[row]]) needed.add(net.data[row]);
  return needed;
}

function instance(
  { name, inputs, outputs }: Pick<LogicCell, "name" | "inputs" | "outputs">,
  nets: number[],
  near: number,
  rank: number,
): PatchGate {
  const pins = [...inputs, ...outputs.map(({ pin }) => pin)].map((pin, at): [string, number] => [
    pin,
    nets[at],
  ]);
  return { net: nets[inputs.length], table: 0, a: 0, b: 0, near, rank, cell: { name, pins } };
}

/** A wire or a constant. Where the library has no cell for a constant, ABC's own stands in. */
function asCells(
  { net, table, a, near, rank }: PatchGate,
  library: Library,
  newNet: () => number,
): PatchGate[] {
  const single = (count: number, wanted: number): LogicCell | undefined => {
    const cell = library.smallest(count, wanted)?.cell;
    return cell?.outputs.length === 1 ? cell : undefined;
  };
  if (a === 0) {
    const standIn = { name: `_const${table & 1}_`, inputs: [], outputs: [{ pin: "z", table }] };
    return [instance(single(0, table & 1 ? ALL_ROWS : 0) ?? standIn, [net], near, rank)];
  }
  const buffer = single(1, VARIABLES[0]);
  if (buffer) return [instance(buffer, [a, net], near, rank)];
  const between = newNet();
  return [
    [a, between],
    [between, net],
  ].map((nets) => instance(library.inverter as LogicCell, nets, near, rank));
}
