// A design with other logic at its sites, for pricing and simulating a plan without writing it.
import { DatapathBuilder } from "../datapath/builder";
import type { Node } from "../datapath/datapath";
import { type Design, mapNodes } from "../datapath/design";
import type { Site } from "../datapath/expression";
import { coneOf, type Literal } from "../netlist/xag";
import type { Operator, Replacement } from "./operator";

/** Builds a site's low bits from the copies of its leaves. */
export type StandIn = (builder: DatapathBuilder, leaves: Node[]) => Node;

export function withOperators(design: Design, replacements: Replacement[]): Design {
  return withStandIns(
    design,
    replacements.map(({ site, operator }) => [site, (...given) => gatesOf(operator, ...given)]),
  );
}

/** It has no marks, and no named signals. */
export function withStandIns(design: Design, standIns: [Site, StandIn][]): Design {
  const { cells, inputs, registers, memories } = design.datapath;
  const byRoot = new Map(standIns.map(([site, build]) => [site.root.node, { site, build }]));
  const builder = new DatapathBuilder();
  const copies: Node[] = [];
  for (const { name, node, kind } of inputs)
    copies[node] = builder.input(name, cells[node].width, kind);
  for (const { name, node, start, signed } of registers)
    copies[node] = builder.register(name, cells[node].width, start, signed).node;

  const copy = (root: Node): Node => {
    const stack = [root];
    for (let node; (node = stack.at(-1)) !== undefined;) {
      const [cell, standIn] = [cells[node], byRoot.get(node)];
      const isMark = cell.op === "site" || cell.op === "call";
      const needed =
        standIn?.site.leaves.map((leaf) => leaf.node) ??
        (isMark ? cell.operands.slice(0, 1) : cell.operands);
      const missing = node in copies ? [] : needed.filter((one) => !(one in copies));
      for (const one of missing) stack.push(one);
      if (missing.length > 0) continue;
      stack.pop();
      if (node in copies) continue;
      const operands = needed.map((one) => copies[one]);
      if (standIn)
        copies[node] = builder.resize(standIn.build(builder, operands), cell.width, false);
      else copies[node] = isMark ? operands[0] : builder.add(cell.op, cell.width, operands, cell);
    }
    return copies[root];
  };

  const { datapath } = builder;
  registers.forEach(({ next }, index) => (datapath.registers[index].next = copy(next)));
  datapath.memories = memories.map((memory) => ({
    ...memory,
    writes: memory.writes.map(({ enable, address, data }) => ({
      enable: copy(enable),
      address: copy(address),
      data: copy(data),
    })),
  }));
  return { ...mapNodes(design, copy), datapath, signals: new Map() };
}

function gatesOf(
  { operands, graph, outputs, steps = [] }: Operator,
  builder: DatapathBuilder,
  leaves: Node[],
): Node {
  const bits = operands.flatMap(({ width, signed }, at) => {
    const leaf = builder.resize(leaves[at], width, signed);
    return Array.from({ length: width }, (_, bit) => builder.slice(leaf, bit, 1));
  });
  const nodes = [builder.constant(0n, 1), ...bits];
  const nodeOf = (literal: Literal): Node =>
    literal & 1 ? builder.not(nodes[literal >> 1]) : nodes[literal >> 1];
  for (const step of steps) {
    if (!("op" in step)) continue;
    const [a, b] = [step.left, step.right].map((row) => builder.concat(row.map(nodeOf)));
    const total = builder.binary(step.op === "+" ? "add" : "sub", a, b);
    step.outputs.forEach((literal, at) => {
      const bit = builder.slice(total, at, 1);
      nodes[literal >> 1] ??= literal & 1 ? builder.not(bit) : bit;
    });
  }
  const needed = coneOf(graph, outputs);
  for (let node = graph.inputCount + 1; node < graph.size; node++) {
    if (!needed[node] || node in nodes) continue;
    const [a, b] = [nodeOf(graph.left[node]), nodeOf(graph.right[node])];
    nodes[node] = builder.binary(graph.isXor[node] ? "xor" : "and", a, b);
  }
  return builder.concat(outputs.map(nodeOf));
}
