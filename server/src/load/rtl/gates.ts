// Yosys's gates and flip-flops as a module, with the black boxes and cells put back.
import { isOptionalPin } from "../../formats/cells/cell";
import { ReadFault } from "../../formats/diagnostics";
import { Module } from "../../formats/module";
import { type LatchKind, type Pin, Table } from "../../netlist/netlist";
import { quote } from "../../runtime/errors";
import type { BoxInstance } from "./boxes";
import type { Drivers } from "./drivers";
import type { Places } from "./places";
import {
  Bit,
  bitName,
  bitsOf,
  type Cell,
  constantBits,
  FIRST_NET,
  isPublic,
  type Rtlil,
  type Wire,
} from "./rtlil";
import type { Observed } from "./unknowns";

const TABLES: Record<string, number> = {
  $_BUF_: Table.Buffer,
  $_NOT_: Table.Not,
  $_AND_: Table.And,
  $_NAND_: Table.And ^ 15,
  $_OR_: Table.Or,
  $_NOR_: Table.Or ^ 15,
  $_XOR_: Table.Xor,
  $_XNOR_: Table.Xor ^ 15,
  $_ANDNOT_: 0b0010,
  $_ORNOT_: 0b1011,
};

const PIN = "$pin";

/** A pin of a box that has become a port of the design. */
export interface CutPin {
  box: BoxInstance;
  pin: string;
  wire: string;
  /** For an output, what its nets are called. */
  names?: string[];
}

/** Makes the pins of the boxes into ports, so that Yosys keeps them and sees through none. */
export function cutBoxes(
  design: Rtlil,
  boxes: BoxInstance[],
  drivers: Drivers,
): { pins: CutPin[]; observed: Observed[] } {
  const pins: CutPin[] = [];
  const observed: Observed[] = [];
  const names = new Map<number, { name: string; rank: number }>();
  for (const wire of boxes.length > 0 ? design.wires.filter(isPublic) : []) {
    const rank = wire.direction ? 0 : wire.name.split(".").length;
    for (const bit of bitsOf(wire)) {
      const root = drivers.rootOf(bit);
      if (rank < (names.get(root)?.rank ?? Infinity))
        names.set(root, { name: bitName(wire, bit), rank });
    }
  }
  for (const box of boxes) {
    for (const { name: pin, direction } of box.module.ports) {
      const bits = box.pins[pin] ?? [];
      const isOpen = bits.every((bit) => drivers.isUndriven(bit) || drivers.rootOf(bit) === Bit.X);
      if (direction === "input" && isOpen && !isOptionalPin(box.module, pin)) {
        const message = `The input ${quote(pin)} of ${quote(box.module.name)} is open.`;
        throw new ReadFault("wrong-pins", box.place, message);
      }
      if (direction === "input" ? isOpen : bits.length === 0) continue;
      const opposite = direction === "input" ? "output" : "input";
      const wire = design.addWire(PIN + pins.length, bits.length, { direction: opposite });
      if (direction === "output") {
        design.connections.push([bits, bitsOf(wire)]);
        pins.push({
          box,
          pin,
          wire: wire.name,
          names: bits.map((bit) => names.get(bit)?.name ?? ""),
        });
      } else {
        const signal = bits.map((bit) => drivers.valueOf(bit, undefined));
        design.connections.push([bitsOf(wire), signal]);
        observed.push({ signal });
        pins.push({ box, pin, wire: wire.name });
      }
    }
  }
  return { pins, observed };
}

