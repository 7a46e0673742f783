import assert from "node:assert/strict";
import fs from "node:fs";
import { adderBlif } from "../support/circuits";
import { startServer } from "../support/lsp";
import { example, scratch, until } from "../support/tools";

describe("the requests behind the views", () => {
  let server;
  before(async () => (server = await startServer()));
  after(() => server.stop());

  function open(name, text = fs.readFileSync(example(name), "utf8")) {
    const document = server.open(scratch()(name), text);
    const ask = (method, params = {}) =>
      server.connection.sendRequest(`inexact/view/${method}`, { uri: document.uri, ...params });
    return { document, ask };
  }

  async function labelsOf(ask, colouring, names) {
    const { legend, classes } = await ask("shading", {
      colouring,
      groups: names.map((name) => [name]),
    });
    return classes.map((level) => legend.labels[level]);
  }

  it("explains a gate as the editor's hover does, and finds its line and back", async () => {
    const { document, ask } = open("multiplier6.blif");
    await document.status();
    const { start } = await ask("place", { key: "net:half3_4" });
    assert.deepEqual(start, document.at(" half3_4\n", 1));
    assert.deepEqual(await ask("partsAt", { position: start }), ["net:half3_4"]);
    await until(async () => (await document.hover(" half3_4\n", 2)).includes("Stage"), "the roles");
    assert.equal(
      await ask("explain", { key: "net:half3_4" }),
      await document.hover(" half3_4\n", 2),
    );
  });

  it("colours by weight, activity, depth, adder and stage", async () => {
    const { document, ask } = open("multiplier6.blif");
    await document.status();
    assert.deepEqual(await labelsOf(ask, "weight", ["p[0]", "p[2]", "p[11]"]), [
      "< 4",
      "< 16",
      "≥ 512",
    ]);
    assert.deepEqual(await labelsOf(ask, "activity", ["a1b1"]), ["30–40%"]);
    assert.match((await labelsOf(ask, "depth", ["a1b1"]))[0], /^1–/);
    assert.deepEqual(await labelsOf(ask, "adders", ["a1b1", "p[1]", "sum2_4"]), [
      "other",
      "half adder",
      "full adder",
    ]);
    assert.deepEqual(await labelsOf(ask, "stage", ["a1b1", "sum2_4"]), [
      "partial products",
      "compressor tree",
    ]);
  });

  it("says so where a colouring has nothing to show", async () => {
    const { ask } = open("adder.blif", adderBlif(4));
    const { notice } = await ask("shading", { colouring: "stage", groups: [] });
    assert.equal(notice, "No multiplier is recognised, so depth is shown.");
  });

  it("selects cones, and light gates that feed no kept output", async () => {
    const text =
      "module m(input a, b, output [1:0] y, output ok);\nwire n = a & b, k = a | b;\nassign y = {~n, n ^ k}, ok = ~k;\nendmodule\n";
    const { document, ask } = open("m.v", text);
    await document.status();
    const select = async (query) => (await ask("select", { query })).sort();
    assert.deepEqual(await select({ cone: "fan-in", of: ["output:y[0]"] }), ["k", "n", "y[0]"]);
    assert.deepEqual(await select({ cone: "fan-out", of: ["net:k"] }), ["k", "ok", "y[0]"]);
    assert.deepEqual(await select({ belowPower: 1 }), ["y[0]"]);
  });

  it("leads from a shared module's line to its gate in each instance", async () => {
    const { document, ask } = open("adder16.v");
    const position = document.at("half = a", 1);
    assert.equal((await ask("partsAt", { position })).length, 15);
    assert.deepEqual((await ask("place", { key: "net:bit7.half" })).start, document.at("half = a"));
    assert.equal(
      (await ask("place", { key: "instance:bit7" })).start.line,
      document.at("bit7").line,
    );
  });

  it("draws and weighs behavioural Verilog", async () => {
    const { document, ask } = open(
      "sum.v",
      "module sum(input [2:0] a, b, output [3:0] y);\n  assign y = a + b;\nendmodule\n",
    );
    assert.ok((await ask("scene", { framing: {} })).gates > 5);
    assert.deepEqual(await labelsOf(ask, "weight", ["y[3]"]), ["≥ 8"]);
    assert.equal((await ask("partsAt", { position: document.at("y = a") })).length, 4);
  });

  it("names the fault in a broken text, and in a pair that cannot be compared", async () => {
    const { document, ask } = open("broken.blif", ".model m\n.outputs y\n");
    await assert.rejects(ask("scene", { framing: {} }), /broken\.blif:2:\d+ .*'y'/);
    const comparison = {
      id: "1",
      uri: document.uri,
      languageId: "blif",
      text: adderBlif(3),
      exact: { text: adderBlif(4) },
    };
    await assert.rejects(
      server.connection.sendRequest("inexact/view/report", { comparison }),
      /'a' has a width of 4 in one circuit and of 3 in the other/,
    );
  });
});
