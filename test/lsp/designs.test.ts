import assert from "node:assert/strict";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { URI } from "vscode-uri";
import { startServer } from "../support/lsp";
import { ADDER, BROKEN_SLICE, SLICE, TWO_TOPS } from "../support/slices";
import { scratch, until } from "../support/tools";

let server;
const ask = (name, params) => server.connection.sendRequest(`inexact/${name}`, params);
const rangeOf = async ({ uri }) => (await ask("describe", { uri })).range;
const codesOf = async (document) => (await document.diagnostics()).map(({ code }) => code);
const uriOf = (file) => pathToFileURL(file).href;

describe("a design in the editor's workspace", () => {
  const at = scratch({
    "first/inc/width.vh": "`define TOP 2\n",
    "first/deep/down/counter.v":
      "module counter (input [1:0] a, output reg [1:0] y);\n  always @* y = a + 1;\nendmodule\n",
    "second/inc/width.vh": "`define TOP 3\n",
  });
  let [design, picked, questions] = [{}, null, 0];

  before(async () => {
    server = await startServer(
      {
        capabilities: { workspace: { configuration: true } },
        initializationOptions: { asksTop: true },
        workspaceFolders: ["first", "second"].map((name) => ({ name, uri: uriOf(at(name)) })),
      },
      {},
      {
        "workspace/configuration": ({ items }) =>
          items.map(({ scopeUri }) => (scopeUri ? { design } : {})),
        "inexact/askTop": ({ tops }) => (questions++, tops.find((top) => top === picked) ?? null),
      },
    );
  });
  after(() => server.stop());

  async function configure(settings) {
    design = settings;
    await server.connection.sendNotification("workspace/didChangeConfiguration", {
      settings: null,
    });
  }

  it("is read by the settings, whose paths count from its own folder", async () => {
    await configure({ includeFolders: ["inc"] });
    const text =
      '`include "width.vh"\nmodule m (input [`TOP:0] a, output [`TOP:0] y);\n  assign y = ~a;\nendmodule\n';
    const documents = ["first", "second"].map((name) => server.open(at(`${name}/rtl/m.v`), text));
    assert.deepEqual(await Promise.all(documents.map(rangeOf)), ["7", "15"]);
    await Promise.all(documents.map((document) => document.close()));
  });

  it("follows a change of the settings, which makes a result stale, and records them", async () => {
    await configure({ parameters: ["W=3", "ABSENT=1"] });
    const text =
      "module p #(parameter W = 2) (input [W-1:0] a, b, output [W-1:0] y);\n  assign y = a ^ b;\nendmodule\n";
    const document = server.open(at("first/p.v"), text);
    assert.equal(await rangeOf(document), "7");
    const { uri } = document;
    const search = { method: "prune", effort: 1, jobs: 1 };
    const result = await ask("approximate", { uri, version: 1, budget: "1", search, run: 0 });
    const origin = { ...result, uri, languageId: "verilog", original: text };
    const applied = await ask("deliver", origin);
    await configure({});
    assert.equal(await rangeOf(document), "3");
    assert.match(await ask("stale", origin), /settings under inexact\.design have changed/);
    await document.edit(text, applied);
    assert.equal(await rangeOf(document), "7");
  });

  it("finds a behavioural module anywhere in the workspace", async () => {
    const text = "module w (input [1:0] a, output [1:0] y);\n  counter u (a, y);\nendmodule\n";
    const document = server.open(at("second/wrapper.v"), text);
    assert.deepEqual(await codesOf(document), []);
    await document.status("behavioural");
  });

  it("shows no error for an open top, asks once, and offers to write the answer down", async () => {
    const document = server.open(at("first/two.v"), TWO_TOPS);
    const [warning] = await document.diagnostics();
    assert.deepEqual([warning.code, warning.severity], ["ambiguous-top", 2]);
    assert.doesNotMatch(warning.message, /--top/);
    await document.status();
    await assert.rejects(rangeOf(document), { code: -32800 });
    picked = "other";
    assert.deepEqual([await rangeOf(document), await rangeOf(document), questions], ["3", "3", 2]);
    const [note] = await document.diagnostics();
    assert.match(note.message, /^'other' is the top until/);
    const fixes = await document.request("codeAction", { range: note.range, context: {} });
    assert.deepEqual(
      fixes.map(({ edit }) => edit.documentChanges[0].edits[0].newText),
      ["// inexact: top one\n", "// inexact: top other\n"],
    );
    assert.deepEqual(await document.edit("module one", "// inexact: top one\nmodule one"), []);
    assert.equal(await rangeOf(document), "1");
  });

  it("completes, explains and follows the directives of behavioural Verilog", async () => {
    const text = `// inexact: source deep/down/counter.v
// inexact: parameter W=1
// inexact: define FAST
module b #(parameter integer WIDE = 1, parameter W = 2) (input a, output reg y);
\`ifdef FASTER
\`endif
  always @* y = a;
endmodule
`;
    const document = server.open(at("first/b.v"), text);
    const offered = async (needle, shift) => {
      const list = await document.request("completion", { position: document.at(needle, shift) });
      return list.items.map(({ label }) => label);
    };
    assert.deepEqual(await offered("W=1", 1), ["WIDE", "W"]);
    assert.deepEqual(await offered("FAST", 4), ["FASTER"]);
    assert.match(await document.hover("define", 2), /inexact: define.*Defines a Verilog macro/s);
    const [file] = await document.request("definition", { position: document.at("down") });
    assert.equal(file.uri, uriOf(at("first/deep/down/counter.v")));
  });
});

