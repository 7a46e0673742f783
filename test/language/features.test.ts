import assert from "node:assert/strict";
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { adderBlif, netlistOf } from "../support/circuits";
import { startServer } from "../support/lsp";
import { inexactJson, scratch } from "../support/tools";

const BLIF = `# inexact: keep ok
.model top
.inputs a b
.outputs y ok
.subckt inv x=a y=t
.names t b y
11 1
.conn t ok
.end
.model inv
.inputs x
.outputs y
.names x y
0 1
.end
`;

const VERILOG = `module top (input [1:0] a, output y);
  wire [1:0] t;
  assign t[0] = a[0];
  inv u (.x(a[1]), .y(t[1]));
  assign y = t[0] & t[1];
endmodule
`;
const INVERTER = "\nmodule inv (input x, output y);\n  assign y = ~x;\nendmodule\n";

describe("language features", () => {
  let server;
  const open = (name, text, others = {}) => server.open(scratch(others)(name), text);
  const ask = (document, method, needle, shift = 0, more = {}) =>
    document.request(method, { position: document.at(needle, shift), ...more });
  const applied = (text, edits) =>
    TextDocument.applyEdits(TextDocument.create("", "", 0, text), edits);
  const actionsAt = (document, needle, shift = 0) => {
    const at = document.at(needle, shift);
    return document.request("codeAction", {
      range: { start: at, end: at },
      context: { diagnostics: [] },
    });
  };
  const textAfter = (document, action) =>
    applied(document.text, action.edit.documentChanges[0].edits);
  const offered = async (name, text, others) => {
    const document = open(name, text.replace("‸", ""), others);
    const lines = text.split("‸")[0].split("\n");
    const list = await document.request("completion", {
      position: { line: lines.length - 1, character: lines.at(-1).length },
    });
    return list?.items.map((item) => item.label);
  };
  before(async () => (server = await startServer()));
  after(() => server.stop());

  it("go to a net's driver, and to a module or pin in another file", async () => {
    const document = open("top.v", VERILOG, { "inv.v": INVERTER });
    assert.deepEqual(
      (await ask(document, "definition", "t[1];")).map(({ range }) => range.start),
      [document.at("t[1])")],
    );
    const [module] = await ask(document, "definition", "inv");
    const [pin] = await ask(document, "definition", ".x", 1);
    assert.deepEqual(
      [module.uri, module.range.start],
      [document.uri.replace("top.v", "inv.v"), { line: 1, character: 7 }],
    );
    assert.deepEqual([pin.uri, pin.range.start], [module.uri, { line: 1, character: 18 }]);
  });

  it("find references and highlights within a model, not in others", async () => {
    const document = open("m.blif", BLIF);
    const lines = (places) => places.map(({ range }) => range.start.line);
    assert.deepEqual(
      lines(await ask(document, "references", "b y", 2, { context: { includeDeclaration: true } })),
      [3, 5],
    );
    assert.deepEqual(
      (await ask(document, "documentHighlight", "t b")).map(({ kind }) => kind).sort(),
      [2, 2, 3],
    );
  });

  it("rename a port with its pins, a vector, and a net in directives", async () => {
    const renamed = async (document, needle, shift, newName) =>
      applied(
        document.text,
        (await ask(document, "rename", needle, shift, { newName })).changes[document.uri],
      );
    const blif = open("m.blif", BLIF);
    assert.equal(
      await renamed(blif, "x y", 0, "in"),
      BLIF.replace("x=a", "in=a").replace("s x\n", "s in\n").replace("s x y", "s in y"),
    );
    assert.equal(await renamed(blif, "t ok", 2, "fine"), BLIF.replaceAll(" ok", " fine"));
    const verilog = open("top.v", VERILOG + INVERTER);
    assert.equal(
      await renamed(verilog, "t[0]", 0, "p.q"),
      verilog.text.replace(/\bt\b/g, "\\p.q "),
    );
    await assert.rejects(renamed(blif, "t b", 0, "a"), /already in use/);
    await assert.rejects(
      renamed(open("a.blif", adderBlif(3)), "s[3]", 0, "other"),
      /how the outputs are read/,
    );
  });

  it("outline and fold a half-typed file", async () => {
    const document = open("top.v", `${VERILOG.replace("t[0] & t[1];", "t[0] &")}${INVERTER}`);
    const symbols = await document.request("documentSymbol");
    assert.deepEqual(
      symbols.map(({ name, children }) => [name, children.map((child) => child.name)]),
      [
        ["top", ["a", "y", "u", "t[0]"]],
        ["inv", ["x", "y", "y"]],
      ],
    );
    assert.deepEqual(
      (await document.request("foldingRange")).map(({ startLine, endLine }) => [
        startLine,
        endLine,
      ]),
      [
        [0, 5],
        [7, 9],
      ],
    );
    assert.match(await document.hover("t[1])"), /NOT/);
  });

  it("complete commands, nets, cells, pins and directives", async () => {
    assert.deepEqual(await offered("m.blif", BLIF.replace(".conn", ".nam‸")), [".names"]);
    assert.deepEqual(await offered("m.blif", BLIF.replace("t ok", "t o‸")), ["ok"]);
    assert.ok((await offered("m.blif", BLIF.replace("t inv", "t ‸"))).includes("inv"));
    assert.deepEqual(await offered("m.blif", BLIF.replace("y=t", "‸")), ["y"]);
    assert.deepEqual(await offered("m.blif", `# inexact: bu‸\n${BLIF}`), ["budget"]);
    assert.deepEqual(await offered("top.v", VERILOG.replace(".y(t[1]))", ".‸") + INVERTER), ["y"]);
    assert.deepEqual(
      await offered("top.v", VERILOG.replace("inv u (.x(a[1]), .y(t[1]))", "NAND2_X1 u (.‸")),
      ["ZN", "A1", "A2"],
    );
    assert.deepEqual(await offered("top.v", VERILOG.replace("t[1];", "‸;") + INVERTER), [
      "a",
      "t",
      "y",
    ]);
  });

  it("format BLIF", async () => {
    const document = open(
      "m.blif",
      "  .inputs  a \\\n b\n\n\n.outputs\ty # out \n.names a b y\n 11   1",
    );
    assert.equal(
      applied(document.text, await document.request("formatting", { options: {} })),
      ".inputs a b\n\n.outputs y # out\n.names a b y\n11 1\n",
    );
  });

  it("fix a misspelt net and remove dead gates", async () => {
    const misspelt = open("m.blif", ".inputs carry\n.outputs y\n.names cary y\n0 1\n");
    assert.equal(
      textAfter(misspelt, (await actionsAt(misspelt, "cary"))[0]),
      misspelt.text.replace("cary", "carry"),
    );
    const dead = open(
      "m.v",
      "module m (input a, output y);\n  wire p = ~a;\n  not (q, p);\n  assign y = a;\nendmodule",
    );
    assert.equal(
      textAfter(dead, (await actionsAt(dead, "q,"))[0]),
      "module m (input a, output y);\n  assign y = a;\nendmodule",
    );
  });

  it("tie or bypass a gate within the bound in the action's title", async () => {
    const document = open("a.blif", adderBlif(4));
    await document.status();
    const actions = await actionsAt(document, "c1 c2", 3);
    assert.deepEqual(
      actions.slice(0, 3).map(({ title }) => title),
      ["Tie c2 to 0 (error ≤ 4)", "Tie c2 to 1 (error ≤ 4)", "Bypass c2 with a[1] (error ≤ 4)"],
    );
    for (const action of actions) {
      const file = scratch({ "a.blif": document.text, "b.blif": textAfter(document, action) });
      assert.equal(
        inexactJson("compare", file("a.blif"), file("b.blif")).error.wce.value,
        "4",
        action.title,
      );
    }
  });

  it("follow a sibling file that appears", async () => {
    const file = scratch();
    const document = server.open(file("top.v"), VERILOG);
    assert.deepEqual(
      (await document.diagnostics()).map(({ code }) => code),
      ["unknown-cell"],
    );
    fs.writeFileSync(file("inv.v"), INVERTER);
    await server.connection.sendNotification("workspace/didChangeWatchedFiles", {
      changes: [{ uri: pathToFileURL(file("inv.v")).href, type: 1 }],
    });
    assert.equal((await document.status()).cost.gates, 2);
  });

  it("stay silent on RTL until a command needs its gates", async () => {
    const document = open(
      "m.v",
      "module m (input [1:0] a, b, output [2:0] y);\n  assign y = a + b;\nendmodule",
    );
    assert.deepEqual(
      [
        await document.diagnostics(),
        await document.hover("y = "),
        await document.request("documentSymbol"),
      ],
      [[], undefined, []],
    );
    const gates = await server.connection.sendRequest("inexact/gates", { uri: document.uri });
    assert.deepEqual(netlistOf(gates).outputNames, ["y[0]", "y[1]", "y[2]"]);
    assert.deepEqual(await document.edit("a + b", "a + b +"), []);
    await assert.rejects(
      server.connection.sendRequest("inexact/gates", { uri: document.uri }),
      /m.v:2:\d+ Expected expression/,
    );
    assert.deepEqual(
      (await document.diagnostics()).map(({ code, range }) => [code, range.start.line]),
      [["elaboration", 1]],
    );
  });

  it("read nothing outside an untrusted workspace", async () => {
    const file = scratch({ "outside.blif": ".model inv\n.end", "work/.keep": "" });
    const workspaceFolders = [{ name: "work", uri: pathToFileURL(file("work")).href }];
    const wary = await startServer({
      initializationOptions: { isTrusted: false },
      workspaceFolders,
    });
    const [fault] = await wary
      .open(file("work/m.blif"), ".search ../outside.blif\n.model m")
      .diagnostics();
    await wary.stop();
    assert.match(fault.message, /outside the workspace, which is not trusted/);
  });
});
