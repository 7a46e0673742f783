// `npm run differential -- COUNT [FIRST_SEED] [--shrink]` checks that many generated designs.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { lacking } from "../support/tools";
import { checkTrials, type Verdict } from "./differential";
import { shrink } from "./random";
import { describeVerdict, KINDS } from "./report";
import { anyTrial, type Trial, trialsFrom } from "./trial";

/** The designs that share a run of Icarus. */
const BATCH = 40;

/** The smallest design found that fails the same check. Its files take the place of the first. */
async function shrunk({ trial: { seed }, finding }: Verdict, root: string): Promise<Verdict> {
  const verdictOf = async (trial: Trial): Promise<Verdict> => (await checkTrials([trial], root))[0];
  const fails = async (trial: Trial): Promise<boolean> =>
    (await verdictOf(trial)).finding?.check === finding?.check;
  return verdictOf(await shrink(seed, (random) => anyTrial(random, seed), fails));
}

async function main(words: string[]): Promise<number> {
  const numbers = words.filter((word) => word !== "--shrink");
  if (![1, 2].includes(numbers.length) || !numbers.every((word) => /^\d{1,9}$/.test(word))) {
    console.error("Usage: npm run differential -- COUNT [FIRST_SEED] [--shrink]");
    return 2;
  }
  if (lacking(["iverilog", "vvp"]).length > 0) {
    console.error("This needs Icarus Verilog: put iverilog and vvp on PATH.");
    return 2;
  }
  const [count, first = 1] = numbers.map(Number);
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "inexact-differential-"));
  const counts = Object.fromEntries(Object.keys(KINDS).map((kind) => [kind, 0]));
  for (let done = 0; done < count; done += BATCH) {
    const trials = trialsFrom(first + done, Math.min(BATCH, count - done));
    for (const verdict of await checkTrials(trials, root)) {
      for (const kind in KINDS) if (KINDS[kind](verdict)) counts[kind]++;
      if (!verdict.finding) fs.rmSync(verdict.folder, { recursive: true });
      else
        console.log(
          describeVerdict(words.includes("--shrink") ? await shrunk(verdict, root) : verdict),
        );
    }
    if (process.stderr.isTTY) process.stderr.write(`${counts.designs} of ${count}\r`);
  }
  const hasFindings = counts.refused + counts.disagreements > 0;
  if (hasFindings) console.log(`The files of these seeds are in ${root}`);
  else fs.rmSync(root, { recursive: true });
  console.log(
    Object.entries(counts)
      .map(([kind, number]) => `${number} ${kind}`)
      .join(", "),
  );
  return Number(hasFindings);
}

void main(process.argv.slice(2)).then((status) => (process.exitCode = status));
