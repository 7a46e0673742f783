// Which bits of an exact register a narrower one of its name seems to hold. Any answer is sound.
import { abs } from "../../../../../common/fraction";
import type { Design } from "../../../datapath/design";
import { compute } from "../../../datapath/evaluate";
import { Random } from "../../../engines/random";
import { draw } from "./samples";

const [FEWEST_CYCLES, MOST_EVALUATIONS] = [32, 2_000_000];

/** By name, the lowest bit that each narrower register holds. */
export function narrowedRegisters(exact: Design, approximate: Design): Map<string, number> {
  const [wide, narrow] = [exact, approximate].map(
    ({ datapath: { registers, cells } }) =>
      new Map(
        registers.map(({ name, node }, index) => [name, { index, width: cells[node].width }]),
      ),
  );
  const pairs = [...narrow].flatMap(([name, own]) => {
    const other = wide.get(name);
    return other && other.width > own.width ? [{ name, own, other }] : [];
  });
  if (pairs.length === 0) return new Map();
  const size = exact.datapath.cells.length + approximate.datapath.cells.length;
  const cycles = Math.min(FEWEST_CYCLES + 4 * pairs.length, Math.ceil(MOST_EVALUATIONS / size));
  const random = new Random(1);
  const resting = new Map(
    exact.inputs
      .filter(({ role }) => role?.endsWith("reset"))
      .map(({ name, role }) => [name, BigInt(role === "low-reset")]),
  );
  const { inputs, cells } = exact.datapath;
  const stimuli = Array.from(
    { length: cycles },
    () =>
      new Map(
        inputs.map(({ name, node }) => [
          name,
          resting.get(name) ?? draw(cells[node].width, random),
        ]),
      ),
  );
  const [ours, theirs] = [exact, approximate].map((design) => statesOf(design, stimuli));
  return new Map(
    pairs.map(({ name, own, other }) => {
      const distances = Array.from({ length: other.width - own.width + 1 }, (_, from) =>
        ours.reduce((sum, state, cycle) => {
          const apart = theirs[cycle][own.index] - (state[other.index] >> BigInt(from));
          return sum + abs(BigInt.asIntN(own.width, apart));
        }, 0n),
      );
      return [name, distances.findIndex((one) => distances.every((each) => one <= each))];
    }),
  );
}

/** The registers after each cycle. Memories keep their start values. */
function statesOf({ datapath }: Design, stimuli: Map<string, bigint>[]): bigint[][] {
  const { cells, inputs, registers, memories } = datapath;
  let state = registers.map(({ start }) => start ?? 0n);
  return stimuli.map((given) => {
    const values: bigint[] = [];
    for (const cell of cells) {
      const { op, index, operands } = cell;
      if (op === "input") values.push(given.get(inputs[index].name) ?? 0n);
      else if (op === "register") values.push(state[index]);
      else if (op === "read") values.push(memories[index].start[Number(values[operands[0]])] ?? 0n);
      else values.push(compute(cells, cell, (node) => values[node]));
    }
    return (state = registers.map(({ next }) => values[next]));
  });
}
