// Runs a datapath in integers, with none of the logic that the simulator is built from.
import type { Datapath } from "../../datapath/datapath";
import { compute } from "../../datapath/evaluate";
import { ownName } from "./monitor";

/** One run of two designs. */
export interface Sequence {
  /** For the registers that have no start value, by name. A memory's word is `name[address]`. */
  start: Map<string, bigint>;
  /** For each cycle, by the position in the exact design's `Datapath.inputs`. */
  inputs: bigint[][];
}

/** Gives each cycle's values, by node. An unknown start that is not listed is 0. */
export function* replay(datapath: Datapath, { start, inputs }: Sequence): Generator<bigint[]> {
  const { cells, registers, memories } = datapath;
  const unknown = (name: string, width: number): bigint =>
    BigInt.asUintN(width, start.get(ownName(name)) ?? 0n);
  let state = registers.map((one) => one.start ?? unknown(one.name, cells[one.node].width));
  const contents = memories.map(({ name, width, start: words }) =>
    words.map((word, address) => word ?? unknown(`${name}[${address}]`, width)),
  );
  for (const given of inputs) {
    const values: bigint[] = [];
    const valueOf = (node: number): bigint => values[node];
    for (const cell of cells) {
      const { op, index, operands } = cell;
      if (op === "input") values.push(given[index]);
      else if (op === "register") values.push(state[index]);
      else if (op === "read") values.push(contents[index][Number(values[operands[0]])] ?? 0n);
      else values.push(compute(cells, cell, valueOf));
    }
    yield values;
    state = registers.map(({ next }) => values[next]);
    memories.forEach(({ writes, size }, memory) => {
      for (const { enable, address, data } of writes)
        if (values[enable] && values[address] < size)
          contents[memory][Number(values[address])] = values[data];
    });
  }
}
