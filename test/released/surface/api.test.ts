import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import { output, ROOT } from "../../support/tools";
import { folder } from "../folder";
import { assertKeeps, released, releasedPath, shapeOf } from "./describe";

/** A project that depends on this checkout, and the package as it resolves there. */
function project() {
  const here = folder({ "consumer.mts": fs.readFileSync(releasedPath("consumer.mts")) });
  fs.mkdirSync(here.at("node_modules"));
  fs.symlinkSync(ROOT, here.at("node_modules/inexact"), "junction");
  return { ...here, api: createRequire(here.at("consumer.js"))("inexact") };
}

describe("the released API", () => {
  it("exports its five functions", () => {
    const { api } = project();
    const names = Object.keys(api).filter((name) => typeof api[name] === "function");
    assertKeeps(names, ["read", "weights", "compare", "approximate", "write"]);
  });

  it("keeps each type, option and result key, for the compiler and at run time", () => {
    const options = { cwd: project().at() };
    const flags = "--strict --skipDefaultLibCheck --module nodenext --target es2022 consumer.mts";
    output(process.execPath, [require.resolve("typescript/bin/tsc"), ...flags.split(" ")], options);
    const results = JSON.parse(output(process.execPath, ["consumer.mjs"], options));
    assertKeeps(shapeOf(results), released("api.json"));
  });

  it("rejects bad input and unknown options with the name InputError", async () => {
    const { api, at } = project();
    const circuit = await api.read(at("adder4.v"));
    await assert.rejects(api.read(at("missing.v")), { name: "InputError" });
    await assert.rejects(api.approximate(circuit, { wec: 1 }), { name: "InputError" });
    await assert.rejects(api.approximate(circuit, { wce: "much" }), { name: "InputError" });
    await assert.rejects(api.write(circuit, at("adder4.v")), { name: "InputError" });
  });

  it("rejects an aborted call with the name Cancelled", async () => {
    const { api, at } = project();
    const circuit = await api.read(at("multiplier6.blif"));
    const options = { signal: AbortSignal.abort() };
    await assert.rejects(api.read(at("mac4.v"), options), { name: "Cancelled" });
    await assert.rejects(api.weights(circuit, options), { name: "Cancelled" });
    await assert.rejects(api.compare(circuit, circuit, options), { name: "Cancelled" });
  });

  it("searches with the command line's defaults", async () => {
    const { api, at, json, text } = project();
    const [{ circuit }] = await Promise.all([
      api.approximate(await api.read(at("absdiff.v")), { wce: 4, effort: 0.05, jobs: 1 }),
      json("approximate absdiff.v --wce 4 --effort 0.05 --jobs 1 -o out.v"),
    ]);
    assert.equal(circuit.text, text("out.v"));
  });

  it("weighs with the command line's defaults", async () => {
    const { api, at, json } = project();
    const { method, metric, nets } = await api.weights(await api.read(at("absdiff20.v")), {
      method: "pp-int",
    });
    const printed = await json("weights absdiff20.v --method pp-int");
    assert.deepEqual(JSON.parse(JSON.stringify([method, metric, nets])), [
      printed.method,
      printed.metric,
      printed.nets,
    ]);
  });
});
