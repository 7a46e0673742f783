import assert from "node:assert/strict";
import { folder, itEach } from "../folder";
import { assertKeeps, released, usageOf } from "./describe";

describe("the released command line", () => {
  describe("keeps the arguments, flags, choices and defaults of", () => {
    const commands = released("flags.json");
    itEach(
      Object.keys(commands),
      (command) => folder().run(`${command.slice("inexact".length)} --help`),
      (command, { stdout }) => assertKeeps(usageOf(stdout), commands[command]),
    );
  });

  describe("accepts the ends of each range, and each way to write a value", () => {
    const search = "approximate adder4.v -o out.v --jobs 1";
    itEach(
      [
        "--version",
        "help approximate",
        "weights adder4.v --subgraph-inputs 2 --seed 0 --jobs 256 --time 1000000",
        "weights adder4.v --subgraph-inputs 16 --seed 4294967296 --jobs 1",
        "compare adder4.v rough4.v --metrics wce,med,mse,er,mred,mhd,maxhd,pwce,me,bits,distribution",
        "compare adder4.v rough4.v --metrics WCE --miter claim.aag --wce 10%",
        "compare multiplier6.blif multiplier6.blif --trace nibbles.csv --trace-radix hex --one-word --signed",
        `${search} --med 5% --er 1/2 --delay-margin 0.1 --method prune --effort 1000000`,
        "approximate rough4.v --budget wce=2 --reference adder4.v --method mus --subsets 100000 --effort 1 -o out.v",
        `${search} --med 1 --method probabilistic --beta 0 --error-threshold 5/2 --effort 1`,
        "convert adder4.v -o adder4.v --force",
        "draw adder4.v rough4.v -o drawings --format dot,gv,svg,pdf",
        "generate adder --width 512 -o out.aig",
        "generate adder --width 4 --med 1 --costs exact=70,apad1=45 -o out.v",
        "generate adder --width 4 --med 5% --costs paper -o out.v",
        "generate adder --width 3 --search --med 1 --er 0.9 --chain 2 --area 99 --power 99 --format blif -o adders",
        "image multiplier6.blif --filter blend --alpha 1 --as multiplier -o a.png --exact b.png --difference c.png",
        "voltages --width 2 --period 100 --energy 90% --levels 16",
      ],
      (line) => folder().run(line),
      (_, { status, stderr }) => assert.equal(status, 0, stderr),
    );
  });

  describe("exits", () => {
    const STATUSES = {
      "check rough4.v": 0,
      "approximate adder4.v --wce 0 --method prune --effort 1 -o out.v": 0,
      "check broken.blif": 1,
      "check rough4.v --budget wce=0": 1,
      "verify multiplier6.blif --signed": 1,
      "sweep adder4.v broken.blif --wce 1 --method prune --effort 1 -o front": 1,
      "weights broken.blif": 2,
      "weights missing.blif": 2,
      "weights adder4.v --no-such-flag": 2,
      "convert adder4.v -o adder4.v": 2,
      "approximate adder4.v -o out.v": 2,
      "compare adder4.v rough4.v --engine sat --metrics med": 3,
    };
    const lineOf = (title) => title.replace(/^with \d: /, "");
    itEach(
      Object.entries(STATUSES).map(([line, status]) => `with ${status}: ${line}`),
      (title) => folder({ "broken.blif": ".inputs a\n.outputs y\n" }).run(lineOf(title)),
      (title, { status, stderr }) => assert.equal(status, STATUSES[lineOf(title)], stderr),
    );
  });

  it("anneals for area by default, with seed 1 and 20% more delay", async () => {
    const { json, text } = folder();
    const line = "approximate absdiff.v --wce 4 --effort 0.05 --jobs 1";
    const stated = "--method anneal --objective area --delay-margin 20% --seed 1";
    await Promise.all([json(`${line} -o usual.v`), json(`${line} ${stated} -o stated.v`)]);
    assert.equal(text("usual.v"), text("stated.v"));
  });

  it("sweeps eight limits on wce by default", async () => {
    const { points, unfinished } = await folder().json(
      "sweep multiplier6.blif --merge -o front",
      3,
    );
    const limited = [...points, ...unfinished].map(({ limits }) => Object.keys(limits).join());
    assert.deepEqual(limited, Array(8).fill("wce"));
  });
});
