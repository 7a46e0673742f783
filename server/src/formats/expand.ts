import { IntList } from "../netlist/int-list";
import {
  type Box,
  type Pin,
  type PlacedCell,
  type Port,
  type Rail,
  Table,
} from "../netlist/netlist";
import { quote } from "../runtime/errors";
import { ReadFault } from "./diagnostics";
import { LIMITS } from "./limits";
import type { Instance, Module } from "./module";

/** One copy of a module in the expanded hierarchy. */
export interface Copy {
  module: Module;
  /** The expanded net of each of the module's nets. */
  nets: Int32Array;
}

/** A module with its instances expanded, in no order yet. The top's nets keep their numbers. */
export interface Expansion {
  names: string[];
  /** For each net: the table that drives it, or −1, and its fan-in nets. */
  table: IntList;
  fanin0: IntList;
  fanin1: IntList;
  /** The statement of the top module that each net's driver is part of. */
  statement: IntList;
  boxes: Box[];
  /** With nets in place of nodes. */
  cells: PlacedCell[];
  /** The copies of modules that have text, the top first. */
  copies: Copy[];
}

/** Expands all instances. Throws a `ReadFault` before any work if the result would be too large. */
export function expand(top: Module): Expansion {
  if (flatSize(top, new Map()) > LIMITS.flatSize) {
    const limit = LIMITS.flatSize.toLocaleString("en-US");
    const message = `${quote(top.name)} flattens to more than ${limit} gates, which is the limit.`;
    throw new ReadFault("limit-exceeded", top.place, message);
  }
  const capacity = top.netNames.length;
  const [table, fanin0, fanin1, statement] = [0, 1, 2, 3].map(() => new IntList(capacity));
  const result: Expansion = {
    names: [],
    table,
    fanin0,
    fanin1,
    statement,
    boxes: [],
    cells: [],
    copies: [],
  };
  const nets = new Int32Array(capacity);
  for (let net = 0; net < capacity; net++) nets[net] = addNet(result, top.netNames[net]);
  place(result, { module: top, nets }, "", -1, { rails: railsOfTop(top) });
  return result;
}

/** Only a Verilog module has a body's end, and only there is a port of one bit known to be a scalar. */
export function bareness(module: Module): Pick<Port, "isBare"> {
  return module.bodyEnd > 0 ? {} : { isBare: true };
}

/** The ports of the module that a black box fills, over the box's own pins. */
function portsOfBox(module: Module, box: Box): Port[] {
  const portOfNet = new Map(module.ports.flatMap((port) => port.nets.map((net) => [net, port])));
  return (["input", "output"] as const).flatMap((direction) => {
    const ports = new Map<string, Port>();
    box[`${direction}s`].forEach((pin, place) => {
      const own = portOfNet.get(pin.net);
      const { name, range } = own?.range ? own : { name: pin.name, range: undefined };
      const key = `${Boolean(range)} ${name}`;
      const port = { name, direction, bits: [], range, signed: own?.signed ?? false };
      if (!ports.has(key)) ports.set(key, range ? port : { ...port, ...bareness(module) });
      ports.get(key)?.bits.push(place);
    });
    return [...ports.values()];
  });
}

function flatSize(module: Module, known: Map<Module, number>): number {
  let size = known.get(module);
  if (size === undefined) {
    size = Math.max(module.operationStatements.length, module.netNames.length / 2) + 1;
    for (const instance of module.instances) size += flatSize(instance.module, known);
    known.set(module, size);
  }
  return size;
}

function addNet(result: Expansion, name: string): number {
  result.table.push(-1);
  result.fanin0.push(0);
  result.fanin1.push(0);
  result.statement.push(-1);
  return result.names.push(name) - 1;
}

function setDriver(
  result: Expansion,
  net: number,
  table: number,
  a: number,
  b: number,
  statement: number,
): void {
  // A faulty module may drive an input that is tied to the constant.
  if (net === 0) return;
  result.table.data[net] = table;
  result.fanin0.data[net] = a;
  result.fanin1.data[net] = b;
  result.statement.data[net] = statement;
}

