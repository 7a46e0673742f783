import assert from "node:assert/strict";
import fs from "node:fs";
import { DELIVER, SAVE } from "../../common/protocol/files";
import { startServer } from "../support/lsp";
import { scratch } from "../support/tools";

describe("the requests that put a result in its place", () => {
  let server;
  before(async () => (server = await startServer()));
  after(() => server.stop());

  const uri = "untitled:adder";
  const text = "# inexact: budget wce=1\n.model adder\n.end\n";
  const proposal = { uri, languageId: "blif", original: text, text };

  it("deliver a text as it is, if no budget is to be stated", async () => {
    assert.equal(await server.connection.sendRequest(DELIVER, proposal), text);
  });

  it("state a budget in place of the earlier one", async () => {
    const budget = { reference: "adder.exact.blif", directives: ["inexact: budget wce=3"] };
    assert.equal(
      await server.connection.sendRequest(DELIVER, { ...proposal, budget }),
      "# inexact: reference adder.exact.blif\n# inexact: budget wce=3\n.model adder\n.end\n",
    );
  });

  it("save any bytes, and name a file that cannot be written", async () => {
    const folder = scratch({ "old.pdf": "old" });
    const bytes = Buffer.from([0, 255, 10, 13, 128]);
    const save = (path) =>
      server.connection.sendRequest(SAVE, { path, base64: bytes.toString("base64") });
    await save(folder("old.pdf"));
    assert.deepEqual(fs.readFileSync(folder("old.pdf")), bytes);
    await assert.rejects(save(folder("absent/new.pdf")), /Cannot write .*new\.pdf/);
  });
});
