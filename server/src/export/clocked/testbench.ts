// A self-contained Verilog testbench for a whole design and its approximation.
import { spellIdentifier } from "../../formats/verilog/keywords";
import { mismatchOf } from "../../metrics/clocked/monitor";
import { timingOf, warmUpOf } from "../../metrics/clocked/timing";
import { accumulatorsOf, unknownStarts } from "../../metrics/clocked/undefined";
import { type Limit, meansOf, wholePart } from "../../metrics/limits";
import type { Parameter } from "../../netlist/netlist";
import type { DesignClaim, Provisos } from "../../proof/design/claim";
import { largestErrorFound, refuteDesign } from "../../proof/design/refute";
import { InputError } from "../../runtime/errors";
import type { Job } from "../../runtime/job";
import { exactVerdicts, realText, sampledVerdicts, tallyLines, UNDECIDED } from "../bench-means";
import { generatorOf, RANDOM_VECTORS } from "../bench-stimulus";
import { busOf, checkerOf, widthsOf } from "./checker";
import { block, indented, task } from "./datapath-text";
import { mendLines, packed, pickLines } from "./driver";
import { copyOf, ownInstance } from "./under-test";

export interface DesignBenchOptions {
  /** Those of the proof, if there is one. */
  provisos?: Provisos;
  /** The budget. Its `wce` is passed over, since the claim has that word by word. */
  limits?: Limit[];
  /** One row a cycle. It must keep the assumptions, and means are of it alone. */
  trace?: bigint[][];
  /** For the user's own module. */
  parameters?: Parameter[];
  /** About how long to look for the worst run. */
  huntMs?: number;
}

/** Icarus runs about this many statements in half a minute. A large design gets fewer cycles. */
const STATEMENTS = 5e7;
const HUNT_MS = 1500;

/** Equal cycles that follow each other take one line. */
function replayLines(values: string[], then: string): string[] {
  const runs: { value: string; count: number }[] = [];
  for (const value of values) {
    const last = runs.at(-1);
    if (last?.value === value) last.count++;
    else runs.push({ value, count: 1 });
  }
  return runs.map(({ value, count }) =>
    count > 1 ? `repeat (${count}) begin x = ${value}; ${then} end` : `x = ${value}; ${then}`,
  );
}

/** A run that breaks the claim, or else the one with the largest error that was found. */
function hardestRun(
  claim: DesignClaim,
  provisos: Provisos,
  ms: number,
  job: Job<never>,
): bigint[][] {
  const options = { ms, startsAtZero: true };
  // A four-state simulator shows nothing that rests on an unknown start.
  const defined = { ...provisos, unsettled: unknownStarts(claim.exact) };
  const run =
    refuteDesign(claim, defined, job, options) ??
    refuteDesign(claim, provisos, job, { ...options, ms: ms / 4 }) ??
    largestErrorFound(claim, defined, job, options)?.run;
  return run?.inputs ?? [];
}

/**
 * It drives the worst run that was found, and then seeded random cycles that keep the assumptions.
 * It says what it checked, and ends with PASS, a fatal FAIL, or UNDECIDED.
 */
