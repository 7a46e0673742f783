// What `npm run test:quick` leaves out. Every other test is in it, and so is any new one.
import fs from "node:fs";
import path from "node:path";
import { scratch } from "./support/tools";

/** These start an editor or Yosys, wait for processes to die, install packages, or run every command. */
const SLOW_FOLDERS = ["designs", "differential", "editor", "faults", "installs", "released", "rtl"];
/** A test that loads a whole design starts Yosys too. */
const LOADS_DESIGNS = /\/support\/(designs|rtl-rewrites|clocked-pairs|operator-sites|two-files)"/;

/**
 * Parts of the titles of tests, or of groups, that take more than about a second on an
 * idle machine. Titles outlast a move to another file.
 */
const SLOW_TITLES = [
  // Reading
  "never crashes the reader of",
  "means the same after formatting",
  "never changes the function",
  "leave room for a chain of 100,000 gates",
  "refuse instances whose parameters make every one of 2^60 different",
  // Engines, metrics and weights
  "by every method enclose the truth",
  "keeps apart two circuits that differ on a single input",
  "gives the same exact figures by every engine",
  "agrees between BDDs, tables, SAT and simulation",
  "is recorded by approximate, so that a second run",
  // The search
  "get a bound from algebra that no input passes",
  "reach the method from the command line",
  "annealing gets well under what truncation gives, for",
  "keeps every comment, and outside a region",
  "keeps the function, and any delay",
  "never breaks a budget, and calls proved",
  "never breaks the budget or a kept output",
  "never makes an output depend on a net without a driver",
  "gives one result for one effort and seed",
  "lowers the delay when asked to",
  "spends no area on the inputs that a trace never has",
  "meets a mean that it cannot prove",
  "bounds the errors that a sample misses",
  "are found for a 64-bit adder",
  // Sweeps
  "reports a failed point, does the rest",
  "writes netlists that stand alone",
  "picks a range itself",
  "gives the same front from shards",
  "never passes off results for another circuit",
  "resumes after a kill",
  "redoes a point that is only half there",
  // Arithmetic
  "keep any target, and have the error that compare finds",
  "refuses what it cannot use, and writes nothing",
  "prints three candidates",
  "is as cheap as the paper's exhaustive search",
  "names the nearest target that can be reached",
  "keeps every limit",
  "counts probabilities in a trace and in images",
  "does better on skewed inputs",
  "returns a Pareto set that no classic adder improves on",
  "refines within the target",
  "writes a search into a folder",
  "gives the textbook filters",
  "shows an error in every filter",
  "tells adders from multipliers",
  "names every template at 32 bits",
  "show in the hover, and the server gives the verdict",
  "holds in every architecture",
  "is right about every mutant",
  "finds the single pair of operands",
  "never calls correct a fault that only factoring would find",
  "proves two architectures equal",
  // Front ends
  "stay silent on RTL until a command needs its gates",
  "draws and weighs behavioural Verilog",
  "exits 2 with a plain message on bad usage",
  "approximates as the command line does",
  "keeps a stated budget checkable",
  "approximates a file in its own encoding",
  "answers normally when nothing can be removed",
];

export function isQuickFile(file) {
  const folders = path.relative(__dirname, path.dirname(file)).split(path.sep);
  if (folders.some((folder) => SLOW_FOLDERS.includes(folder))) return false;
  return !LOADS_DESIGNS.test(fs.readFileSync(file, "utf8"));
}

/**
 * Hides the outside tools and the corpus, so that the quick tests are the same everywhere. Returns
 * the pattern of their titles, with `grep` narrowing them further.
 */
export function prepareQuickRun(grep = "") {
  process.env.PATH = process.env.INEXACT_SHARED = scratch()();
  const slow = SLOW_TITLES.map((title) => title.replace(/[^\w ]/g, "\\$&"));
  // `itWith` ends the title of a test that it skips with what that needs.
  const leftOut = [...slow, String.raw`\(needs .*\)$`].join("|");
  return new RegExp(`^(?!.*(?:${leftOut})).*(?:${grep})`);
}
