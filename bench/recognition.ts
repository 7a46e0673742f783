// Recognition and proof of multipliers, beside ABC's &cec. Times are CPU seconds of whole commands.
// INEXACT_BENCH_FULL=1 takes every architecture after both recipes, which runs for hours.
import { ADDERS, PPGS, TREES } from "../common/arithmetic/multipliers";
import { verify } from "../server/src/arithmetic/recognition/verify";
import { Random } from "../server/src/engines/random";
import { multiplierTemplate } from "../server/src/generators/template";
import { Job } from "../server/src/runtime/job";
import {
  cachedTemplate,
  mutant,
  optimise,
  readAiger,
  RECIPES,
  saveAiger,
  SLIPS,
  trapped,
} from "../test/support/multipliers";
import { CLI, corpus, run, scratch, yosys } from "../test/support/tools";
import { median, tableOf } from "./report";

const IS_FULL = process.env.INEXACT_BENCH_FULL !== undefined;
const COUNTS = IS_FULL ? { 32: 180, 64: 180, 128: 4 } : { 32: 90, 64: 30, 128: 3 };
const ABC_SECONDS = IS_FULL ? 60 : 3;

/** Every run of nine has each final adder, and every ten each generator and tree. */
function caseAt(index) {
  const architecture = { ppg: PPGS[index % 2], tree: TREES[index % 5], adder: ADDERS[index % 9] };
  const turn = Math.floor(index / 9) + Math.floor(index / 90) + Math.floor((index % 9) / 2);
  return { architecture, recipe: Object.keys(RECIPES)[turn % 2] };
}

/** Runs a command with a limit on its CPU time, which a busy machine does not distort. */
function timed(limit, ...command) {
  const script = `TIMEFORMAT='%U %S'; ulimit -t ${limit}; time "$@"`;
  const { stdout, stderr } = run("bash", ["-c", script, "timed", ...command]);
  const [user, system] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { stdout, seconds: user + system };
}

function verified(...parameters) {
  const { stdout, seconds } = timed(
    600,
    process.execPath,
    CLI,
    "verify",
    ...parameters,
    "--json",
    "--time",
    3000,
  );
  return { verdict: "unknown", candidates: [], ...JSON.parse(stdout || "{}"), seconds };
}

function cec(first, second) {
  const { stdout, seconds } = timed(ABC_SECONDS, "berkeley-abc", "-q", `&cec ${first} ${second}`);
  return { isProved: stdout.includes("are equivalent"), seconds };
}

function yosysMultiplier(width, ending, signed = "") {
  const ports = `input ${signed} [${width - 1}:0] a, b, output ${signed} [${2 * width - 1}:0] p`;
  const file = scratch({ "m.v": `module m(${ports}); assign p = a * b; endmodule\n` });
  const writing = ending === "aig" ? "techmap; aigmap; opt_clean; write_aiger" : "write_blif";
  const synthesis = ending === "aig" ? "synth -run :fine; maccmap" : "synth";
  yosys(`read_verilog ${file("m.v")}; ${synthesis}; ${writing} ${file(`m.${ending}`)}`);
  return file(`m.${ending}`);
}

