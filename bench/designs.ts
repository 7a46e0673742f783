// Whole designs: area beside plain truncation, public RTL, and large filters and arrays.
import fs from "node:fs";
import path from "node:path";
import { loadDesign } from "../server/src/load/datapath/load";
import { largestErrorFound } from "../server/src/proof/design/refute";
import { Job } from "../server/src/runtime/job";
import { CLI, run, scratch, SHARED } from "../test/support/tools";
import { accumulatingArray, fixedFilter, programmableFilter, systolicArray } from "./datapaths";
import { PUBLIC_DESIGNS } from "./public-designs";
import { geometricMean, ratio, tableOf } from "./report";
import { sideBySide } from "./side-by-side";

const { INEXACT_DESIGNS, INEXACT_DESIGN_SECONDS, INEXACT_DESIGN_EFFORT, INEXACT_PUBLIC } =
  process.env;
const TIME = INEXACT_DESIGN_EFFORT
  ? ["--effort", INEXACT_DESIGN_EFFORT]
  : ["--time", INEXACT_DESIGN_SECONDS ?? "60"];
const isChosen = (name) => new RegExp(INEXACT_DESIGNS ?? "").test(name);

const FOLDER = path.join(SHARED, "designs");
const JUDGE = path.join(SHARED, "tools/judge-design");
const PEAK = `if (require("node:worker_threads").isMainThread)
  process.on("exit", () => console.error("\\npeak", process.resourceUsage().maxRSS / 1024));`;

/** The command's result, or its complaint, with its seconds and its peak of megabytes. */
function approximate(file, flags, time = TIME) {
  const peak = scratch({ "peak.js": PEAK })("peak.js");
  const started = performance.now();
  const words = ["-r", peak, CLI, "approximate", file, ...flags, ...time, "--json"];
  const { stdout, stderr } = run(process.execPath, words);
  const seconds = (performance.now() - started) / 1000;
  const megabytes = Math.round(Number(/\npeak (\S+)/.exec(stderr)?.[1]));
  const result = stdout.includes('"outcome"') ? JSON.parse(stdout) : undefined;
  return { result, complaint: (stderr.trim() || stdout).split("\n")[0], seconds, megabytes };
}

function judged(...words) {
  const { stdout, stderr } = run("python3", [JUDGE, ...words]);
  if (!stdout) throw new Error(`The judge failed: ${stderr}`);
  return JSON.parse(stdout);
}

const sourceOf = (file) => ({ path: file, text: fs.readFileSync(file, "utf8") });
const saved = (before, after) => `${(100 * (1 - after / before)).toFixed(1)}%`;

/** By a hunt of our own, which climbs where the judge only samples. */
function largestError(exactFile, resultFile, flags) {
  const exact = loadDesign(sourceOf(exactFile), { flags }).design;
  const approximate = loadDesign(sourceOf(resultFile), { flags }, { readAs: exact }).design;
  const options = { ms: 5000, startsAtZero: true };
  return largestErrorFound({ exact, approximate }, undefined, new Job(), options)?.error ?? 0n;
}

function againstTruncation() {
  const cases = Object.entries(
    JSON.parse(fs.readFileSync(path.join(FOLDER, "cases.json"), "utf8")),
  );
  const chosen = cases.filter(([name, { wce }]) => wce !== undefined && isChosen(name));
  if (chosen.length === 0) return;
  const row = tableOf(
    `\`${TIME.join(" ")}\`, µm²`,
    ...["Limit", "Exact", "Inexact", "Truncated", "Ratio", "Seconds"],
    ...["Bound", "Largest found", "Bound ÷ found", "Judge"],
  );
  const ratios = chosen.map(([name, { words, wce, cycles, exactArea, baselineArea }]) => {
    const [file, out] = [path.join(FOLDER, `${name}.v`), scratch()(`${name}.v`)];
    const counted = cycles ? ["--cycles", cycles] : [];
    const { result, complaint, seconds } = approximate(file, ["--wce", wce, ...counted, "-o", out]);
    if (result?.outcome !== "smaller") {
      row(name, wce, exactArea, result?.outcome ?? complaint);
      return exactArea / baselineArea;
    }
    const named = words.flatMap((word) => ["--word", word]);
    const { approxArea, wceSeen, refuted } = judged(file, out, ...named, "--wce", wce, ...counted);
    const hunted = largestError(file, out, cycles ? { cycles: [String(cycles)] } : {});
    const found = Math.max(Number(wceSeen), Number(hunted));
    row(
      ...[name, wce, exactArea, approxArea, baselineArea, ratio(approxArea, baselineArea)],
      ...[seconds.toFixed(1), result.bound, found, ratio(Number(result.bound), found)],
      refuted || found > Number(result.bound) ? "REFUTES" : "accepts",
    );
    return approxArea / baselineArea;
  });
  console.log(
    `\nGeometric mean ${geometricMean(ratios).toFixed(3)}×, worst ${Math.max(...ratios).toFixed(3)}×\n`,
  );
}

