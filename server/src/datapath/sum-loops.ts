// Accumulators that are more than one register: a memory of sums, or sums that go round a pipeline.
import { components } from "./components";
import type { Cell, Datapath, Node } from "./datapath";

/**
 * Stores whose words pass from one to the next and back, and have something added on the way. Each
 * word is a **sum** with a count of its own, which travels with it:
 *
 * - A value that depends on no sum, along the branches that are taken, has the count 0.
 * - Any other has the highest count of the sums that it depends on, and one more if one of them
 *   passed an adder or a subtractor on its way there in this cycle.
 * - A multiplexer whose select is computed from the stores depends on both of its branches.
 */
export interface SumLoop {
  /** Registers, and the reads of memories. */
  stores: Node[];
  /** Of those registers and memories, each once. */
  names: string[];
}

export function isAdder({ op }: Cell): boolean {
  return op === "add" || op === "sub";
}

/** What a register or the memory of a read may be given. */
export function givenTo({ cells, registers, memories }: Datapath, store: Node): Node[] {
  const { op, index } = cells[store];
  return op === "read" ? memories[index].writes.map(({ data }) => data) : [registers[index].next];
}

/** No two share a store. A loop that scales its words or adds two of them is a filter, and is not one. */
export function sumLoopsOf(datapath: Datapath): SumLoop[] {
  const { cells, registers, memories } = datapath;
  const isStore = (node: Node): boolean => /^(register|read)$/.test(cells[node].op);
  const dataOf = (node: Node): Node[] => {
    const { op, width, operands } = cells[node];
    if (width === 1) return [];
    if (isStore(node)) return givenTo(datapath, node);
    return op === "call" ? [operands[0]] : operands.slice(Number(op === "mux"));
  };
  return components(new Map(cells.map((_, node) => [node, dataOf(node)]))).flatMap((nodes) => {
    if (nodes.length === 1) return [];
    const stores = nodes.filter(isStore).sort((a, b) => a - b);
    if (stores.length === 1 && cells[stores[0]].op === "register") return [];
    const inLoop = new Set(nodes);
    const addends = nodes
      .filter((node) => isAdder(cells[node]))
      .map((node) => cells[node].operands.find((operand) => !inLoop.has(operand)));
    const scales = ({ op, index }: Cell): boolean =>
      /^(mul|div|mod|shl|shr)$/.test(op) || (op === "slice" && index > 0);
    if (addends.includes(undefined) || nodes.some((node) => scales(cells[node]))) return [];
    // Counters are not what the user's promise is about.
    if (addends.every((addend) => cells[addend as Node].op === "constant")) return [];
    const names = stores.map(
      (node) => (cells[node].op === "read" ? memories : registers)[cells[node].index].name,
    );
    return { stores, names: [...new Set(names)] };
  });
}