export function designTestbench(
  claim: DesignClaim,
  { provisos: proved, limits = [], trace, parameters = [], huntMs = HUNT_MS }: DesignBenchOptions,
  job: Job<never>,
): string {
  const { exact, approximate } = claim;
  const mismatch = mismatchOf(exact, approximate);
  if (mismatch) throw new InputError(mismatch);
  const means = meansOf(limits);
  const stated = proved ?? { unsettled: [], limited: accumulatorsOf(exact) };
  // The means of a trace are taken on the cycles that no unknown start reaches.
  const provisos =
    trace && means.length > 0 ? { ...stated, unsettled: unknownStarts(exact) } : stated;
  const base = exact.name.replace(/\W/g, "_");
  const [bench, dut, gold] = ["testbench", "copy", "reference"].map((part) =>
    spellIdentifier(`${base}_${part}`),
  );
  const [checker, copy] = [checkerOf(gold, claim, provisos), copyOf(dut, claim)];
  const hardest = hardestRun(claim, provisos, huntMs, job.counted()).map((row) =>
    packed(exact, row),
  );
  const { width } = busOf("x", widthsOf(exact, exact.datapath.inputs));
  const outputs = busOf("given", widthsOf(exact, exact.outputs)).width;
  const warmUp = warmUpOf(exact, provisos.limited.length > 0);
  const stretch = Math.max(64, 2 * (timingOf(exact).latency + (exact.cycles ?? 0)));
  const affordable = Math.round(STATEMENTS / (checker.size + copy.size) / 100) * 100;
  const vectors = Math.max(Math.min(RANDOM_VECTORS, affordable), 2 * warmUp, 100);

  const flips = limits
    .filter(({ metric }) => metric === "maxhd")
    .map(({ most }) => wholePart(most));
  const step = task("step", [
    "held = x;",
    "#1 settle = 1;",
    "#1 sample = 1;",
    "#1 clock = 1;",
    "#1 {settle, sample, clock} = 0;",
    "#1;",
    ...flips.map(
      (most) =>
        `if (reference.counts && reference.hamming > ${most}) $fatal(1, "FAIL: at cycle %0d, maxhd is over ${most}", reference.cycle - 1);`,
    ),
  ]);
  const counting = task(
    "count",
    block("if (reference.counts)", [
      "distance = reference.distance;",
      "size = reference.size;",
      "hamming = reference.hamming;",
      "tallied = tallied + 1;",
      "tally(1.0);",
    ]),
  );
  const offer = checker.isChoosy ? ["if (!stuck) mend;", "if (!stuck) step;"] : ["step;"];
  const randomCycles = (body: string[]): string[] =>
    block("for (vector = 0; vector < VECTORS && !stuck; vector = vector + 1)", body);
  const reach = exact.words.reduce((sum, { bits }, at) => {
    const range = (1n << BigInt(bits.length)) - 1n;
    return sum + (claim.limits.each[at] ?? claim.limits.total ?? range);
  }, 0n);
  const shares = [
    'if (tallied == 0) $fatal(1, "FAIL: no cycle counted for the means");',
    ...means.map(
      ({ metric }) =>
        `${metric} = ${metric} / tallied; ${metric}_square = ${metric}_square / tallied;`,
    ),
  ];
  const sampled = [
    "style = 0;",
    ...randomCycles([
      "resets = vector == 0 ? 2 : 0;",
      "pick; offer;",
      `if (vector > ${warmUp} && !stuck) count;`,
    ]),
    ...shares,
    `far = ${realText(Number(reach))};`,
    "// Cycles that follow each other are alike, so only so many count as independent.",
    `samples = 2 + tallied / ${warmUp + 1};`,
    ...sampledVerdicts(means, "samples"),
  ];
  const tracing = (trace ?? []).map((row) => packed(exact, row));
  const statements = [
    "#1;",
    ...replayLines(tracing, means.length > 0 ? "step; count;" : "step;"),
    ...(trace && means.length > 0
      ? [...shares, ...exactVerdicts(means, `the trace's ${trace.length} cycles`)]
      : []),
    "reference.strict = 0;",
    ...replayLines(hardest, "offer;"),
    ...randomCycles([
      `if (vector % ${stretch} == 0) begin draw; leaning = random; style = vector / ${stretch}; end`,
      `resets = vector % ${7 * stretch} == 0 ? 2 : 0;`,
      "pick; offer;",
    ]),
    ...(means.length > 0 && !trace ? sampled : []),
    'if (stuck) $display("The run ended early, since no input was found that keeps the assumptions");',
    'if (reference.excused > 0) $display("Passed over %0d cycles at which a promise of cycles or headroom did not hold", reference.excused);',
    "reference.conclude;",
    `$display("Checked %0d cycles, of which %0d counted: ${trace ? "the trace, " : ""}${hardest.length > 0 ? "the worst run that Inexact found, and " : ""}random inputs", reference.cycle, reference.counted);`,
    ...(means.length > 0 && !trace ? UNDECIDED : []),
    '$display("PASS: the worst error seen is %0d", reference.worst);',
    "$finish;",
  ];
  return [
    `// Checks ${base} against its reference and budget, cycle by cycle.`,
    "// Run: iverilog -o bench THIS_FILE && vvp bench",
    "// To check a Verilog module in place of the copy below, add -DDUT=MODULE and its files.",
    `module ${bench};`,
    ...indented([
      `localparam OUTPUTS = ${outputs};`,
      "// The design only sees an input once it is held, so trying one has no effect.",
      `reg [${width - 1}:0] x = 0, held;`,
      "wire [OUTPUTS-1:0] given;",
      "reg settle = 0, sample = 0, clock = 0, stuck = 0;",
      "// resets is 0 to keep them inactive, 1 to draw them, and 2 to make them active.",
      "reg [1:0] style = 0, resets = 0;",
      "reg [63:0] leaning = 0;",
      "integer vector;",
      ...generatorOf(vectors),
      "",
      "`ifdef DUT",
      `${gold} #(1'bx) reference (sample, x, given);`,
      ...ownInstance(exact, parameters),
      "`else",
      `${gold} #(1'b0) reference (sample, x, given);`,
      `${dut} dut (settle, clock, held, given);`,
      "`endif",
      "",
      ...pickLines(exact),
      ...(checker.isChoosy ? mendLines(hardest.toReversed(), width) : []),
      ...step,
      ...task("offer", offer),
      ...(means.length > 0
        ? ["real distance, size;", "integer hamming, tallied = 0, samples, undecided = 0;"]
        : []),
      ...(means.length > 0 ? [...tallyLines(means), ...counting] : []),
      "",
      ...block("initial", statements),
    ]),
    "endmodule",
    "",
    ...checker.lines,
    "",
    ...copy.lines,
    "",
  ].join("\n");
}
