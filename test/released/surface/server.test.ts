// What an editor other than VS Code relies on. The `inexact/…` requests are the extension's own.
import assert from "node:assert/strict";
import { EVERYTHING, startServer } from "../../support/lsp";
import { until } from "../../support/tools";
import { folder } from "../folder";

const BLIF = `.model m
.inputs a b
.outputs y[0] y[1]
.names a y[0]
0 1
.names a b y[1]
11 1
.end
`;
const VERILOG = `module m (input a, b, output [1:0] y);
  assign y[0] = ~a;
  assign y[1] = a & b;
endmodule
`;

describe("the released language server", () => {
  let server, here;
  before(async () => (server = await startServer()));
  beforeEach(() => (here = folder()));
  after(() => server.stop());

  const hintsOf = async (document) =>
    (await document.request("inlayHint", { range: EVERYTHING })).map(({ label }) => label).join();
  const hintsBecome = (document, labels) =>
    until(async () => (await hintsOf(document)) === labels, `the hints ${labels}`);

  for (const [languageId, name, text] of [
    ["blif", "m.txt", BLIF],
    ["verilog", "m.txt", VERILOG],
    ["systemverilog", "m.txt", VERILOG],
    ["text", "m.blif", BLIF],
    ["text", "m.v", VERILOG],
  ]) {
    it(`reads ${name} under the language id ${languageId}`, async () => {
      const document = server.open(here.at(name), text, languageId);
      assert.deepEqual(await document.diagnostics(), []);
      assert.equal((await document.request("documentSymbol"))[0].name, "m");
    });
  }

  it("answers each standard request that it answered", async () => {
    const document = server.open(here.at("m.blif"), BLIF.replace("a b y[1]", "a   b y[1]"));
    await hintsBecome(document, "±1,±2");
    const position = document.at("y[1]\n11");
    const input = document.at("a y[0]");
    const requests = {
      hover: { position },
      definition: { position: input },
      references: { position: input, context: { includeDeclaration: true } },
      documentHighlight: { position: input },
      prepareRename: { position: input },
      rename: { position: input, newName: "c" },
      completion: { position: input },
      documentSymbol: {},
      foldingRange: {},
      formatting: { options: { tabSize: 2, insertSpaces: true } },
      codeAction: { range: { start: position, end: position }, context: { diagnostics: [] } },
      "semanticTokens/full": {},
      "semanticTokens/range": { range: EVERYTHING },
    };
    const unanswered = [];
    for (const [method, params] of Object.entries(requests)) {
      if (Object.keys((await document.request(method, params)) ?? {}).length === 0)
        unanswered.push(method);
    }
    assert.deepEqual(unanswered, []);
  });

  it("puts the command inexact.compare on a budget", async () => {
    const document = server.open(here.at("rough4.v"), here.text("rough4.v"));
    const lens = await until(async () => (await document.request("codeLens"))?.[0], "a lens");
    assert.equal(lens.command.command, "inexact.compare");
  });

  it("weighs arithmetically by default, and takes settings nested at their dots", async () => {
    const document = server.open(here.at("m.blif"), BLIF);
    await hintsBecome(document, "±1,±2");
    await server.connection.sendNotification("workspace/didChangeConfiguration", {
      settings: { inexact: { weights: { metric: "hamming" } } },
    });
    await hintsBecome(document, "±1,±1");
    assert.equal(await hintsOf(document), "±1,±1");
  });
});
