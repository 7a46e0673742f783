import assert from "node:assert/strict";
import path from "node:path";
import { multiplierTemplate } from "../../server/src/generators/template";
import { templateNetlist } from "../../server/src/generators/to-netlist";
import { compare } from "../../server/src/metrics/compare";
import { isProved } from "../../server/src/metrics/findings";
import { ENGINES } from "../../server/src/metrics/measure/measurement";
import { buildMiter } from "../../server/src/metrics/miter";
import { Table } from "../../server/src/netlist/netlist";
import { Job } from "../../server/src/runtime/job";
import { pool } from "../../server/src/runtime/pool";
import { weightReportTask } from "../../server/src/weights/report";
import { adderBlif, netlistOf } from "../support/circuits";
import { output, ROOT } from "../support/tools";

describe("the pool", () => {
  const netlist = netlistOf(adderBlif(3));
  const weigh = (more = {}) => ({ netlist, method: "sum", ...more });

  /** How many threads start while `work` runs. */
  async function threadsStartedBy(work) {
    let count = 0;
    const listener = () => count++;
    process.on("worker", listener);
    await work().finally(() => new Promise(setImmediate));
    process.off("worker", listener);
    return count;
  }

  it("serves calls that overlap with no more threads than they allow", async () => {
    const all = () => pool.runAll(weightReportTask, new Array(5).fill(weigh()), 2, new Job());
    assert.ok((await threadsStartedBy(() => Promise.all([all(), all(), all()]))) <= 2);
  });

  it("gives the outputs in the order of the inputs", async () => {
    const methods = ["exact", "sum", "pp-int", "pp-mon"];
    const reports = await pool.runAll(
      weightReportTask,
      methods.map((method) => weigh({ method })),
      2,
      new Job(),
    );
    assert.deepEqual(
      reports.map(({ method }) => method),
      methods,
    );
  });

  it("passes a task's failure on, and then works again", async () => {
    const wide = weigh({ netlist: netlistOf(adderBlif(20)), method: "exact" });
    await assert.rejects(
      pool.runAll(weightReportTask, [weigh(), wide, weigh(), weigh()], 2, new Job()),
      { name: "InputError", message: /at most 32 inputs/ },
    );
    assert.equal((await pool.run(weightReportTask, weigh(), new Job())).method, "sum");
  });

  it("does not let an idle thread keep the process alive", () => {
    const script = `require(${JSON.stringify(path.join(ROOT, "dist/api.js"))}).voltages({ width: 2, period: 100, energy: 0.9 })
      .then(() => setImmediate(() => console.log(process.getActiveResourcesInfo().filter((name) => /Port|Worker|Timeout/.test(name)))))`;
    assert.equal(output(process.execPath, ["-e", script]), "[]\n");
  });
});

describe("a counted job", () => {
  it("stops by the work that it and its parts have spent", () => {
    const job = new Job().counted().within(100);
    const half = job.share(0.5);
    assert.deepEqual(
      [half.spend(49), half.spend(1), job.stopped, job.left, job.spend(50)],
      [false, true, false, 50, true],
    );
  });

  it("ends every engine on a pair that none can finish", async () => {
    const multiplier = (tree) =>
      templateNetlist(multiplierTemplate(20, { ppg: "simple", tree, adder: "ripple" }));
    const [exact, other] = [multiplier("array"), multiplier("dadda")];
    const broken = {
      ...other,
      table: other.table.map((table, node) => (node % 97 === 96 ? Table.Or : table)),
    };
    for (const engine of ENGINES) {
      const { found } = await compare(
        buildMiter(exact, broken),
        { engine, metrics: ["wce", "med"] },
        new Job().counted().within(50),
      );
      assert.ok(!isProved(found.med), engine);
    }
  });
});
