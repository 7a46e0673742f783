import assert from "node:assert/strict";
import fs from "node:fs";
import { sweep } from "../../server/src/service/sweep";
import { SweepFolder } from "../../server/src/sweep/folder";
import { occupying } from "../../server/src/sweep/sharing";
import { adderBlif } from "../support/circuits";
import { run, scratch } from "../support/tools";

function place() {
  const file = scratch({ "add.blif": adderBlif(2) });
  const start = (options = {}, caller = {}) =>
    sweep(
      [file("add.blif")],
      { wce: [1, 2], method: "prune", jobs: 1, output: file("out"), ...options },
      caller,
    );
  const resume = (options = {}) => sweep([], { output: file("out"), ...options }, {});
  const record = (wce) => file(`out/points/add@wce${wce}-seed1.json`);
  const objectives = () =>
    [1, 2].map((wce) => JSON.parse(fs.readFileSync(record(wce), "utf8")).result.objective);
  return { file, start, resume, record, objectives };
}

const statuses = ({ rows }) => rows.map(({ status }) => status);
const POWER = { objective: "power" };

describe("sweeps that share a folder", () => {
  it("refuse the later of two with other flags, before any point is finished", async () => {
    const { file, start, objectives } = place();
    const [first, second] = await Promise.allSettled([start(), start(POWER)]);
    assert.deepEqual(statuses(first.value), ["done", "done"]);
    assert.match(second.reason.message, /is making results in .* or for other flags/);
    assert.deepEqual(objectives(), ["area", "area"]);
    assert.equal(fs.readdirSync(file("out/points")).length, 2);
  });

  it("pay no heed to one that was killed", async () => {
    const { file, start } = place();
    const circuits = [{ name: "add", file: "add.blif", fingerprint: "other" }];
    const [name, mark] = await occupying(new SweepFolder(file("out")), circuits, async () => {
      const [only] = fs.readdirSync(file("out/points"));
      return [only, JSON.parse(fs.readFileSync(file(`out/points/${only}`), "utf8"))];
    });
    const leave = (changes) =>
      fs.writeFileSync(file(`out/points/${name}`), JSON.stringify({ ...mark, ...changes }));
    leave({ host: "another-node" });
    await assert.rejects(start(), /on another-node is making results/);
    fs.utimesSync(file(`out/points/${name}`), 0, 0);
    assert.deepEqual(statuses(await start()), ["done", "done"]);
    leave({ pid: run(process.execPath, ["--version"]).pid });
    assert.deepEqual(statuses(await start()), ["done", "done"]);
  });

  it("keep a point that another finished meanwhile", async () => {
    const { start, record } = place();
    await start({ wce: 1 });
    const theirs = fs.readFileSync(record(1), "utf8").replace(/"seconds": [\d.]+/, '"seconds": 77');
    fs.rmSync(record(1));
    const onProgress = ({ kind }) => kind === "point" && fs.writeFileSync(record(1), theirs);
    await start({ wce: 1 }, { onProgress });
    assert.equal(fs.readFileSync(record(1), "utf8"), theirs);
  });

  for (const way of ["the folder alone", "the whole command"]) {
    it(`finish what one forced shard began, from ${way}`, async () => {
      const { start, resume, objectives } = place();
      await start();
      await start({ ...POWER, force: true, shard: { index: 1, count: 2 } });
      assert.deepEqual(objectives(), ["power", "area"]);
      const result = await (way === "the folder alone" ? resume() : start(POWER));
      assert.deepEqual(statuses(result), ["done", "done"]);
      assert.deepEqual(objectives(), ["power", "power"]);
    });
  }

  it("name --force for a result with other flags that nobody gave up", async () => {
    const { start, resume, record } = place();
    await start();
    const stored = JSON.parse(fs.readFileSync(record(2), "utf8"));
    fs.writeFileSync(record(2), JSON.stringify({ ...stored, fingerprint: "copied in" }));
    await assert.rejects(resume(), /for other flags.*--force/);
    assert.match((await resume({ merge: true })).rows[1].message, /--force/);
    assert.deepEqual(statuses(await resume({ force: true })), ["done", "done"]);
  });
});
