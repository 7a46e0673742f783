// Each command is one function of the service, so the API gives what the command line prints.
import assert from "node:assert/strict";
import fs from "node:fs";
import * as api from "../../server/src/api";
import { adderBlif } from "../support/circuits";
import { CLI, example, inexactJson, output, scratch } from "../support/tools";

const MULTIPLIER = example("multiplier6.blif");
const plain = (value) => JSON.parse(JSON.stringify(value));
const refused = (promise, message) => assert.rejects(promise, { name: "InputError", message });
const adders = () => scratch({ "exact.blif": adderBlif(4), "rough.blif": adderBlif(4, [1]) });

describe("the API, as the command line does,", () => {
  it("passes a method its own options, and records a budget", async () => {
    const at = adders();
    const circuit = await api.read(at("exact.blif"));
    const result = await api.approximate(circuit, {
      wce: 3,
      method: "mus",
      subsets: 2,
      effort: 1,
      record: true,
      output: at("api.blif"),
    });
    const flags = "--wce 3 --method mus --subsets 2 --effort 1 --record -o".split(" ");
    assert.deepEqual(
      result.details,
      inexactJson("approximate", at("exact.blif"), ...flags, at("cli.blif")).details,
    );
    assert.equal(result.details.subsets.length, 2);
    for (const file of ["api.blif", "cli.blif"])
      assert.equal(fs.readFileSync(at(file), "utf8"), result.circuit.text);
    await refused(api.approximate(circuit, { wce: 3, subsets: 2 }), /'subsets' needs 'method' mus/);
    await refused(
      api.approximate(circuit, { wce: 3, output: at("exact.blif") }),
      /is the input file.*'force'/,
    );
  });

  it("checks a budget", async () => {
    const at = adders();
    const { diagnostics, budgets } = await api.check([at("rough.blif")], {
      reference: at("exact.blif"),
      budget: "wce=1",
    });
    assert.deepEqual([diagnostics[0].code, budgets[0].verdict], ["budget-broken", "broken"]);
    await refused(api.check(at("rough.blif")), /list of file names/);
  });

  it("compares by one engine, and writes the miter", async () => {
    const at = adders();
    const [exact, rough] = await Promise.all(
      ["exact.blif", "rough.blif"].map((name) => api.read(at(name))),
    );
    const { error } = await api.compare(exact, rough, {
      engine: "sat",
      metrics: ["wce"],
      miter: at("claim.cnf"),
    });
    assert.equal(error.wce.engine, "sat");
    assert.match(
      fs.readFileSync(at("claim.cnf"), "utf8"),
      new RegExp(`at most ${error.wce.value}\\.`),
    );
  });

  it("converts, draws and writes a testbench", async () => {
    const at = adders();
    const rough = await api.read(at("rough.blif"), {
      reference: at("exact.blif"),
      budget: "wce=4",
    });
    await api.convert(rough, { output: at("api.v"), simplify: true });
    inexactJson("convert", at("rough.blif"), "--simplify", "-o", at("cli.v"));
    assert.equal(fs.readFileSync(at("api.v"), "utf8"), fs.readFileSync(at("cli.v"), "utf8"));
    assert.match(await api.testbench(rough), /FAIL: wce is over 4/);
    const drawings = await api.draw([at("rough.blif")], {
      output: at("a.svg"),
      against: at("exact.blif"),
    });
    assert.deepEqual(
      plain(drawings),
      inexactJson("draw", at("rough.blif"), "--against", at("exact.blif"), "-o", at("a.svg")),
    );
  });

  it("sweeps, and resumes from another folder without changing its own", async () => {
    const at = adders();
    const flags =
      "sweep rough.blif --reference exact.blif --wce 4,8 --method prune --effort 1 --shard 1/2 -o front";
    output(process.execPath, [CLI, ...flags.split(" ")], { cwd: at() });
    const [here, steps] = [process.cwd(), new Set()];
    const { rows } = await api.sweep([], {
      output: at("front"),
      onProgress: ({ id }) => steps.add(id),
    });
    assert.deepEqual(
      [rows.map(({ status }) => status), [...steps].filter(Boolean), process.cwd()],
      [["done", "done"], ["rough@wce8-seed1"], here],
    );
    const own = await api.sweep([at("exact.blif")], {
      wce: [1, "10%"],
      method: "prune",
      effort: 1,
      output: at("own"),
    });
    const again = inexactJson(
      "sweep",
      at("exact.blif"),
      "--wce",
      "1,10%",
      "--method",
      "prune",
      "--effort",
      1,
      "-o",
      at("own"),
    );
    assert.deepEqual(again.points, plain(own.rows));
  });

  it("designs circuits and voltages", async () => {
    const at = scratch();
    const { text } = await api.generate("adder", { width: 6, med: 1.5, format: "blif" });
    inexactJson("generate", "adder", "--width", 6, "--med", 1.5, "-o", at("adder.blif"));
    assert.equal(text, fs.readFileSync(at("adder.blif"), "utf8"));
    await refused(
      api.generate("adder", { width: 4, tree: "dadda" }),
      /'tree' is only for multipliers/,
    );
    await refused(api.generate("divider", { width: 4 }), /one of adder, multiplier/);
    const { points, files } = await api.searchAdders({ width: 3, med: 1, output: at("adders") });
    assert.deepEqual(
      files.map((file) => fs.readFileSync(file, "utf8")),
      points.map((point) => point.text),
    );
    assert.deepEqual(
      await api.voltages({ width: 4, period: 120, energy: 0.8 }),
      inexactJson("voltages", "--width", 4, "--period", 120, "--energy", 0.8),
    );
  });

  it("identifies, verifies and filters with a multiplier", async () => {
    const [circuit, file] = [await api.read(MULTIPLIER), scratch()("blend.png")];
    assert.deepEqual(plain(await api.identify(circuit)), inexactJson("identify", MULTIPLIER));
    assert.equal((await api.verify(circuit)).verdict, "correct");
    const { files, ...figures } = await api.image(circuit, [], { filter: "blend", output: file });
    assert.deepEqual(
      { file: files[0], ...figures },
      inexactJson("image", MULTIPLIER, "--filter", "blend", "-o", file),
    );
  });
});