/** Each flag is a directive's name and its text. */
function simulated(file, resultFile, flags, others, { words }) {
  const directives = { source: others };
  for (let at = 0; at < flags.length; at += 2)
    (directives[flags[at].slice(2)] ??= []).push(flags[at + 1]);
  const { design } = loadDesign(sourceOf(file), { flags: directives });
  const bounds = words.map(({ bound }) => Number(bound));
  return sideBySide(design, bounds, file, resultFile, others);
}

function publicDesigns() {
  const chosen = PUBLIC_DESIGNS.filter(({ name }) => isChosen(name));
  if (chosen.length === 0) return;
  if (!INEXACT_PUBLIC) return console.log("INEXACT_PUBLIC names no folder of public designs.\n");
  const row = tableOf(
    `1% of each word, \`${TIME.join(" ")}\`, µm²`,
    ...["Directives", "Exact", "Inexact", "Saved", "Seconds", "Assumes", "Simulation, or why not"],
  );
  for (const { name, repository, file: top, sources = [], flags = [] } of chosen) {
    const root = [repository.replace("/", "+"), repository, repository.split("/")[1]]
      .map((one) => path.resolve(INEXACT_PUBLIC, one))
      .find((one) => fs.existsSync(path.join(one, top)));
    if (!root) {
      row(name, `${repository} is not in the folder`);
      continue;
    }
    const [file, out] = [path.join(root, top), scratch()(path.basename(top))];
    const others = sources.map((one) => path.join(root, one));
    const read = [...flags, ...others.flatMap((one) => ["--source", one])];
    const { result, complaint, seconds } = approximate(file, ["--wce", "1%", ...read, "-o", out]);
    const stated = flags.length > 0 ? `\`${flags.join(" ").replaceAll("|", "\\|")}\`` : "";
    if (!result?.design) {
      row(name, stated, result?.outcome ?? complaint);
      continue;
    }
    const { before, after, design, outcome } = result;
    const largest = design.operators.toSorted((a, b) => b.areaBefore - a.areaBefore)[0];
    row(
      ...[
        name,
        stated,
        before.area,
        after.area,
        saved(before.area, after.area),
        seconds.toFixed(1),
      ],
      design.assumed.join("; ").replaceAll("|", "\\|"),
      outcome === "smaller" ? simulated(file, out, flags, others, design) : largest?.reason?.text,
    );
  }
  console.log();
}

const LARGE = [
  ["programmable filter", 64, programmableFilter],
  ["programmable filter", 640, programmableFilter],
  ["fixed filter", 64, fixedFilter],
  ["fixed filter", 640, fixedFilter],
  ["systolic array", 8, systolicArray],
  ["accumulating array", 8, accumulatingArray, "--cycles", 64],
];

/** A run takes the time that it is given, so growth shows in one that hardly searches. */
const HARDLY = ["--effort", "0.1"];

function largeDesigns() {
  const chosen = LARGE.filter(([kind, size]) => isChosen(`${kind} ${size}`));
  if (chosen.length === 0) return;
  const row = tableOf(
    `0.1% of each word, \`${TIME.join(" ")}\`, µm²`,
    ...[
      "Exact",
      "Inexact",
      "Saved",
      "Seconds",
      "MB",
      `Seconds with \`${HARDLY.join(" ")}\``,
      "Growth",
    ],
  );
  const shortest = new Map();
  for (const [kind, size, write, ...more] of chosen) {
    const at = scratch({ "design.v": write(size) });
    const flags = ["--wce", "0.1%", ...more, "-o", at("small.v")];
    const { result, complaint, seconds, megabytes } = approximate(at("design.v"), flags);
    if (result?.outcome !== "smaller") {
      row(`${kind}, ${size}`, result?.outcome ?? complaint);
      continue;
    }
    const short = approximate(at("design.v"), flags, HARDLY).seconds;
    const { before, after } = result;
    row(
      ...[`${kind}, ${size}`, before.area, after.area, saved(before.area, after.area)],
      ...[seconds.toFixed(1), megabytes, short.toFixed(1)],
      shortest.has(kind) ? ratio(short, shortest.get(kind)) : "",
    );
    shortest.set(kind, short);
  }
}

export const designs = {
  needs: ["judge", "iverilog", "vvp", "verilator"],
  run() {
    againstTruncation();
    publicDesigns();
    largeDesigns();
  },
};
