// Each stored folder has two points, of which the release finished the first.
import assert from "node:assert/strict";
import fs from "node:fs";
import { folder } from "../folder";
import { releasedPath } from "./describe";

const SWEEPS = {
  annealed: {
    line: "adder4.v --wce 1,10% --med 2 --objective power --delay-margin 50% --probability a[*]=0.3 --keep s[4] --effort 0.02 --record --independent",
    finished: "adder4@wce1-med2-seed1",
    method: "anneal",
    objective: "power",
  },
  rerouted: {
    line: "mapped.blif --med 1,3 --seed 5 --method probabilistic --beta 0.5 --input-error a[*]=0.01 --keep-going --region s,c1,c2 --trace nibbles.csv --delay-margin none --time-each 300",
    finished: "mapped@med1-seed5",
    method: "probabilistic",
    objective: "area",
  },
};

for (const [name, { line, finished, method, objective }] of Object.entries(SWEEPS)) {
  describe(`the stored sweep "${name}"`, () => {
    function copy() {
      const here = folder();
      fs.cpSync(releasedPath("sweeps"), here.at(), { recursive: true });
      return here;
    }

    /** The finished point's files, with the time of their last change. */
    function finishedFiles({ at, text }) {
      const record = `${name}/points/${finished}.json`;
      const netlist = `${name}/${JSON.parse(text(record)).result.file}`;
      return [record, netlist].map((file) => [text(file), fs.statSync(at(file)).mtimeMs]);
    }

    it("merges into the rows that the release gave", async () => {
      const { at, json, text } = copy();
      const stored = text(`${name}/front.csv`);
      fs.rmSync(at(`${name}/front.csv`));
      const { points, unfinished } = await json(`sweep --merge -o ${name}`, 3);
      assert.deepEqual([points.map(({ id }) => id), unfinished.length], [[finished], 1]);
      const rows = text(`${name}/front.csv`).trim().split("\n");
      assert.deepEqual(
        stored
          .trim()
          .split("\n")
          .filter((row, index) => !rows[index].startsWith(row)),
        [],
      );
    });

    for (const [way, given] of [
      ["the folder alone", ""],
      ["the whole command", line],
    ]) {
      it(`resumes from ${way} with its flags, and leaves the finished point alone`, async () => {
        const here = copy();
        const before = finishedFiles(here);
        const { points } = await here.json(`sweep ${given} --jobs 1 -o ${name}`);
        assert.deepEqual(finishedFiles(here), before);
        assert.deepEqual(
          points.map(({ status }) => status),
          ["done", "done"],
        );
        const { result } = JSON.parse(here.text(`${name}/points/${points[1].id}.json`));
        assert.deepEqual([result.method, result.objective], [method, objective]);
      });
    }
  });
}
