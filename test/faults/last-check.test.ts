// The search is not trusted, and a fixed effort does not follow the clock.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { adderBlif } from "../support/circuits";
import { CLI, inexact, run, scratch } from "../support/tools";
import { racingClock } from "./interference";

/** A copy of the built command line in which a function of the workers first does something else. */
function sabotaged(name, statement) {
  const at = scratch();
  const dist = path.dirname(CLI);
  for (const file of ["cli.js", "cadical.js", "cadical.wasm", "kernel.wasm"])
    fs.copyFileSync(path.join(dist, file), at(file));
  const [before, ...after] = fs
    .readFileSync(path.join(dist, "worker.js"), "utf8")
    .split(new RegExp(`(?<=^function ${name}\\(.*\\) \\{$)`, "m"));
  assert.equal(after.length, 1, `The worker has one function named ${name}.`);
  fs.writeFileSync(at("worker.js"), before + statement + after[0]);
  return at("cli.js");
}

const approximate = (cli, file, flags, env = {}) => {
  const result = scratch()("small.blif");
  const args = [cli, "approximate", file, ...flags.split(" "), "-o", result, "--json"];
  const { stdout, stderr } = run(process.execPath, args, { env: { ...process.env, ...env } });
  assert.ok(stdout, stderr);
  return {
    ...JSON.parse(stdout),
    file: undefined,
    text: fs.existsSync(result) && fs.readFileSync(result, "utf8"),
  };
};

describe("the last check", () => {
  it("lets nothing through when the search is blind to a broken bound", () => {
    const cli = sabotaged("violation", "return 0;");
    const exact = adderBlif(12);
    const { outcome, text } = approximate(
      cli,
      scratch({ "adder.blif": exact })("adder.blif"),
      "--wce 3 --method prune --effort 1",
    );
    assert.deepEqual([outcome, text], ["undecided", false]);
  });

  it("finds its own bound by algebra", () => {
    const multiplier = scratch()("multiplier.blif");
    inexact("generate", "multiplier", "--width", 24, "-o", multiplier);
    const cli = sabotaged("worstByAlgebra", "return undefined;");
    const reference = `--reference ${multiplier} --budget wce=1%`;
    const small = scratch({
      "small.blif": approximate(CLI, multiplier, "--wce 1% --effort 0.1").text,
    })("small.blif");
    assert.equal(
      approximate(cli, small, `${reference} --method prune --effort 0.001`).proof,
      "algebra",
    );
  });

  it("gives the same result and figures at a fixed effort when the clock runs a thousand times as fast", () => {
    const multiplier = scratch()("multiplier.blif");
    inexact("generate", "multiplier", "--width", 13, "-o", multiplier);
    const flags = "--med 2000 --method prune --effort 0.1";
    const usual = approximate(CLI, multiplier, flags);
    assert.equal(usual.outcome, "smaller");
    assert.deepEqual(approximate(CLI, multiplier, flags, { NODE_OPTIONS: racingClock() }), usual);
  });
});
