// The count of each sum in a memory or in a loop of several registers, as JavaScript.
import type { Datapath, Node } from "../../../server/src/datapath/datapath";

/** Those of `stores` whose words go round a loop that is not one register's own, loop by loop. */
export function loopsAmong({ cells, registers, memories }: Datapath, stores: Node[]): Node[][] {
  const sourcesOf = (node: Node): Node[] => {
    const { op, width, index, operands } = cells[node];
    if (width === 1) return [];
    if (op === "register") return [registers[index].next];
    if (op === "read") return memories[index].writes.map(({ data }) => data);
    return op === "mux" ? operands.slice(1) : operands;
  };
  const before = new Map(
    stores.map((store) => {
      const found = new Set(sourcesOf(store));
      for (const node of found) for (const source of sourcesOf(node)) found.add(source);
      return [store, found];
    }),
  );
  return stores.flatMap((store) => {
    const loop = stores.filter((one) => before.get(store)?.has(one) && before.get(one)?.has(store));
    return loop[0] === store && (loop.length > 1 || cells[store].op === "read") ? [loop] : [];
  });
}

/**
 * Defines `${name(node)}` for each node: -1 if it depends on no sum, and else the count that it would be
 * stored with. `counts` has the code of each store's count, and `value` gives that of a node's value.
 */
export function countingLines(
  { cells }: Datapath,
  nodes: Node[],
  counts: Map<Node, string>,
  name: (node: Node) => string,
  value: (node: Node) => string,
): string[] {
  const carriers = new Set(counts.keys());
  return nodes.flatMap((node) => {
    const { op, operands } = cells[node];
    if (operands.some((operand) => carriers.has(operand))) carriers.add(node);
    const [a, b, c] = operands;
    const highest = (part: string, least: number): string =>
      op === "mux" && !carriers.has(a)
        ? `${value(a)} ? ${name(b)}${part} : ${name(c)}${part}`
        : `Math.max(${[least, ...operands.map((one) => name(one) + part)].join(", ")})`;
    const own = name(node);
    const added = op === "add" || op === "sub" ? `${own}from < 0 ? 0 : 1` : highest("added", 0);
    return [
      `const ${own}from = ${counts.get(node) ?? highest("from", -1)};`,
      `const ${own}added = ${added};`,
      `const ${own} = ${own}from + ${own}added;`,
    ];
  });
}
