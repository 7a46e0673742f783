// Looks for operands on which a circuit does not give the product.
import { abs } from "../../../../common/fraction";
import { Random } from "../../engines/random";
import { CircuitSolver } from "../../engines/sat/solver";
import { fillVaried } from "../../engines/simulation/patterns";
import { simulateWord } from "../../engines/simulation/word-simulation";
import { coneOf } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import { levelsOf } from "./cones";
import { type Subject, type Trial, trialsOf } from "./subject";

const RARE_CONFLICTS = 200;

/** The failure with the smallest operands among 32 patterns. */
function failureAmong(subject: Subject, inputs: number[]): Trial | undefined {
  return trialsOf(subject, inputs)
    .filter(({ expected, actual }) => expected !== actual)
    .sort((x, y) => Number(abs(x.a) + abs(x.b) - abs(y.a) - abs(y.b)))[0];
}

/** What the circuit does on one input, if that is wrong. */
export function failureAt(subject: Subject, pattern: Uint8Array): Trial | undefined {
  return failureAmong(
    subject,
    Array.from(pattern, (bit) => -bit),
  );
}

/** `count` times 32 patterns, each as one word for each input. */
export function variedWords(inputCount: number, count: number, seed: number): number[][] {
  const rows = Array.from({ length: inputCount }, () => new Int32Array(count));
  fillVaried(rows, new Random(seed));
  return Array.from({ length: count }, (_, word) => rows.map((row) => row[word]));
}

/** Every pair of 0, 1, the top bit alone and all ones. */
function cornerWord({ operands }: Subject): number[] {
  const lanes = [
    [0x2222, 0x4444, 0x8888],
    [0x00f0, 0x0f00, 0xf000],
  ];
  return operands.flatMap(({ width }, operand) => {
    const [one, top, all] = lanes[operand];
    return Array.from(
      { length: width },
      (_, bit) => all | (bit === 0 ? one : 0) | (bit === width - 1 ? top : 0),
    );
  });
}

/** Corner cases, then this many words of 32 random patterns. */
export function simulateForBug(
  subject: Subject,
  words: number,
  seed: number,
  job: Job,
): Trial | undefined {
  for (const inputs of [
    cornerWord(subject),
    ...variedWords(subject.graph.inputCount, words, seed),
  ]) {
    const failure = failureAmong(subject, inputs);
    if (failure || job.stopped) return failure;
  }
  return undefined;
}

/**
 * A fault that simulation misses hides behind a gate that simulation never switches. Asks SAT to
 * switch each such gate, the shallow ones first, and tries the operands that do.
 */
export function probeRareGates(subject: Subject, seed: number, job: Job): Trial | undefined {
  const { graph, outputs } = subject;
  const [wasZero, wasOne] = [new Uint8Array(graph.size), new Uint8Array(graph.size)];
  const note = (inputs: ArrayLike<number>): void =>
    simulateWord(graph, inputs).forEach((word, node) => {
      if (word !== 0) wasOne[node] = 1;
      if (word !== -1) wasZero[node] = 1;
    });
  variedWords(graph.inputCount, 64, seed).forEach(note);
  const [live, levels] = [coneOf(graph, outputs), levelsOf(graph)];
  const isRare = (node: number): boolean => node > 0 && !(wasZero[node] && wasOne[node]);
  const rare = [...live.keys()].filter((node) => live[node] && isRare(node));
  // A long chain of ANDs over the inputs is deep, yet easy: its cone holds no XOR.
  const xorLevels = new Int32Array(graph.size);
  for (let node = graph.inputCount + 1; node < graph.size; node++)
    xorLevels[node] =
      graph.isXor[node] +
      Math.max(xorLevels[graph.left[node] >> 1], xorLevels[graph.right[node] >> 1]);
  rare.sort((x, y) => xorLevels[x] - xorLevels[y] || levels[y] - levels[x]);
  const solver = new CircuitSolver(graph, job);
  try {
    for (const node of rare) {
      if (job.stopped) break;
      if (
        !isRare(node) ||
        solver.solve([node * 2 + wasOne[node]], RARE_CONFLICTS) !== "satisfiable"
      )
        continue;
      const pattern = solver.pattern();
      // The same pattern with the inputs that the gate does not read set at random.
      const reads = coneOf(graph, [node * 2]);
      const random = new Random(seed + node);
      const inputs = Array.from(pattern, (bit, input) => (reads[input + 1] ? -bit : random.word()));
      const failure = failureAmong(subject, inputs);
      if (failure) return failure;
      note(inputs);
    }
    return undefined;
  } finally {
    solver.dispose();
  }
}
