import fs from "node:fs";
import { loadSource } from "../server/src/formats/files";
import { read } from "../server/src/load/read";
import { startServer } from "../test/support/lsp";
import { abc, corpus, scratch } from "../test/support/tools";
import { commandCost } from "./growth";
import { fastest, median, ratio, tableOf } from "./report";

/** Two-input gates, each reading the one before and, unless it is a chain, one further back. */
function synthetic(gates, format, isChain = false) {
  const far = (gate) => (isChain || gate < 64 ? "b" : `n${gate - 2 - ((gate * 7919) % 60)}`);
  const each = (line) =>
    Array.from({ length: gates }, (_, gate) =>
      line(`n${gate}`, far(gate), `n${gate + 1}`, gate % 3 === 0),
    ).join("\n");
  if (format === "blif") {
    return `.model m\n.inputs n0 b\n.outputs n${gates}\n${each((x, y, to, isXor) => `.names ${x} ${y} ${to}\n${isXor ? "01 1\n10 1" : "11 0"}`)}\n.end\n`;
  }
  const body = each(
    (x, y, to, isXor) => `  wire ${to} = ${isXor ? `${x} ^ ${y}` : `~(${x} & ${y})`};`,
  );
  return `module m (input n0, b, output y);\n${body}\n  assign y = n${gates};\nendmodule\n`;
}

function againstAbc() {
  const file = corpus("epfl/div.blif");
  const theirs = fastest(7, () => abc(`read_blif ${file}`)) - fastest(7, () => abc("quit"));
  const ours = fastest(7, () => read(loadSource(file)));
  tableOf("Reading, ms", "Inexact", "ABC `read_blif`", "Ratio")(
    "epfl/div.blif",
    (ours * 1000).toFixed(0),
    (theirs * 1000).toFixed(0),
    ratio(ours, theirs),
  );
}

async function afterAnEdit() {
  const row = tableOf("Edit to diagnostics, median ms", "Gates", "Time", "Target", "Ratio");
  const server = await startServer();
  for (const format of ["blif", "v"]) {
    for (const [gates, target] of [
      [5000, 100],
      [100_000, 1000],
    ]) {
      const document = server.open(scratch()(`m.${format}`), synthetic(gates, format));
      await document.diagnostics();
      const times = [];
      for (let edit = 0; edit < 7; edit++) {
        const started = performance.now();
        await (edit % 2 ? document.edit("n7x", "n70") : document.edit("n70", "n7x"));
        times.push(performance.now() - started);
      }
      row(`.${format}`, gates, median(times).toFixed(0), target, ratio(median(times), target));
    }
  }
  await server.stop();
}

const checkCost = (text, format) =>
  commandCost({ [`m.${format}`]: text }, ["check", `m.${format}`]);

/** The peak megabytes of a process and its children. Only Linux tells them of another process. */
function peakOf(pid) {
  if (process.platform !== "linux") return NaN;
  const own = /VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
  const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? [];
  return children.reduce((sum, child) => sum + peakOf(child), Number(own) / 1024);
}

/** The server's peak once its analysis has ended, with that of the process which a large file gets. */
async function serverPeak(text, format) {
  const server = await startServer();
  await server.open(scratch()(`m.${format}`), text).status();
  const peak = peakOf(server.child.pid);
  await server.stop();
  return Math.round(peak);
}

async function scaling() {
  const row = tableOf(
    "Opening",
    "`check`, s",
    "`check`, MB",
    "Time ÷ a tenth's",
    "Memory ÷ a tenth's",
    "Server with weights, MB",
  );
  for (const [format, gates, isChain] of [
    ["blif", 1e6, false],
    ["v", 1e6, false],
    ["blif", 2e5, true],
    ["v", 2e5, true],
  ]) {
    const text = synthetic(gates, format, isChain);
    const [small, large] = [
      checkCost(synthetic(gates / 10, format, isChain), format),
      checkCost(text, format),
    ];
    const title = `${gates.toLocaleString("en-US")} gates${isChain ? " in a chain" : ""}, .${format}`;
    row(
      title,
      large[0].toFixed(1),
      large[1].toFixed(0),
      ratio(large[0], small[0]),
      ratio(large[1], small[1]),
      await serverPeak(text, format),
    );
  }
}

export const reading = {
  needs: ["corpus", "berkeley-abc"],
  async run() {
    for (const part of [againstAbc, afterAnEdit, scaling]) {
      await part();
      console.log();
    }
  },
};