describe("a document that is not on the disk", () => {
  const HEAD = "// inexact: reference gold.v\n// inexact: budget wce=0\n";
  /** The disk has the same paths, with a reference that the document would keep. */
  const at = scratch({ "gold.v": ADDER + SLICE, "slice.v": SLICE });
  const remote = (name) => URI.file(at(name)).with({ scheme: "mem", authority: "host" }).toString();
  const verdictOf = (document, wanted) =>
    until(async () => {
      const { title } = (await document.request("codeLens"))[0].command;
      return wanted.test(title) && title;
    }, "a verdict");
  afterEach(() => server.stop());

  it("reads only open documents of its own file system, and says so", async () => {
    server = await startServer();
    server.open(at("gold.v"), ADDER + SLICE);
    const document = server.open(remote("top.v"), HEAD + ADDER + SLICE);
    assert.match(await verdictOf(document, /^[✓✗]/), /The reference cannot be used/);
    assert.match((await document.diagnostics())[0].message, /not on this computer's disk/);
    const [place] = await document.request("definition", { position: document.at("gold") });
    assert.equal(place.uri, remote("gold.v"));
    server.open(remote("gold.v"), ADDER + BROKEN_SLICE);
    await verdictOf(document, /Over budget/);
  });

  it("reads its neighbours through the client, and again when they change", async () => {
    const files = { "slice.v": SLICE, "gold.v": ADDER + BROKEN_SLICE };
    const readFile = ({ uri }) => {
      if (uri === remote("")) return { files: Object.keys(files) };
      const text = files[path.posix.basename(uri)];
      return text ? { base64: Buffer.from(text).toString("base64") } : null;
    };
    server = await startServer(
      { initializationOptions: { readsFiles: true } },
      {},
      { "inexact/readFile": readFile },
    );
    const document = server.open(remote("top.v"), HEAD + ADDER);
    assert.match(await verdictOf(document, /^[✓✗]/), /Over budget/);
    files["slice.v"] = BROKEN_SLICE;
    await server.connection.sendNotification("workspace/didChangeWatchedFiles", {
      changes: [{ uri: remote("slice.v"), type: 2 }],
    });
    await verdictOf(document, /Within budget/);
  });

  it("names a file by its whole path if it is untitled, and never by a relative one", async () => {
    server = await startServer();
    const open = (name, reference) =>
      server.open(`untitled:${name}`, HEAD.replace("gold.v", reference) + ADDER + SLICE, "verilog");
    assert.match(await verdictOf(open("whole", at("gold.v")), /^[✓✗]/), /Within budget/);
    const relative = open("relative", path.relative(process.cwd(), at("gold.v")));
    assert.match(await verdictOf(relative, /^[✓✗]/), /The reference cannot be used/);
  });
});
