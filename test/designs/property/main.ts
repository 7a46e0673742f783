// `npm run property -- COUNT [FIRST_SEED] [ROUTE]` checks the proofs of that many generated designs.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { shrink } from "../../differential/random";
import { generate, type Generated } from "../generator/generate";
import { check, type Outcome } from "./check";
import { reportOf, type Result } from "./report";
import { type Route, routeOf, ROUTES, type Trial, trialOf, truthOf } from "./trial";

/** Later faults are kept as they are, since they mostly have the same cause. */
const MOST_SHRUNK = 5;

/** The smallest design found that has a fault of the same kind. */
async function shrunk(trial: Trial, route: Route, first: Outcome): Promise<Outcome> {
  const kindOf = ({ fault }: Outcome): string | undefined => fault?.split(":")[0];
  let smallest = first;
  await shrink(trial.draw, generate, async (generated: Generated) => {
    const truth = truthOf(generated.module);
    const outcome = truth && (await check({ ...trial, ...generated, truth }, route));
    if (outcome && kindOf(outcome) === kindOf(first)) smallest = outcome;
    return smallest === outcome;
  });
  return smallest;
}

async function main(words: string[]): Promise<number> {
  const chosen = ROUTES.find((route) => route === words.at(-1));
  const numbers = chosen ? words.slice(0, -1) : words;
  if (![1, 2].includes(numbers.length) || !numbers.every((word) => /^\d{1,6}$/.test(word))) {
    console.error(`Usage: npm run property -- COUNT [FIRST_SEED] [${ROUTES.join("|")}]`);
    return 2;
  }
  const [count, first = 1] = numbers.map(Number);
  const results: Result[] = [];
  let [faults, root] = [0, ""];
  for (let seed = first; seed < first + count; seed++) {
    const [trial, route] = [trialOf(seed), chosen ?? routeOf(seed)];
    const outcome = await check(trial, route);
    results.push({ ...outcome, features: [...trial.features, `(${route})`] });
    if (process.stderr.isTTY) process.stderr.write(`${results.length} of ${count}\r`);
    if (!outcome.fault) continue;
    const { fault, texts } = ++faults > MOST_SHRUNK ? outcome : await shrunk(trial, route, outcome);
    root ||= fs.mkdtempSync(path.join(os.tmpdir(), "inexact-property-"));
    for (const [name, text] of Object.entries(texts))
      fs.writeFileSync(path.join(root, `${seed}-${name}.v`), text);
    console.log(`Seed ${seed}, ${route}: ${fault}`);
  }
  console.log(reportOf(results));
  if (root) console.log(`The files of these seeds are in ${root}`);
  return Number(faults > 0);
}

void main(process.argv.slice(2)).then((status) => (process.exitCode = status));
