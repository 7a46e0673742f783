import path from "node:path";
import { schedule } from "../server/src/engines/simulation/program";
import { Simulator } from "../server/src/engines/simulation/simulator";
import { addNetlist } from "../server/src/netlist/to-xag";
import { Xag } from "../server/src/netlist/xag";
import { netlistAt } from "../test/support/circuits";
import { corpus, output, scratch } from "../test/support/tools";
import { ratio, tableOf } from "./report";

const BLOCK_WORDS = [8, 16, 32, 64, 128, 256];

/** Calls a second, at best over three spells. The first also warms the code up. */
function rate(action) {
  const spells = [0, 1, 2].map(() => {
    const started = performance.now();
    let calls = 0;
    for (; performance.now() - started < 300; calls += 16)
      for (let call = 0; call < 16; call++) action();
    return (calls * 1000) / (performance.now() - started);
  });
  return Math.max(...spells);
}

function plainJs(steps, rows, words) {
  for (let at = 0; at < steps.length; at += 4) {
    const to = steps[at] * words;
    const a = (steps[at + 2] >> 1) * words;
    const b = (steps[at + 3] >> 1) * words;
    const maskA = -(steps[at + 2] & 1);
    const maskB = -(steps[at + 3] & 1);
    if (steps[at + 1])
      for (let word = 0; word < words; word++)
        rows[to + word] = rows[a + word] ^ rows[b + word] ^ maskA ^ maskB;
    else
      for (let word = 0; word < words; word++)
        rows[to + word] = (rows[a + word] ^ maskA) & (rows[b + word] ^ maskB);
  }
}

function buildPeers() {
  const file = scratch();
  return BLOCK_WORDS.flatMap((words) =>
    [[], process.arch === "x64" ? ["-mprefer-vector-width=512"] : []].map((flags, variant) => {
      const binary = file(`blocked-${words}-${variant}`);
      output("cc", [
        "-O3",
        "-march=native",
        ...flags,
        `-DWORDS=${words}`,
        "-o",
        binary,
        path.join(__dirname, "blocked.c"),
      ]);
      return binary;
    }),
  );
}

export const kernel = {
  needs: ["corpus", "cc"],
  run() {
    const peers = buildPeers();
    const row = tableOf(
      "G gate-patterns/s, one core",
      "C",
      "Plain JS",
      "Interpreted",
      "Compiled",
      "Compiled ÷ C",
      "Compiled ÷ JS",
    );
    for (const name of [
      "bacs/mult8.blif",
      "pairs/binsqrd/exact.blif",
      "bacs/mult16.blif",
      "epfl/sin.blif",
    ]) {
      const netlist = netlistAt(corpus(name));
      const graph = new Xag(netlist.inputCount);
      const roots = addNetlist(graph, netlist);
      const { steps, rowCount } = schedule(graph, roots);
      const gates = steps.length / 4;
      const c = Math.max(
        ...peers.map((peer) =>
          Number(output(peer, [], { input: `${rowCount} ${gates} ${steps.join(" ")}` })),
        ),
      );
      const js = Math.max(
        ...[32, 128].map((words) => {
          const rows = new Int32Array(rowCount * words);
          return rate(() => plainJs(steps, rows, words)) * gates * words * 32;
        }),
      );
      const [interpreted, compiled] = [0, Infinity].map((patterns) => {
        const simulator = new Simulator(graph, roots, patterns);
        return rate(simulator.run) * gates * simulator.patternCount;
      });
      row(
        name,
        ...[c, js, interpreted, compiled].map((value) => Math.round(value / 1e9)),
        ratio(compiled, c),
        ratio(compiled, js),
      );
    }
  },
};
