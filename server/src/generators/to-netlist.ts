import { invertFanins, type Netlist, type Port, Table } from "../netlist/netlist";
import { binaryWord } from "../netlist/words";
import { coneOf, type Literal } from "../netlist/xag";
import type { Template } from "./template";

/** The template as named two-input gates, which `write` turns into Verilog, BLIF or AIGER. */
export function templateNetlist(template: Template): Netlist {
  const { builder, widths, outputs, outputName } = template;
  const { graph } = builder;
  const ports = [
    vector("a", "input", 0, widths[0]),
    vector("b", "input", widths[0], widths[1]),
    vector(outputName, "output", 0, outputs.length),
  ];
  const [a, b, outputNames] = ports.map(({ name, bits }) => bits.map((_, i) => `${name}[${i}]`));
  const names = ["", ...a, ...b];
  const [table, fanin0, fanin1] = [0, 0, 0].map(() => names.map(() => 0));
  /** Each node of the graph as a literal over the netlist's nodes. */
  const copies = Int32Array.from({ length: graph.size }, (_, node) => node * 2);
  const addGate = (name: string, plain: number, left: Literal, right: Literal): number => {
    const [x, y] = [left, right].map((literal) => copies[literal >> 1] ^ (literal & 1));
    table.push(invertFanins(plain, x & 1, y & 1));
    fanin0.push(x >> 1);
    fanin1.push(y >> 1);
    return names.push(name) - 1;
  };
  const labels = labelNodes(template, outputNames);
  labels.forEach(({ name, inverted }, node) => {
    const plain = (graph.isXor[node] ? Table.Xor : Table.And) ^ (inverted ? 15 : 0);
    copies[node] = addGate(name, plain, graph.left[node], graph.right[node]) * 2 + inverted;
  });
  const outputNodes = outputs.map((literal, i) =>
    labels[literal >> 1]?.name === outputNames[i]
      ? copies[literal >> 1] >> 1
      : addGate(outputNames[i], literal > 1 ? Table.Buffer : literal * Table.One, literal, 0),
  );
  return {
    name: template.name,
    size: names.length,
    inputCount: graph.inputCount,
    table: Uint8Array.from(table),
    fanin0: Int32Array.from(fanin0),
    fanin1: Int32Array.from(fanin1),
    names,
    outputs: Int32Array.from(outputNodes),
    outputNames,
    ports,
    boxes: [],
    words: [binaryWord(outputName, ports[2].bits, false)],
  };
}

function vector(name: string, direction: Port["direction"], first: number, width: number): Port {
  const bits = Array.from({ length: width }, (_, i) => first + i);
  return { name, direction, bits, range: { msb: width - 1, lsb: 0 }, signed: false };
}

interface Label {
  name: string;
  inverted: number;
}

/** A sparse list with a label for each gate in use. One without a name is called after its reader. */
function labelNodes({ builder, outputs }: Template, outputNames: string[]): Label[] {
  const { graph } = builder;
  const needed = coneOf(graph, outputs);
  const labels = new Array<Label>(graph.size);
  const named = [...builder.names, ...outputs.map((bit, i) => [bit, outputNames[i]] as const)];
  for (const [literal, name] of named) {
    const node = literal >> 1;
    if (node > graph.inputCount && needed[node]) labels[node] = { name, inverted: literal & 1 };
  }
  const stems = labels.map(({ name }) => name.replace(/\W/g, ""));
  const uses = new Map<string, number>();
  for (let node = graph.size - 1; node > graph.inputCount; node--) {
    if (!needed[node]) continue;
    for (const fanin of [graph.left[node] >> 1, graph.right[node] >> 1]) {
      if (fanin <= graph.inputCount || labels[fanin]) continue;
      const stem = (stems[fanin] = stems[node]);
      uses.set(stem, (uses.get(stem) ?? 0) + 1);
      labels[fanin] = { name: `${stem}_n${uses.get(stem)}`, inverted: 0 };
    }
  }
  return labels;
}
