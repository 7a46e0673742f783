import assert from "node:assert/strict";
import fs from "node:fs";
import { CancellationTokenSource } from "vscode-languageserver/node";
import { adderBlif } from "../support/circuits";
import { EVERYTHING, startServer } from "../support/lsp";
import { example, scratch, until } from "../support/tools";

describe("the language server over stdio", () => {
  let server;
  const open = (name, text) => server.open(scratch()(name), text);
  const hintAt = async (document, needle) => {
    const { line, character } = document.at(needle, needle.length);
    const hints = await document.request("inlayHint", { range: EVERYTHING });
    return hints.find(({ position }) => position.line === line && position.character === character)
      ?.label;
  };
  before(async () => (server = await startServer()));
  after(() => server.stop());

  it("follows edits with diagnostics, and keeps the hover of a broken file", async () => {
    const document = open("with space.blif", adderBlif(3));
    assert.deepEqual(await document.diagnostics(), []);
    const [fault] = await document.edit("p1 c1", "p1 c11");
    assert.deepEqual([fault.code, fault.range.start], ["undriven-net", document.at("c11")]);
    assert.match(await document.hover("p2"), /XOR[^]*errors are fixed/);
    assert.deepEqual(await document.edit("c11", "c1"), []);
  });

  it("gives a narrow circuit exact weights, heat and a full hover", async () => {
    const document = open("adder.blif", adderBlif(4));
    const { heat, cost, detail } = await document.status();
    assert.deepEqual([detail, cost.gates, cost.depth], ["exact", 12, 4]);
    assert.ok(
      heat[4].includes(document.at("c3 s[4]").line) &&
        heat[0].includes(document.at("c0 s[0]").line),
    );
    assert.equal(await hintAt(document, "b[1] c1 c2"), "±4");
    const hover = await document.hover("c1 c2", 3);
    for (const part of [
      "majority",
      "Weight 4",
      "PP-Int interval** \\[4, 4\\]",
      "Exact interval** \\[4, 4\\]",
      "Significance** 28",
      "37.5%",
      "Fan-out** 2",
      "Depth** 2",
      "`s[2]`, `s[3]`, `s[4]`",
      "unsigned",
    ]) {
      assert.ok(hover.includes(part), `${part} in ${hover}`);
    }
  });

  it("gives a wide circuit PP-Int weights, also inside its modules", async () => {
    const document = open("adder.v", fs.readFileSync(example("adder16.v"), "utf8"));
    assert.equal((await document.status()).detail, "pp-int");
    assert.equal(await hintAt(document, ".cout(carry[5]"), "≤32");
    assert.match(await document.hover(".cout(carry[5]", 7), /Largest effect seen\*\* 32/);
    assert.match(await document.hover("half = "), /stands for 15 nets/);
  });

  it("keeps names as text in a hover", async () => {
    const name = "`[x](command:evil)<b>`";
    const document = server.open(
      "untitled:Untitled-1",
      `.inputs a\n.outputs ${name}\n.names a ${name}\n0 1\n`,
      "blif",
    );
    const outsideCode = (await document.hover("0 1")).replace(/(`+).*?(?<!`)\1(?!`)/g, "");
    assert.doesNotMatch(outsideCode, /evil|<b>/);
  });

  it("colours Verilog", async () => {
    const document = open("m.v", "module m; // c\nendmodule");
    const { data } = await document.request("semanticTokens/full");
    assert.deepEqual(
      data.filter((_, index) => index % 5 === 2),
      [6, 1, 4, 9],
    );
  });

  it("changes only a selection, reports progress, and stops when cancelled", async () => {
    const document = open("adder.blif", adderBlif(6));
    const selections = [{ start: document.at(".names a[0]"), end: document.at(".names a[2]") }];
    const params = { uri: document.uri, version: 1, wce: "4", selections, seconds: 600, run: 7 };
    const cancel = new CancellationTokenSource();
    const answer = server.connection.sendRequest("inexact/approximate", params, cancel.token);
    await until(
      () =>
        server.progress.some(({ run, message }) => run === 7 && /Best area so far/.test(message)),
      "progress",
    );
    cancel.cancel();
    const { outcome, text } = await answer;
    assert.equal(outcome, "smaller");
    assert.ok(text.includes(document.text.slice(document.text.indexOf(".names a[2]"))));
  });

  it("refuses to approximate a broken or outdated text", async () => {
    const { uri } = open("bad.blif", ".outputs y");
    const ask = (version) =>
      server.connection.sendRequest("inexact/approximate", { uri, version, wce: "1", run: 0 });
    await assert.rejects(ask(1), /'y' has no driver/);
    await assert.rejects(ask(0), /changed meanwhile/);
  });

  it("follows the settings", async () => {
    const document = open("adder.blif", adderBlif(4));
    const configure = (weights) =>
      server.connection.sendNotification("workspace/didChangeConfiguration", {
        settings: { inexact: { weights } },
      });
    await configure({ metric: "hamming" });
    await until(async () => (await hintAt(document, "b[1] c1 c2")) === "±3", "Hamming weights");
    await configure({ show: false });
    assert.deepEqual(await document.request("inlayHint", { range: EVERYTHING }), []);
  });
});