function optimisedTemplates() {
  const row = tableOf(
    "Bits",
    "Circuits",
    "Generator",
    "Tree",
    "Adder",
    "Adder in 3",
    "Proved",
    "Median s",
    "Longest s",
    "`&cec` proved",
    "Ours ÷ `&cec`, median",
    "`&cec` on `a * b`",
  );
  for (const [width, count] of Object.entries(COUNTS).map(([bits, n]) => [Number(bits), n])) {
    const results = Array.from({ length: count }, (_, index) => {
      // The first case of all is an array with a ripple adder, the easiest there is.
      const { architecture, recipe } = caseAt(width === 128 ? 11 * index + 6 : index);
      const file = cachedTemplate(width, architecture, recipe);
      return {
        architecture,
        file,
        ours: verified(file),
        abc: cec(cachedTemplate(width, architecture, "none"), file),
      };
    });
    const tally = (holds) => results.filter(holds).length;
    const named = (part, within) =>
      tally(({ ours, architecture }) =>
        ours.candidates.slice(0, within).some((one) => one[part] === architecture[part]),
      );
    const times = results.map(({ ours }) => ours.seconds);
    const ratios = results.map(({ ours, abc }) =>
      ours.verdict === "correct" ? ours.seconds / abc.seconds : Infinity,
    );
    const plain = width < 128 && yosysMultiplier(width, "aig");
    const tried = plain ? results.slice(0, IS_FULL ? 10 : 2) : [];
    const plainProved = tried.filter(({ file }) => cec(plain, file).isProved).length;
    const abcProved = tally(({ abc }) => abc.isProved);
    row(
      width,
      count,
      named("ppg", 1),
      named("tree", 1),
      named("adder", 1),
      named("adder", 3),
      tally(({ ours }) => ours.verdict === "correct"),
      median(times).toFixed(2),
      Math.max(...times).toFixed(2),
      abcProved,
      `${abcProved < count ? "≤ " : ""}${median(ratios).toFixed(2)}×`,
      plain ? `${plainProved} of ${tried.length}` : "",
    );
  }
  console.log(
    `\n\`&cec\` is handed the right template. Past ${ABC_SECONDS} s it is stopped, and counted as taking that long.\n`,
  );
}

async function mutants() {
  const row = tableOf("32-bit mutants", "Count", "Wrong", "Unknown", "Correct");
  const random = new Random(1);
  const operand = () => BigInt(random.word() >>> 0);
  // The changed gate is a sum, so the last slip, an XOR, would change nothing.
  const slips = SLIPS.slice(0, -1);
  const kinds = {
    "One gate changed": (template, gate, index) =>
      mutant(template, gate, slips[index % slips.length]),
    "Wrong on one pair of operands, after ABC": (template, gate) =>
      trapped(template, gate, operand(), operand()),
  };
  for (const [kind, make] of Object.entries(kinds)) {
    const verdicts = [];
    for (let index = 0; index < (IS_FULL ? 90 : 12); index++) {
      const { architecture, recipe } = caseAt(7 * index);
      const template = multiplierTemplate(32, architecture);
      // A sum always shows in the product, so each of these mutants differs.
      const sums = template.builder.cells.map(({ sum }) => sum >> 1).filter((node) => node > 64);
      const file = saveAiger(
        scratch()("m.aig"),
        make(template, sums[random.below(sums.length)], index),
      );
      const netlist = readAiger(kind.includes("ABC") ? optimise(file, recipe, file) : file);
      verdicts.push(
        (await verify({ netlist, seed: 1 }, new Job().until(Date.now() + 120_000))).verdict,
      );
    }
    row(
      kind,
      verdicts.length,
      ...["wrong", "unknown", "correct"].map(
        (one) => verdicts.filter((verdict) => verdict === one).length,
      ),
    );
  }
  console.log();
}

function foreign() {
  const row = tableOf("Not ours", "Verdict", "Method", "s");
  const show = (name, ...parameters) => {
    const result = verified(...parameters);
    row(
      name,
      result.verdict,
      result.method ?? result.counterexample?.text ?? "",
      result.seconds.toFixed(2),
    );
    return result;
  };
  const { notices } = show("iscas/c6288.blif", corpus("iscas/c6288.blif"));
  const [, word] = /with: (.*)/.exec(notices.join("\n"));
  show("The same, with the `--word` that it suggests", corpus("iscas/c6288.blif"), "--word", word);
  for (const name of ["bacs/mult16.blif", "epfl/multiplier.blif"]) show(name, corpus(name));
  show("Yosys `synth`, 32 bits", yosysMultiplier(32, "blif"));
  show("Yosys `synth`, 16 bits, signed", yosysMultiplier(16, "blif", "signed"), "--signed");
  if (IS_FULL) show("Yosys `synth`, 64 bits", yosysMultiplier(64, "blif"));
}

export const recognition = {
  recognition: { needs: ["berkeley-abc", "yosys", "bash"], run: optimisedTemplates },
  mutants: { needs: ["berkeley-abc"], run: mutants },
  "other-multipliers": { needs: ["corpus", "yosys", "bash"], run: foreign },
};
