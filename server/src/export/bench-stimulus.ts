// The inputs that a testbench tries. It calls `check` on each, and `tally` on those that means are of.
import { type Fraction, toNumber } from "../../../common/fraction";
import { numberFromBits } from "../netlist/bit-vectors";
import type { Netlist } from "../netlist/netlist";

export const EXHAUSTIVE_INPUTS = 16;
export const RANDOM_VECTORS = 20_000;

export interface Stimulus {
  /** For the module, and for its `initial` block. */
  declarations: string[];
  statements: string[];
  /** The inputs that are checked, in words. A `%0d` stands for `VECTORS`. */
  checked: string;
  /** The inputs that means are taken on, in words; absent if they are only a sample. */
  tallied?: string;
}

/**
 * SplitMix64. `$random` will not do: its low bits repeat its high ones, so operands would not be
 * independent.
 */
export const generatorOf = (vectors: number): string[] => [
  "`ifdef VECTORS",
  "localparam VECTORS = `VECTORS;",
  "`else",
  `localparam VECTORS = ${vectors};`,
  "`endif",
  "reg [63:0] state = 0, random;",
  "task draw;",
  "  begin",
  "    state = state + 64'h9e3779b97f4a7c15;",
  "    random = (state ^ (state >> 30)) * 64'hbf58476d1ce4e5b9;",
  "    random = (random ^ (random >> 27)) * 64'h94d049bb133111eb;",
  "    random = random ^ (random >> 31);",
  "  end",
  "endtask",
];

function loop(count: number | string, body: string[]): string[] {
  return [
    `for (vector = 0; vector < ${count}; vector = vector + 1) begin`,
    ...body.map((line) => `  ${line}`),
    "end",
  ];
}

function apply(pattern: Uint8Array): string {
  return `x = ${pattern.length}'h${numberFromBits(pattern).toString(16)}; check;`;
}

/** `hardest` are inputs to try besides random ones. Means are of `trace` alone, if there is one. */
export function stimulusOf(
  netlist: Netlist,
  hasMeans: boolean,
  hardest: Uint8Array[],
  trace: Uint8Array[] | undefined,
): Stimulus {
  const tallies = hasMeans && !trace;
  const own =
    netlist.inputCount <= EXHAUSTIVE_INPUTS
      ? everyInput(netlist, tallies)
      : randomInputs(netlist, tallies, hardest);
  if (!trace || !hasMeans) return own;
  const replay = trace.map((pattern) => `${apply(pattern)} tally(1.0 / ${trace.length});`);
  return {
    ...own,
    statements: [...own.statements, ...replay],
    tallied: `the trace's ${trace.length} inputs`,
  };
}

function everyInput({ inputCount, probabilities }: Netlist, tallies: boolean): Stimulus {
  const factor = (one: Fraction, input: number): string =>
    `(x[${input}] ? ${toNumber(one).toExponential()} : ${(1 - toNumber(one)).toExponential()})`;
  const share = probabilities?.map(factor).join(" * ") ?? `1.0 / ${2 ** inputCount}`;
  const body = ["x = vector;", "check;", ...(tallies ? [`tally(${share});`] : [])];
  return {
    declarations: [],
    statements: loop(2 ** inputCount, body),
    checked: "every input",
    tallied: probabilities ? "every input, weighed by its probability" : "every input",
  };
}

/** A worst case counts however unlikely it is, so uniform inputs are tried under any probabilities. */
function randomInputs(
  { inputCount, probabilities }: Netlist,
  tallies: boolean,
  hardest: Uint8Array[],
): Stimulus {
  const uniform = `repeat (${Math.ceil(inputCount / 64)}) begin draw; x = {x, random}; end`;
  const biased = (probabilities ?? []).flatMap(({ numerator, denominator }, input) => {
    const threshold = ((numerator << 64n) / denominator).toString(16);
    return denominator === 2n ? [] : `draw; x[${input}] = random < 65'h${threshold};`;
  });
  const sample = tallies
    ? loop("VECTORS", [uniform, ...biased, "check;", "tally(1.0 / VECTORS);"])
    : [];
  const plain = tallies && !probabilities ? [] : loop("VECTORS", [uniform, "check;"]);
  return {
    declarations: generatorOf(RANDOM_VECTORS),
    statements: [...hardest.map(apply), ...plain, ...sample],
    checked: `${hardest.length > 0 ? "the worst input that Inexact found and " : ""}%0d random inputs`,
  };
}
