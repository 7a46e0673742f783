import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import fc from "fast-check";
import Papa from "papaparse";
import { fraction } from "../../common/fraction";
import { paretoFront } from "../../common/pareto";
import { explore, openSubject } from "../../server/src/service";
import { circuitNames, shardOf } from "../../server/src/sweep/plan";
import { adderBlif, allPatterns, distanceOf, netlistAt, outputsOf } from "../support/circuits";
import { inexact, until } from "../support/tools";
import { QUICK, workspace } from "./sweeps";

function worstError(exactFile, file) {
  const [exact, other] = [netlistAt(exactFile), netlistAt(file)];
  const errorAt = (x) => distanceOf(exact.words, outputsOf(exact, x), outputsOf(other, x));
  return Math.max(...allPatterns(exact).map((x) => Number(errorAt(x))));
}

const summary = ({ points }) => points.map(({ id, area, pareto }) => [id, area, pareto]);

describe("a sweep", () => {
  it("writes a netlist within each budget, and the front as JSON and CSV", () => {
    const { sweep, file, json, text } = workspace();
    const { status, stdout } = sweep(
      "add4.blif",
      "add5.blif",
      "--wce",
      "7,1,10%",
      ...QUICK,
      "-o",
      "out",
      "--json",
    );
    assert.equal(status, 0);
    const { points } = JSON.parse(stdout);
    const bounds = [1, 3, 7, 1, 6, 7];
    assert.deepEqual(
      points.map(({ limits }) => limits.wce),
      ["1", "10%", "7", "1", "10%", "7"],
    );
    points.forEach((point, index) => {
      const worst = worstError(file(`${point.circuit}.blif`), file(point.file));
      assert.ok(worst <= bounds[index] && point.area < point.before.area, point.id);
      assert.equal(point.error.wce.value, String(worst));
    });
    const front = json("out/front.json");
    assert.deepEqual([front.format, front.version], ["inexact-sweep", 1]);
    assert.deepEqual(summary(front), summary({ points: points.filter(({ pareto }) => pareto) }));
    const { data } = Papa.parse(text("out/front.csv"), { header: true, skipEmptyLines: true });
    assert.deepEqual(
      data.map((row) => [row.file, Number(row.area), row.wce, row.wce_status]),
      front.points.map((point) => [point.file, point.area, point.error.wce.value, "proved"]),
    );
  });

  it("picks a range itself, and never does worse under a looser budget", () => {
    const { sweep, json } = workspace();
    const flags = ["--metric", "med", "--points", 4, "--effort", 0.05, "--jobs", 1];
    assert.equal(sweep("add5.blif", ...flags, "-o", "out").status, 0);
    const areas = json("out/points.json").points.map(({ area }) => area);
    assert.equal(areas.length, 4);
    assert.deepEqual(
      areas,
      areas.toSorted((a, b) => b - a),
    );
    assert.ok(areas[3] < areas[0] * 0.75);
  });

  it("resumes after a kill, from any folder, and neither redoes nor loses a finished point", async () => {
    const { start, records, file, json } = workspace();
    const child = start("add5.blif", "--wce", "1,2,3,5,7,9,12,15", ...QUICK, "-o", "out");
    await until(() => Object.keys(records("out")).length >= 2, "two points");
    child.kill("SIGKILL");
    await once(child, "exit");
    const finished = records("out");
    assert.equal(inexact("sweep", "-o", file("out")).status, 0);
    const all = records("out");
    assert.deepEqual(all, { ...all, ...finished });
    assert.deepEqual(
      json("out/points.json").points.map(({ status }) => status),
      Array(8).fill("done"),
    );
  });

  it("redoes a point that is only half there, and keeps one that the user has edited", () => {
    const { sweep, file, text } = workspace();
    const args = ["add4.blif", "--wce", "1,3,7", ...QUICK, "-o", "out"];
    sweep(...args);
    const whole = text("out/add4@wce1-seed1.blif");
    fs.rmSync(file("out/add4@wce1-seed1.blif"));
    fs.truncateSync(file("out/points/add4@wce3-seed1.json"), 40);
    fs.appendFileSync(file("out/add4@wce7-seed1.blif"), "# mine\n");
    const { status, stderr, stdout } = sweep(...args);
    assert.equal(status, 1);
    assert.match(stdout, /2 of 3 points are done/);
    assert.match(stderr, /add4@wce7-seed1.blif was changed after it was measured/);
    assert.equal(text("out/add4@wce1-seed1.blif"), whole);
    assert.match(text("out/add4@wce7-seed1.blif"), /# mine/);
    assert.doesNotMatch(text("out/front.csv"), /wce7/);
  });

  it("gives the same front from shards, in one folder or copied together, as from one run", async () => {
    const { sweep, start, file, json } = workspace();
    const args = ["add4.blif", "--wce", "1,7", "--seeds", "1-2", ...QUICK];
    sweep(...args, "-o", "whole");
    const shards = [1, 2, 3].map((index) =>
      start(...args, "--shard", `${index}/3`, "-o", "shared"),
    );
    const exits = await Promise.all(shards.map((child) => once(child, "exit")));
    assert.deepEqual(
      exits.map(([code]) => code),
      [0, 0, 0],
    );
    for (const index of [1, 2]) {
      sweep(...args, "--shard", `${index}/2`, "-o", `part${index}`);
      fs.cpSync(file(`part${index}`), file("joined"), { recursive: true });
      assert.equal(sweep("--merge", "-o", "joined").status, index === 1 ? 3 : 0);
    }
    for (const folder of ["shared", "joined"])
      assert.deepEqual(summary(json(`${folder}/points.json`)), summary(json("whole/points.json")));
  });

  it("reports a failed point, does the rest, and tries it again once its file is mended", () => {
    const { sweep, file, json } = workspace({ "bad.blif": ".inputs a\n.outputs y\n" });
    const args = ["bad.blif", "add4.blif", "--wce", "3", ...QUICK, "-o", "out"];
    const { status, stderr } = sweep(...args);
    assert.equal(status, 1);
    assert.match(stderr, /bad@wce3-seed1 failed: bad.blif:2:10 Output 'y' has no driver/);
    assert.deepEqual(
      json("out/points.json").points.map(({ status }) => status),
      ["failed", "done"],
    );
    fs.writeFileSync(file("bad.blif"), adderBlif(3));
    assert.equal(sweep(...args).status, 0);
  });

  it("never passes off results for another circuit, other flags or a later format", () => {
    const { sweep, file, json, records } = workspace({ "mine/front.csv": "mine" });
    const args = ["add4.blif", "--wce", "3", ...QUICK, "-o", "out"];
    const refuses = (message, ...given) => {
      const { status, stderr } = sweep(...given);
      assert.equal(status, 2, stderr);
      assert.match(stderr, message);
    };
    sweep(...args);
    const before = records("out");
    refuses(/for other flags/, ...args, "--signed");
    refuses(/resumes with the flags that it had/, "--signed", "-o", "out");
    refuses(/no sweep wrote it/, ...args, "-o", "mine");
    refuses(/I from 1 to N/, ...args, "--shard", "0/2");
    refuses(/--beta needs --method probabilistic/, ...args, "--beta", "0.5");
    fs.writeFileSync(file("add4.blif"), adderBlif(4, [2]));
    refuses(/another version of add4.blif/, ...args);
    assert.deepEqual(records("out"), before);
    assert.equal(sweep(...args, "--force").status, 0);
    fs.writeFileSync(
      file("out/sweep.json"),
      JSON.stringify({ ...json("out/sweep.json"), version: 2 }),
    );
    refuses(/version 2 of the sweep format/, ...args, "--force");
  });

  it("writes netlists that stand alone, and that 'check' can guard", () => {
    const { sweep, file } = workspace({
      "rtl/sum.v": "module sum(input [2:0] a, b, output [3:0] y); assign y = a + b; endmodule",
      "top.v":
        "module top(input [1:0] a, output [1:0] y); half h(a[0], a[1], y[0], y[1]); endmodule",
      "half.v":
        "module half(input a, b, output s, c); assign s = a ^ b; assign c = a & b; endmodule",
    });
    const { stdout, stderr } = sweep(
      "rtl/sum.v",
      "top.v",
      "--wce",
      "1",
      "--record",
      ...QUICK,
      "-o",
      "out",
      "--json",
    );
    const files = JSON.parse(stdout).points.map((point) => file(point.file));
    assert.equal(files.length, 2, stderr);
    const checked = inexact("check", ...files, "--json");
    assert.equal(checked.status, 0, checked.stdout);
    assert.equal(JSON.parse(checked.stdout).budgets.length, 2);
  });

  it("runs in memory for the editor, tightest budget first", async () => {
    const [subject, points] = [openSubject("add.blif", {}, {}, adderBlif(4)), []];
    const onProgress = (news) => news.kind === "point" && points.push(news.point);
    const budgets = { metric: "wce", budgets: ["50%", "1"] };
    await explore(subject, budgets, { method: "prune" }, { onProgress });
    assert.deepEqual(
      points.map(({ budget }) => budget),
      ["1", "50%"],
    );
    assert.ok(points[1].after.area < points[0].after.area);
  });
});

describe("a sweep's plan", () => {
  it("puts every point in exactly one shard, and shards differ by at most one point", () => {
    fc.assert(
      fc.property(fc.nat(200), fc.integer({ min: 1, max: 50 }), (length, count) => {
        const points = [...Array(length).keys()];
        const shards = Array.from({ length: count }, (_, at) =>
          shardOf(points, { index: at + 1, count }),
        );
        const sizes = shards.map((shard) => shard.length);
        assert.deepEqual(shards.flat(), points);
        assert.ok(Math.max(...sizes) - Math.min(...sizes) <= 1);
      }),
    );
  });

  it("tells files apart, even on a disk that ignores case", () => {
    assert.deepEqual(circuitNames(["/a/x.blif", "/b/x.blif", "/b/=y $z.v"]), [
      "a_x",
      "b_x",
      "_y__z",
    ]);
    assert.deepEqual(circuitNames(["/a/x.v", "/a/X.v"]), ["x.v+1", "X.v+2"]);
  });

  it("has a front that covers every point, and on which none covers another", () => {
    const pairs = fc.array(fc.tuple(fc.nat(5), fc.nat(5)));
    fc.assert(
      fc.property(pairs, (points) => {
        const marks = paretoFront(
          points.map(([cost, error]) => ({ cost, errors: [fraction(BigInt(error), 1n)] })),
        );
        const front = points.filter((_, index) => marks[index]);
        const covering = ([cost, error]) =>
          front.filter(([c, e]) => c <= cost && e <= error).length;
        assert.ok(points.every((point) => covering(point) >= 1));
        assert.ok(front.every((point) => covering(point) === 1));
      }),
    );
  });
});
