// Runs every benchmark, or those named as arguments, and prints Markdown tables.
import os from "node:os";
import { lacking } from "../test/support/tools";
import { search } from "./approximate";
import { compare, wide } from "./compare";
import { designs } from "./designs";
import { editor } from "./editor";
import { growth } from "./growth";
import { kernel } from "./kernel";
import { reading } from "./reading";
import { views } from "./views";
import { design } from "./design";
import { recognition } from "./recognition";
import { methods } from "./methods";
import { startup } from "./startup";
import { weights } from "./weights";

const BENCHMARKS = {
  kernel,
  weights,
  editor,
  reading,
  growth,
  compare,
  wide,
  ...search,
  ...methods,
  ...views,
  ...design,
  designs,
  ...recognition,
  ...startup,
};

async function main() {
  const chosen = process.argv.slice(2);
  console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.version}`);
  for (const [name, { needs, run }] of Object.entries(BENCHMARKS)) {
    if (chosen.length > 0 && !chosen.includes(name)) continue;
    console.log(`\n## ${name}\n`);
    const missing = lacking(needs);
    if (missing.length > 0) console.log(`Skipped: needs ${missing.join(", ")}.`);
    else await run();
  }
}

void main();
