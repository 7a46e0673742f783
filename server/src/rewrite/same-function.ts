// A search also rearranges logic without changing what it computes. That is no reason to flatten an instance.
import type { Circuit } from "../formats/circuit";
import { groupByKey, itemsOf } from "../netlist/int-list";
import { firstGate } from "../netlist/netlist";
import type { Literal, Xag } from "../netlist/xag";

/** The truth tables double with each one. */
const MOST_INPUTS = 14;

/**
 * The statements of those instances of modules whose text still gives their outputs' `values` from
 * their inputs'. A value is a literal of `graph` for each node of the netlist, or negative for none.
 */
export function unchangedInstances(
  circuit: Circuit,
  graph: Xag,
  values: Int32Array,
  nameable: Uint8Array,
): number[] {
  const { top, netlist, statementOfNode } = circuit;
  const nodes = groupByKey(top.statementCount, (emit) => {
    for (let node = firstGate(netlist); node < netlist.size; node++)
      if (statementOfNode[node] >= 0) emit(statementOfNode[node], node);
  });
  const statements = top.instances.flatMap((one) => (one.module.isCell ? [] : one.statement));
  return [...new Set(statements)].filter((statement) => {
    const own = [...itemsOf(nodes, statement)].sort((a, b) => a - b);
    const inputs = own
      .flatMap((node) => [netlist.fanin0[node], netlist.fanin1[node]])
      .filter((node) => statementOfNode[node] !== statement);
    const outputs = own.filter((node) => nameable[node] && values[node] >= 0);
    const leaves = [...new Set(inputs.map((node) => values[node] >> 1))].filter(Boolean);
    if (leaves.length > MOST_INPUTS || leaves.some((leaf) => leaf < 0)) return false;
    // Otherwise an input might now be computed from an output, and the text would close a loop.
    const last = Math.max(0, ...leaves);
    if (outputs.some((node) => values[node] >> 1 <= last)) return false;
    const window = new Window(graph, leaves);
    const tables = new Map(inputs.map((node) => [node, window.tableOf(values[node]) ?? 0n]));
    for (const node of own) {
      const [a = 0n, b = 0n] = [tables.get(netlist.fanin0[node]), tables.get(netlist.fanin1[node])];
      const rows = [~a & ~b, a & ~b, ~a & b, a & b];
      const ones = rows.filter((_, row) => (netlist.table[node] >> row) & 1);
      tables.set(node, ones.reduce((all, row) => all | row, 0n) & window.all);
    }
    return outputs.every((node) => window.tableOf(values[node]) === tables.get(node));
  });
}

/** Truth tables over some nodes of a graph. */
class Window {
  readonly all: bigint;
  private readonly tables = new Map([[0, 0n]]);
  private readonly lowest: number;

  constructor(
    private readonly graph: Xag,
    leaves: number[],
  ) {
    this.all = (1n << BigInt(2 ** leaves.length)) - 1n;
    this.lowest = Math.max(graph.inputCount, Math.min(...leaves));
    leaves.forEach((leaf, at) => this.tables.set(leaf, this.all / ((1n << BigInt(2 ** at)) + 1n)));
  }

  /** Undefined if the literal depends on more than the leaves. */
  tableOf(literal: Literal): bigint | undefined {
    const { graph, tables } = this;
    const cone = new Set([literal >> 1]);
    for (const node of cone) {
      if (tables.has(node)) continue;
      if (node <= this.lowest) return undefined;
      cone.add(graph.left[node] >> 1).add(graph.right[node] >> 1);
    }
    const known = (one: Literal): bigint =>
      (tables.get(one >> 1) ?? 0n) ^ (one & 1 ? this.all : 0n);
    for (const node of [...cone].filter((one) => !tables.has(one)).sort((a, b) => a - b)) {
      const [a, b] = [known(graph.left[node]), known(graph.right[node])];
      tables.set(node, graph.isXor[node] ? a ^ b : a & b);
    }
    return known(literal);
  }
}
