import assert from "node:assert/strict";
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { adderBlif } from "../support/circuits";
import { startServer } from "../support/lsp";
import { ADDER, BROKEN_SLICE, SLICE } from "../support/slices";
import { scratch, until } from "../support/tools";

describe("a result that waits in the editor", () => {
  let server;
  before(async () => (server = await startServer()));
  after(() => server.stop());

  const ask = (name, params) => server.connection.sendRequest(`inexact/${name}`, params);
  const uriOf = (file) => pathToFileURL(file).href;

  const lensSays = (document, pattern) =>
    until(
      async () => pattern.test((await document.request("codeLens"))[0].command.title),
      `the lens to say ${pattern}`,
    );

  /** A result, with all that the requests about it take. */
  async function approximate(document, budget, more = {}) {
    const { uri, version, text: original } = document;
    const search = { method: "prune", effort: 1, jobs: 1 };
    const result = await ask("approximate", { uri, version, budget, search, run: 0, ...more });
    assert.equal(result.outcome, "smaller");
    return { ...result, uri, original, languageId: uri.endsWith(".v") ? "verilog" : "blif" };
  }

  it("has its means reported on the trace that its file states", async () => {
    const at = scratch({ "exact.blif": adderBlif(4), "in.csv": "a,b\n0,0\n" });
    const text = `# inexact: reference exact.blif\n# inexact: trace in.csv\n${adderBlif(4, [1])}`;
    const comparison = { id: "traced", uri: uriOf(at("small.blif")), languageId: "blif", text };
    const { report } = await ask("view/report", { comparison });
    assert.equal(report.error.med.value, "0");
  });

  it("is stale while a file that its proof read differs, on the disk or in an editor", async () => {
    const at = scratch({ "slice.v": SLICE });
    const result = await approximate(server.open(at("top.v"), ADDER), "1");
    const comparison = { ...result, id: "stale", exact: { text: ADDER } };
    const assertStale = async () => {
      const reason = /slice\.v has changed since the proof/;
      assert.match(await ask("stale", result), reason);
      await assert.rejects(ask("deliver", result), reason);
      await assert.rejects(ask("referenceCopy", result), reason);
      await assert.rejects(ask("deliverFile", { ...result, target: uriOf(at("new.v")) }), reason);
      await assert.rejects(ask("view/report", { comparison }), reason);
    };
    fs.writeFileSync(at("slice.v"), BROKEN_SLICE);
    await assertStale();
    fs.writeFileSync(at("slice.v"), SLICE);
    const slice = server.open(at("slice.v"), BROKEN_SLICE);
    await assertStale();
    await slice.close();
    assert.equal(await ask("stale", result), null);
    assert.equal(await ask("deliver", result), result.text);
  });

  it("is not delivered once another file has taken the place of one that it read", async () => {
    const at = scratch({ "parts.v": SLICE });
    const result = await approximate(server.open(at("top.v"), ADDER), "1");
    fs.writeFileSync(at("slice.v"), BROKEN_SLICE);
    await assert.rejects(ask("deliver", result), /slice\.v is part of the design, but not known/);
  });

  it("follows a file that only the reference uses, in its proof and in the live budget", async () => {
    const at = scratch({ "slice.v": SLICE, "gold/top.v": ADDER, "gold/slice.v": SLICE });
    const head = "// inexact: reference gold/top.v\n// inexact: budget wce=1\n";
    const document = server.open(at("top.v"), head + ADDER);
    const result = await approximate(document, "1");
    await lensSays(document, /Within budget/);
    server.open(at("gold/slice.v"), BROKEN_SLICE);
    assert.match(await ask("stale", result), /slice\.v has changed/);
    await lensSays(document, /Over budget/);
  });

  it("never replaces a file of the design or of its reference, nor does a testbench", async () => {
    const at = scratch({ "slice.v": SLICE, "gold.v": ADDER });
    const document = server.open(at("top.v"), `// inexact: reference gold.v\n${ADDER}`);
    const result = await approximate(document, "1");
    for (const name of ["top.v", "slice.v", "gold.v"]) {
      const params = { ...result, version: 1, target: uriOf(at(name)) };
      for (const request of ["deliverFile", "testbench"])
        await assert.rejects(ask(request, params), /is part of the design or of its reference/);
    }
    const blif = await ask("deliverFile", { ...result, target: uriOf(at("small.blif")) });
    assert.match(Buffer.from(blif, "base64").toString(), /^\.model add3$/m);
  });

  it("tells whether it breaks the budget that its file states", async () => {
    const at = scratch({ "exact.blif": adderBlif(4) });
    const head = "# inexact: reference exact.blif\n# inexact: budget wce=2\n";
    const document = server.open(at("adder.blif"), head + adderBlif(4));
    const warningAt = async (budget) =>
      (await ask("describe", { uri: document.uri, budget })).warning;
    assert.equal(await warningAt("2"), undefined);
    assert.equal(await warningAt("3"), "That is looser than the file's budget of wce=2.");
    assert.equal((await approximate(document, "2")).overBudget, undefined);
    const { overBudget, error } = await approximate(document, "12");
    assert.equal(
      overBudget,
      `The file states wce=2, and the result's worst-case error is ${error.wce.value}.`,
    );
  });

  it("says that errors add up after a gate was tied by a code action", async () => {
    const document = server.open(scratch()("adder.blif"), adderBlif(4));
    await document.status();
    const position = document.at("b[1] c1 c2", 9);
    const range = { start: position, end: position };
    const [tie] = await document.request("codeAction", { range, context: { diagnostics: [] } });
    const before = TextDocument.create("", "", 0, document.text);
    await document.edit(
      document.text,
      TextDocument.applyEdits(before, tie.edit.documentChanges[0].edits),
    );
    assert.match((await ask("describe", { uri: document.uri })).warning, /errors add up/);
    assert.equal((await approximate(document, "6")).addsUp, true);
  });

  it("of behavioural Verilog tells of its reading, and rests on every file that was read", async () => {
    const stages = [];
    server.connection.onNotification("inexact/reading", ({ stage }) => stages.push(stage));
    const part = "module sum (input [2:0] a, b, output [3:0] y);\n  assign y = a + b;\nendmodule\n";
    const at = scratch({ "sum.v": part });
    const text = "module top (input [2:0] a, b, output [3:0] y);\n  sum u (a, b, y);\nendmodule\n";
    const document = server.open(at("top.v"), text);
    const result = await approximate(document, "3");
    assert.ok(stages.length > 0);
    const copy = await ask("referenceCopy", result);
    fs.writeFileSync(at(copy.name), copy.text);
    const budget = { reference: copy.name, directives: result.directives };
    const applied = await ask("deliver", { ...result, budget });
    fs.writeFileSync(at("sum.v"), part.replace("+", "-"));
    assert.match(await ask("stale", result), /sum\.v has changed/);
    await document.edit(text, applied);
    await lensSays(document, /Within budget, proved/);
  });

  it("keeps a module in which a line was selected", async () => {
    const document = server.open(scratch()("top.v"), ADDER + SLICE);
    const selections = [{ start: document.at("assign cout"), end: document.at("cin);", 5) }];
    const { text } = await approximate(document, "4", { selections });
    assert.ok(text.includes(SLICE), text);
  });
});
