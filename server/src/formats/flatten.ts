import { IntList } from "../netlist/int-list";
import type { Box, Netlist, Pin, Port, TopParameter } from "../netlist/netlist";
import { listBriefly } from "../netlist/words";
import type { Diagnostics } from "./diagnostics";
import { bareness, type Copy, expand, type Expansion } from "./expand";
import { type Module, Role } from "./module";
import type { Place } from "./source";

/** A netlist, and the way back from its nodes to the text. */
export interface Flattened {
  top: Module;
  netlist: Netlist;
  /** The node of each expanded net; 0 for one without a driver. */
  nodeOfNet: Int32Array;
  /** The statement of the top module that each node is part of; −1 for inputs. */
  statementOfNode: Int32Array;
  copies: Copy[];
}

/** Flattens a module and sorts its gates. A loop is reported and cut. Words are left empty. */
export function flatten(top: Module, diagnostics: Diagnostics): Flattened {
  const expansion = expand(top);
  const inputs: number[] = [];
  const outputs: number[] = [];
  const outputNames: string[] = [];
  const addOutput = (net: number, name: string): number => {
    outputNames.push(name);
    return outputs.push(net) - 1;
  };
  const ports = top.ports.map(({ name, direction, nets, range, signed }): Port => {
    const bits = nets.map((net) =>
      direction === "input" ? inputs.push(net) - 1 : addOutput(net, top.netNames[net]),
    );
    return { name, direction, bits, range, signed, ...bareness(top) };
  });
  const boxes = expansion.boxes.map((box, index): Box => {
    // A box is known by its first output, which survives rewriting and conversion.
    const label = expansion.names[box.outputs[0]?.net ?? 0] || `${box.model}#${index}`;
    const toOutput = (pin: Pin): Pin => ({
      ...pin,
      net: addOutput(pin.net, `${label}/${pin.name}`),
    });
    const toInput = ({ name, net }: Pin): Pin => ({ name, net: inputs.push(net) - 1 });
    return { ...box, inputs: box.inputs.map(toOutput), outputs: box.outputs.map(toInput) };
  });

  const { order, nodeOfNet } = sortNets(expansion, inputs, outputs, diagnostics);
  const size = order.length;
  const netlist: Netlist = {
    name: top.name,
    size,
    inputCount: inputs.length,
    table: new Uint8Array(size),
    fanin0: new Int32Array(size),
    fanin1: new Int32Array(size),
    names: new Array<string>(size),
    outputs: Int32Array.from(outputs, (net) => nodeOfNet[net]),
    outputNames,
    ports,
    boxes,
    words: [],
  };
  if (top.supplyPorts.length > 0) netlist.supplies = top.supplyPorts;
  if (top.parameters.length > 0) netlist.parameters = parametersOf(top, size);
  if (expansion.cells.length > 0) {
    netlist.cells = expansion.cells.map((cell) => ({
      ...cell,
      nodes: cell.nodes.map((net) => nodeOfNet[net]).filter(Boolean),
    }));
  }
  const statementOfNode = new Int32Array(size).fill(-1);
  for (let node = 0; node < size; node++) {
    const net = order[node];
    netlist.names[node] = expansion.names[net];
    if (node <= inputs.length) continue;
    netlist.table[node] = expansion.table.data[net];
    netlist.fanin0[node] = nodeOfNet[expansion.fanin0.data[net]];
    netlist.fanin1[node] = nodeOfNet[expansion.fanin1.data[net]];
    statementOfNode[node] = expansion.statement.data[net];
  }
  return { top, netlist, nodeOfNet, statementOfNode, copies: expansion.copies };
}

/** Finding whether a parameter's type matters reads its module nine times. Above this size, it is taken to. */
const MOST_NODES_TO_TRY_TYPES = 20_000;

function parametersOf(top: Module, size: number): TopParameter[] {
  return top.parameters.map(({ name, type, value, isRead, isGuarded, dependsOnType }) => ({
    name,
    type,
    value,
    isUnused: !isRead && !isGuarded,
    isTypeFixed: isRead && dependsOnType && (size > MOST_NODES_TO_TRY_TYPES || dependsOnType()),
  }));
}

const ON_PATH = -1;

/** Orders the nets depth first. Unnamed nets that nothing needs are left out. */
function sortNets(
  expansion: Expansion,
  inputs: number[],
  outputs: number[],
  diagnostics: Diagnostics,
): { order: Int32Array; nodeOfNet: Int32Array } {
  const { names } = expansion;
  const [table, fanin0, fanin1] = [
    expansion.table.data,
    expansion.fanin0.data,
    expansion.fanin1.data,
  ];
  const nodeOfNet = new Int32Array(names.length);
  const order = new IntList(names.length + inputs.length);
  order.push(0);
  for (const net of inputs) {
    nodeOfNet[net] = order.length;
    order.push(net);
  }
  const path = new IntList();
  const loops = new LoopReporter(expansion, diagnostics);
  const isPending = (net: number): boolean => table[net] >= 0 && nodeOfNet[net] <= 0;
  const visit = (root: number): void => {
    if (!isPending(root)) return;
    path.push(root);
    while (path.length > 0) {
      const net = path.data[path.length - 1];
      nodeOfNet[net] = ON_PATH;
      const fanins = isPending(fanin0[net]) ? fanin0 : fanin1;
      if (!isPending(fanins[net])) {
        nodeOfNet[path.pop()] = order.length;
        order.push(net);
      } else if (nodeOfNet[fanins[net]] === ON_PATH) {
        loops.report(path.view(), fanins[net]);
        fanins[net] = 0;
      } else {
        path.push(fanins[net]);
      }
    }
  };
  for (let net = 1; net < names.length; net++) if (names[net] !== "") visit(net);
  outputs.forEach(visit);
  return { order: order.view(), nodeOfNet };
}

class LoopReporter {
  private static readonly MOST = 20;
  private reported = 0;

  constructor(
    private readonly expansion: Expansion,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** `path` runs from readers to drivers, and its last net reads `closing`. */
  report(path: Int32Array, closing: number): void {
    if (this.reported++ >= LoopReporter.MOST) return;
    const { names } = this.expansion;
    const loop = [...path.subarray(path.lastIndexOf(closing))].reverse();
    const named = loop.filter((net) => names[net] !== "");
    const steps = [named.at(-1) ?? closing, ...named].map((net) => names[net]);
    const route = listBriefly(steps, 24).replaceAll(", ", " → ");
    const message = `These nets form a loop with no latch in it: ${route}.`;
    this.diagnostics.add("combinational-loop", this.driverOf(named.at(-1) ?? closing), message);
  }

  private driverOf(expandedNet: number): Place {
    for (const { module, nets } of this.expansion.copies) {
      const { net, role, count } = module.mentions;
      for (let row = 0; row < count; row++) {
        const drives = role.data[row] === Role.Drives && nets[net.data[row]] === expandedNet;
        if (drives) return module.mentionPlace(row);
      }
    }
    return this.expansion.copies[0].module.place;
  }
}
