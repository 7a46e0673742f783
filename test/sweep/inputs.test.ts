import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { Job } from "../../server/src/runtime/job";
import { sweep } from "../../server/src/service/sweep";
import { fingerprintOf, isAsPlanned, sha256 } from "../../server/src/sweep/fingerprint";
import { survey } from "../../server/src/sweep/survey";
import { scratch } from "../support/tools";

const DESIGN = {
  "top.v":
    '`include "gate.v"\nmodule top(input [1:0] a, output [1:0] y);\nhalf h(a[0], a[1], y[0], n); `GATE(y[1], n); endmodule\n',
  "inc/gate.v": "`ifdef PLAIN\n`define GATE buf\n`endif\n",
  "parts/half.v": "module half(input a, b, output s, c); xor (s, a, b); and (c, a, b); endmodule\n",
  "../lists/all.f": "parts/half.v\n",
  "exact.v":
    "module top(input [1:0] a, output [1:0] y); model m(a[0], a[1], y[0], y[1]); endmodule\n",
  "model.v": "module model(input a, b, output s, c); xor (s, a, b); and (c, a, b); endmodule\n",
};
const FLAGS = { include: "inc", define: "PLAIN", files: "../lists/all.f", reference: "exact.v" };

/** Runs sweeps in the folder `work`, and then goes back. */
function inProject(files, body) {
  return async () => {
    const file = scratch(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [`work/${name}`, text])),
    );
    const before = process.cwd();
    process.chdir(file("work"));
    const start = (options = {}, caller = {}) =>
      sweep(["top.v"], { wce: [1, 2], method: "prune", output: "out", ...options }, caller);
    await body(start, file).finally(() => process.chdir(before));
  };
}

async function namesOf(file, job = new Job()) {
  const { inputs } = await survey(file, {}, undefined, job);
  return inputs.map((input) => path.basename(input.path));
}

const statuses = ({ rows }) => rows.map(({ status }) => status);

describe("the inputs of a sweep", () => {
  it(
    "are found again from another folder, and a change to any makes the points stale",
    inProject(DESIGN, async (start, file) => {
      await start({ ...FLAGS, shard: { index: 1, count: 2 } });
      process.chdir(file("work/inc"));
      assert.deepEqual(statuses(await sweep([], { output: "../out" }, {})), ["done", "done"]);
      process.chdir(file("work"));
      for (const [name, text] of Object.entries(DESIGN)) {
        fs.appendFileSync(name, "// changed\n");
        await assert.rejects(start(FLAGS), /another version of top.v/, name);
        fs.writeFileSync(name, text.replaceAll("\n", "\r\n"));
      }
      assert.deepEqual(statuses(await start(FLAGS)), ["done", "done"]);
    }),
  );

  it(
    "may not change between two points",
    inProject(DESIGN, async (start) => {
      const onProgress = ({ finished }) =>
        finished === 1 && fs.appendFileSync("parts/half.v", "// changed\n");
      const { rows } = await start(FLAGS, { onProgress });
      assert.deepEqual(statuses({ rows }), ["done", "failed"]);
      assert.match(rows[1].message, /has changed since the sweep was planned/);
    }),
  );

  it(
    "include the contents of a memory",
    inProject(
      {
        "top.v": `module top(input a, output [1:0] y); reg [1:0] rom [0:1];
          initial $readmemh({"rom", ".hex"}, rom); assign y = rom[a]; endmodule`,
        "rom.hex": "1\n2\n",
      },
      async () => {
        assert.deepEqual(await namesOf("top.v"), ["top.v", "rom.hex"]);
      },
    ),
  );

  it(
    "include the parts of RTL, without waiting for Yosys",
    inProject(
      {
        "top.v": "module top(input [1:0] a, output [1:0] y); next n(a, y); endmodule",
        "next.v": "module next(input [1:0] a, output reg [1:0] y); always @* y = a + 1; endmodule",
        "other.v": "module other(input a, output y); assign y = a; endmodule",
      },
      async () => {
        const cancelled = new Job(() => true);
        assert.deepEqual(await namesOf("top.v", cancelled), ["top.v", "next.v"]);
      },
    ),
  );

  it(
    "are never written over, even by force",
    inProject({ ...DESIGN, "out/points.csv": "a\n1\n" }, async (start) => {
      const refusal = /points.csv is an input of the sweep/;
      await assert.rejects(start({ ...FLAGS, trace: "out/points.csv", force: true }), refusal);
      fs.symlinkSync("../parts/half.v", "out/top@wce2-seed1.v");
      await assert.rejects(start({ ...FLAGS, force: true }), /seed1.v is an input of the sweep/);
      assert.deepEqual(fs.readdirSync("out"), ["points.csv", "top@wce2-seed1.v"]);
    }),
  );

  const inputs = (...hashes) => hashes.map((hash) => ({ path: `${hash}.v`, hash }));

  it("cannot swap their texts unseen", () => {
    const [first, second] = [inputs("top", "a", "b"), inputs("top", "b", "a")];
    assert.notEqual(fingerprintOf({}, first), fingerprintOf({}, second));
  });

  it("match a stored fingerprint that covered fewer of them", () => {
    const stored = { fingerprint: sha256(JSON.stringify([[["signed", true]], ["lib", "top"]])) };
    assert.ok(isAsPlanned(stored, { signed: true }, inputs("top", "sibling", "lib")));
    assert.ok(!isAsPlanned(stored, { signed: true }, inputs("top", "sibling", "newer")));
    assert.ok(!isAsPlanned(stored, {}, inputs("top", "sibling", "lib")));
  });
});
