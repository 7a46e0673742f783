// Runs the tests, or those whose path contains an argument, and ends with one line of counts.
// With `--quick`, it leaves out those that are slow or need an outside tool.
import fs from "node:fs";
import path from "node:path";
import Mocha from "mocha";
import { isQuickFile, prepareQuickRun } from "./quick";
import "./support/properties";
import { HANG_MS } from "./support/tools";

function testFiles(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : testFiles(file);
    return file.endsWith(".test.ts") ? [file] : [];
  });
}

const isQuick = process.argv.includes("--quick");
const filters = process.argv.slice(2).filter((argument) => argument !== "--quick");
const grep = process.env.INEXACT_GREP;
const mocha = new Mocha({
  timeout: 3 * HANG_MS,
  slow: 5000,
  ...(isQuick ? prepareQuickRun(grep) : { grep }),
});
for (const file of testFiles(__dirname)) {
  if (isQuick && !isQuickFile(file)) continue;
  if (filters.length === 0 || filters.some((filter) => file.includes(filter))) mocha.addFile(file);
}
const runner = mocha.run(() => {
  const { passes, failures, pending } = runner.stats;
  console.log(`${passes} passed, ${failures} failed${pending ? `, ${pending} skipped` : ""}`);
  process.exit(failures > 0 ? 1 : 0);
});