/** Builds the module. `ports` are the top's, as they are declared. */
export function moduleOf(
  name: string,
  gates: Rtlil,
  ports: Wire[],
  boxes: BoxInstance[],
  cut: CutPin[],
  faults: Drivers["faults"],
  places: Places,
): Module {
  const module = new Module(name, places.top);
  module.beginStatement(0, 0);
  const nets = new Int32Array(gates.wireOf.length);
  const netOf = (bit: number, called?: string): number => {
    if (bit < FIRST_NET) return module.netFor(Number(bit === Bit.One));
    const wire = gates.wireOf[bit] as Wire;
    const fault = faults.get(wire.name);
    if (fault) throw fault();
    return (nets[bit] ||= module.addNet(
      called || (isPublic(wire) ? bitName(wire, bit) : `n${module.netNames.length}`),
    ));
  };
  const netsOf = (wire: string, names?: string[]): number[] =>
    bitsOf(gates.wire(wire) as Wire).map((bit, index) => netOf(bit, names?.[index]));

  ports.forEach((port, position) => {
    const { width, offset, isAscending, signed, direction } = port;
    const [low, high] = [offset, offset + width - 1];
    const bounds = isAscending ? { msb: low, lsb: high } : { msb: high, lsb: low };
    const range =
      width > 1 || offset !== 0 || port.attributes.single_bit_vector ? bounds : undefined;
    const name = port.name.slice(1);
    if (direction !== "input" && direction !== "output")
      return void module.supplyPorts.push({ name, position, range });
    const names = bitsOf(port).map((bit) =>
      range && width === 1 ? `${name}[${offset}]` : bitName(port, bit),
    );
    module.ports.push({
      name,
      direction,
      nets: netsOf(port.name, names),
      range,
      signed,
      span: places.top,
    });
  });
  // A pin and what it is connected to are one net. Only two ports need a buffer between them.
  const copies = gates.connections
    .flatMap(([targets, values]) => targets.map((target, index) => [target, values[index]]))
    .filter(([target]) => gates.wireOf[target]?.direction)
    .sort(([a], [b]) => Number(nets[b] > 0) - Number(nets[a] > 0));
  const pinNames = new Map(
    cut.flatMap(({ wire, names = [] }) =>
      names.map((name, index) => [(gates.wire(wire)?.first ?? 0) + index, name]),
    ),
  );
  for (const [target, value] of copies) {
    const isPin = gates.wireOf[value]?.name.startsWith(PIN) && nets[value] === 0;
    if (nets[target] === 0) nets[target] = netOf(value, pinNames.get(value));
    else if (isPin) nets[value] = nets[target];
    else
      module.drive(
        nets[target],
        value < FIRST_NET ? Number(value === Bit.One) : 2 * netOf(value),
        false,
      );
  }
  const connections = new Map(boxes.map((box) => [box, [] as number[]]));
  for (const { box, pin, wire, names } of cut) {
    const own = box.module.ports.find((port) => port.name === pin)?.nets ?? [];
    netsOf(wire, names).forEach((net, index) => connections.get(box)?.push(own[index], net));
  }
  for (const cell of gates.cells) {
    const { A, B, Y } = cell.pins;
    if (cell.type in TABLES)
      module.addOperation(netOf(Y[0]), TABLES[cell.type], netOf(A[0]), B ? netOf(B[0]) : 0);
    else addLatch(module, gates, cell, netOf, places);
  }
  for (const [box, pairs] of connections)
    module.addInstance(box.name, box.module, pairs, places.top, []);
  return module;
}

export function unsupportedCell({ type, src }: Cell, places: Places): ReadFault {
  const message = /^\$_?aldff/i.test(type)
    ? "This register is loaded with a signal, without a clock edge. Only an asynchronous set or reset to a constant is supported."
    : type === "$pow"
      ? "A power whose exponent can be negative is not supported. Make the exponent unsigned."
      : `This has no form as gates and plain registers (it is a ${quote(type)} for Yosys). Write it in another way.`;
  return new ReadFault("unsupported", places.of(src), message);
}

const startValues = new WeakMap<Wire, Bit[]>();

function addLatch(
  module: Module,
  gates: Rtlil,
  cell: Cell,
  netOf: (bit: number) => number,
  places: Places,
): void {
  const [, family, clock, ...levels] =
    /^\$_(DFF|DLATCH)(?:SR)?_([NP])([NP])?([NP01])?_$/.exec(cell.type) ?? [];
  if (!family) throw unsupportedCell(cell, places);
  const { D, Q, C = cell.pins.E, S, R } = cell.pins;
  const active = (name: string, [bit]: number[], level = "P"): Pin => ({
    name,
    net: module.netFor((2 * netOf(bit)) ^ Number(level === "N")),
  });
  const inputs = [active("D", D), active("C", C)];
  if (S) inputs.push(active("S", S, levels[0]), active("R", R, levels[1]));
  else if (R) inputs.push(active(levels[1] === "1" ? "S" : "R", R, levels[0]));
  const wire = gates.wireOf[Q[0]] as Wire;
  if (!startValues.has(wire)) startValues.set(wire, constantBits(wire.attributes.init ?? "0'x"));
  const start = startValues.get(wire)?.[Q[0] - wire.first] ?? Bit.X;
  const kinds: LatchKind[] = family === "DFF" ? ["re", "fe"] : ["ah", "al"];
  module.addBox({
    kind: kinds[Number(clock === "N")],
    model: cell.type,
    init: start > Bit.One ? 3 : start,
    inputs,
    outputs: [{ name: "Q", net: netOf(Q[0]) }],
  });
}
