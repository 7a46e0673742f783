import assert from "node:assert/strict";
import fs from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { startServer } from "../support/lsp";
import { scratch, until } from "../support/tools";
import { PRODUCT, TOP } from "../support/two-files";

const ACCEPTED = ["cycles 4"];

describe("a whole design in the editor", () => {
  const at = scratch({ "product.v": PRODUCT });
  const stages = [];
  let server, document, result;
  before(async () => {
    server = await startServer();
    server.connection.onNotification("inexact/reading", ({ stage }) => stages.push(stage));
    document = server.open(at("top.v"), TOP);
  });
  after(() => server.stop());

  const ask = (name, params) => server.connection.sendRequest(`inexact/${name}`, params);
  const uriOf = (name) => pathToFileURL(at(name)).href;

  async function approximate(more = {}) {
    const { uri, version, text: original } = document;
    const search = { effort: 0.01, jobs: 1 };
    const params = { uri, version, budget: "total=400", search, run: 0, ...more };
    return { ...(await ask("approximate", params)), uri, original, languageId: "verilog" };
  }
  const smaller = async () => (result ??= await approximate({ accepted: ACCEPTED }));
  const lenses = (pattern) =>
    until(async () => {
      const titles = (await document.request("codeLens")).map(({ command }) => command.title);
      return pattern.test(titles[0]) && titles;
    }, `the lens to say ${pattern}`);

  it("tells its reading and what a budget means, without making gates", async () => {
    const { reading, meaning } = await ask("describe", { uri: document.uri, budget: "total=1%" });
    assert.equal(reading, "total, 16 bits, unsigned");
    assert.match(meaning, /total off by up to 655/);
    assert.equal((await document.status("behavioural")).reading, reading);
    assert.ok(stages.includes("Elaborating") && !stages.includes("Mapping to gates"));
  });

  it("assumes no number of cycles, and names the register that needs one", async () => {
    const { outcome, summary, account } = await approximate();
    assert.equal(outcome, "unchanged");
    assert.match(summary, /^Nothing was saved\. .*'total'/);
    assert.match(account, /^ {2}\/\/ inexact: cycles N$/m);
  });

  it("gives small edits of each file, which state what was accepted", async () => {
    const { changes, account } = await smaller();
    assert.match(account, /^product\.v:3:30 +a \* b +[\d.]+ +[\d.]+ +\d+%$/m);
    const files = await ask("deliverEdits", result);
    assert.deepEqual(
      files.map(({ uri }) => uri),
      [document.uri, uriOf("product.v")],
    );
    files.forEach(({ original, text, edits }, file) => {
      const old = TextDocument.create("", "", 0, original);
      assert.equal(TextDocument.applyEdits(old, edits), text);
      assert.equal(text, changes[file].text);
      for (const { range } of edits) assert.doesNotMatch(old.getText(range), /\n/);
    });
    assert.match(files[0].text, /^\/\/ inexact: cycles 4$/m);
    assert.doesNotMatch(files[1].text, /[^\r]\n/);
  });

  it("is refused while another of its files differs", async () => {
    await smaller();
    const other = server.open(at("product.v"), PRODUCT.replace("a * b", "a * a"));
    await assert.rejects(ask("deliverEdits", result), /product\.v has changed since the proof/);
    await other.close();
  });

  it("is saved as one file or as a folder, over no file and in no other format", async () => {
    const save = (request, name) => ask(request, { ...result, target: uriOf(name) });
    await smaller();
    const whole = Buffer.from(await save("deliverFile", "elsewhere/all.v"), "base64");
    assert.match(whole.toString(), /^module top[^]*^module product/m);
    await assert.rejects(save("deliverFile", "small.blif"), /inexact\.approximate\.flatten/);
    const top = fileURLToPath(await save("deliverFolder", "copy"));
    assert.ok(
      fs.readFileSync(top, "utf8").startsWith(result.changes[0].text.split("endmodule")[0]),
    );
    assert.equal(fs.readFileSync(at("copy/product.v"), "utf8"), result.changes[1].text);
    await assert.rejects(save("deliverFolder", "."), /has product\.v already/);
    fs.rmSync(at("copy"), { recursive: true });
  });

  it("has its bound over all cycles in the report, and no drawing of gates", async () => {
    const [top, ...others] = (await smaller()).changes;
    const comparison = { ...result, id: "whole", text: top.text, others, exact: { text: TOP } };
    const { report } = await ask("view/report", { comparison });
    assert.deepEqual([report.error.wce.status, report.error.wce.value], ["proved", result.bound]);
    assert.deepEqual(report.design.assumed, result.design.assumed);
    await assert.rejects(ask("view/scene", { comparison, framing: {} }), /The text diff shows/);
  });

  it("changes only the instance at the cursor, and refuses a place without operators", async () => {
    const cursor = (needle) => [{ start: document.at(needle, 1), end: document.at(needle, 1) }];
    const { design } = await approximate({ accepted: ACCEPTED, selections: cursor("first") });
    assert.deepEqual(
      design.operators.filter(({ reason }) => !reason).map(({ text }) => text),
      ["a * b"],
    );
    const params = { uri: document.uri, selections: cursor("clear") };
    await assert.rejects(ask("describe", params), /There is no operator here/);
  });

  it("proves its live budget, and gives the inputs that break a tighter one", async () => {
    const copy = await ask("referenceCopy", await smaller());
    fs.writeFileSync(at(copy.name), copy.text);
    const budget = { reference: copy.name, directives: result.directives };
    const [top, product] = await ask("deliverEdits", { ...result, budget });
    server.open(at("product.v"), product.text);
    await document.edit(TOP, top.text);
    assert.equal((await lenses(/Within budget, proved/)).length, 1);
    await document.edit("wce=400", "wce=1");
    assert.equal((await lenses(/Over budget/)).length, 3);
    assert.equal((await document.diagnostics())[0].code, "budget-broken");
    const { text, vcd } = await ask("counterexample", { uri: document.uri });
    assert.match(text, /^cycle +clear +a +b +c +error of total$/m);
    assert.match(vcd, /\$enddefinitions/);
    const { warning } = await ask("describe", { uri: document.uri, budget: "2" });
    assert.match(warning, /looser than the file's budget of wce=1/);
  });

  it("asks about a sign that is a guess, and completes its ports in directives", async () => {
    const text = `// inexact: ignore o
module cut (input clk, input [5:0] a, b, output reg [5:0] y, output odd);
  always @(posedge clk) y <= a + b;
  assign odd = y[0];
endmodule
`;
    const cut = server.open(at("cut/cut.v"), text);
    const { items } = await cut.request("completion", { position: cut.at("ignore o", 8) });
    assert.deepEqual(
      items.map(({ label }) => label),
      ["odd"],
    );
    await cut.edit("ignore o", "ignore odd");
    const [{ choices }] = (await ask("describe", { uri: cut.uri })).doubts;
    const settled = await ask("describe", { uri: cut.uri, accepted: choices[1].directives });
    assert.deepEqual([settled.reading, settled.doubts], ["y, 6 bits, signed; ignored: odd", []]);
  });
});