/** What a copy's pins are connected to, besides nets. */
interface Outside {
  /** A black box's input nets that are left unconnected. */
  open?: Set<number>;
  /** What feeds each supply pin, by its name. */
  rails?: Map<string, Rail>;
}

function railsOfTop({ ports, supplyPorts }: Module): Map<string, Rail> {
  const scalars = [...supplyPorts, ...ports].filter(
    ({ name, range }) => !range && !name.endsWith("]"),
  );
  return new Map(scalars.map(({ name }) => [name, { port: name }]));
}

function railsOf({ supplies }: Instance, outer: Outside["rails"]): Outside["rails"] {
  const railOf = (text: string): Rail => outer?.get(text.replace(/^\\(.*) $/, "$1")) ?? {};
  return (
    supplies &&
    new Map(
      supplies.map(({ pin, text, level }) => [pin, level === undefined ? railOf(text) : { level }]),
    )
  );
}

/** `owner` is the top module's statement that this copy is inside, or −1 for the top itself. */
function place(
  result: Expansion,
  copy: Copy,
  prefix: string,
  owner: number,
  { open, rails }: Outside,
): void {
  const { module, nets } = copy;
  if (!module.isCell) result.copies.push(copy);
  if (module.figures) {
    const outputs = module.ports.filter((port) => port.direction === "output");
    result.cells.push({
      name: module.name,
      figures: module.figures,
      nodes: outputs.map((port) => nets[port.nets[0]]),
    });
  }
  const { data, length } = module.operations;
  for (let row = 0; row < length; row += 4) {
    const statement = owner < 0 ? module.operationStatements.data[row >> 2] : owner;
    const [a, b] = [nets[data[row + 2]], nets[data[row + 3]]];
    setDriver(result, nets[data[row]], data[row + 1], a, b, statement);
  }
  const connect = ({ name, net }: Pin): Pin =>
    open?.has(net) ? { name, net: 0, isOpen: true } : { name, net: nets[net] };
  for (const own of module.boxes) {
    const { kind, model, init, parameters, inputs, outputs } = own;
    const pins = { inputs: inputs.map(connect), outputs: outputs.map(connect) };
    const box: Box = { kind, model, init, ...(parameters && { parameters }), ...pins };
    if (kind === "blackbox") {
      box.ports = portsOfBox(module, own);
      if (rails) box.supplies = [...rails].map(([pin, rail]) => ({ pin, ...rail }));
      const unset = module.parameters.filter(({ name }) => !parameters?.[name]);
      if (unset.length > 0)
        box.defaults = Object.fromEntries(unset.map((one) => [one.name, one.value]));
    }
    for (const pin of box.outputs) result.names[pin.net] ||= prefix + pin.name;
    result.boxes.push(box);
  }
  for (const instance of module.instances) {
    const child = instance.module;
    const statement = owner < 0 ? instance.statement : owner;
    const path = `${prefix}${instance.name}.`;
    const childNets = new Int32Array(child.netNames.length).fill(-1);
    childNets[0] = 0;
    for (let pair = 0; pair < instance.connections.length; pair += 2) {
      const [inner, outer] = [instance.connections[pair], nets[instance.connections[pair + 1]]];
      // Inputs are listed first, so a port met again is an output that passes an input through.
      if (childNets[inner] < 0) childNets[inner] = outer;
      else setDriver(result, outer, Table.Buffer, childNets[inner], 0, statement);
    }
    const unconnected =
      child.boxes[0]?.kind === "blackbox" ? openInputs(child, childNets) : undefined;
    child.netNames.forEach((name, net) => {
      if (childNets[net] >= 0) return;
      childNets[net] = addNet(result, name === "" || child.isCell ? "" : path + name);
    });
    place(result, { module: child, nets: childNets }, path, statement, {
      open: unconnected,
      rails: railsOf(instance, rails),
    });
  }
}

function openInputs(module: Module, connected: Int32Array): Set<number> {
  const inputs = module.ports.flatMap((port) => (port.direction === "input" ? port.nets : []));
  return new Set(inputs.filter((net) => connected[net] < 0));
}
