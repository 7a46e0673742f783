// Runs the tests, or those whose path contains an argument, and ends with one line of counts.
// With `--quick`, it leaves out those that are slow or need an outside tool.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import Mocha from "mocha";
import { isQuickFile, prepareQuickRun } from "./quick";
import "./support/properties";
import { HANG_MS } from "./support/tools";

/** Tests here package the project, which rewrites `dist/`, so nothing may run beside them. */
const ALONE = ["editor", "installs"].map((folder) => path.join(__dirname, folder));

const IN_PARALLEL = {
  parallel: true,
  jobs: os.availableParallelism(),
  require: [path.join(__dirname, "support/properties.ts")],
};

function testFiles(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : testFiles(file);
    return file.endsWith(".test.ts") ? [file] : [];
  });
}

/** Runs these files, and gives Mocha's counts. */
function runFiles(files, options) {
  const mocha = new Mocha({ timeout: 3 * HANG_MS, slow: 5000, ...options });
  mocha.files = files;
  return new Promise((resolve) => {
    const runner = mocha.run(() => resolve(runner.stats));
  });
}

async function main() {
  const isQuick = process.argv.includes("--quick");
  const filters = process.argv.slice(2).filter((argument) => argument !== "--quick");
  const grep = isQuick ? prepareQuickRun(process.env.INEXACT_GREP) : process.env.INEXACT_GREP;
  const files = testFiles(__dirname)
    .filter((file) => !isQuick || isQuickFile(file))
    .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)));
  const isAlone = (file) => ALONE.some((folder) => file.startsWith(folder + path.sep));
  const together = files.filter((file) => !isAlone(file));
  const runs = [
    [together, { grep, ...(together.length > 1 ? IN_PARALLEL : {}) }],
    [files.filter(isAlone), { grep }],
  ];
  const counts = [];
  for (const [some, options] of runs) {
    if (some.length > 0) counts.push(await runFiles(some, options));
  }
  const [passes, failures, pending] = ["passes", "failures", "pending"].map((key) =>
    counts.reduce((sum, stats) => sum + stats[key], 0),
  );
  console.log(`${passes} passed, ${failures} failed${pending ? `, ${pending} skipped` : ""}`);
  process.exit(failures > 0 ? 1 : 0);
}

void main();
