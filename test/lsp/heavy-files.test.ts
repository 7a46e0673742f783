import assert from "node:assert/strict";
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { Overrun, withinTime } from "../../server/src/lsp/time-limit";
import { adderBlif } from "../support/circuits";
import { EVERYTHING, startServer } from "../support/lsp";
import { scratch, until } from "../support/tools";

/** A few lines that flatten to 2^depth inverters. */
function doubling(depth) {
  const level = (at) =>
    `module m${at + 1} (input a, output y); wire t; m${at} u (a, t), v (t, y); endmodule\n`;
  const levels = Array.from({ length: depth }, (_, at) => level(at));
  return `module m0 (input a, output y); not (y, a); endmodule\n${levels.join("")}`;
}

describe("the time limit on the server's thread", () => {
  it("stops a function that never returns, and passes on other results and errors", () => {
    const endless = () => {
      for (;;);
    };
    assert.throws(() => withinTime(5, endless), Overrun);
    assert.deepEqual(
      withinTime(1e6, () => [1]),
      [1],
    );
    assert.throws(() => withinTime(1e6, () => JSON.parse("{")), SyntaxError);
  });
});

describe("a file that is too heavy for the server's thread", () => {
  let server;
  const start = async (limits) =>
    (server = await startServer({ initializationOptions: { limits } }));
  afterEach(() => server.stop());

  it("keeps its features, its commands and its news of other files", async () => {
    await start({ briefMs: 0 });
    const at = scratch({ "exact.blif": adderBlif(3) });
    const head = "# inexact: reference exact.blif\n# inexact: budget wce=0\n";
    const document = server.open(at("adder.blif"), head + adderBlif(3));
    const lens = async () => (await document.request("codeLens"))[0].command.title;
    assert.equal((await document.status()).cost.gates, 9);
    assert.equal((await document.request("inlayHint", { range: EVERYTHING })).at(-1).label, "±8");
    await until(async () => /Within budget/.test(await lens()), "the budget to hold");

    fs.writeFileSync(at("exact.blif"), adderBlif(3, [1]));
    await server.connection.sendNotification("workspace/didChangeWatchedFiles", {
      changes: [{ uri: pathToFileURL(at("exact.blif")).href, type: 2 }],
    });
    await until(async () => /Over budget/.test(await lens()), "the budget to break");

    const describe = () => server.connection.sendRequest("inexact/describe", { uri: document.uri });
    assert.equal((await describe()).range, "15");
    assert.equal((await document.edit("p1 c1", "p1 c11"))[0].code, "undriven-net");
    await assert.rejects(describe(), /'c11' has no driver/);
  });

  it("gets an outline of bounded size, since a long answer would hold up the others", async () => {
    await start({ briefMs: 1e6 });
    const model = (_, at) => `.model m${at}\n.inputs a b c d\n.end\n`;
    const document = server.open(
      scratch()("many.blif"),
      Array.from({ length: 5100 }, model).join(""),
    );
    assert.equal((await document.request("documentSymbol")).length, 5000);
  });

  it("says so if it runs out of memory, spares the others, and comes back when edited", async () => {
    await start({ briefMs: 100, megabytes: 48 });
    const text = doubling(20);
    const heavy = server.open(scratch()("heavy.v"), text);
    const [off] = await heavy.diagnostics();
    assert.deepEqual([off.code, off.severity], ["limit-exceeded", 2]);
    assert.match(off.message, /live features are off .* more than 48 MB of memory/);
    assert.equal(await heavy.request("documentSymbol"), null);
    assert.match(await server.open(scratch()("a.blif"), adderBlif(3)).hover("p2"), /XOR/);
    assert.deepEqual(await heavy.edit(text, doubling(2)), []);
    assert.equal((await heavy.request("documentSymbol")).length, 3);
  });

  it("says so if it runs out of time, and still takes a command", async () => {
    await start({ briefMs: 0, longMs: 1 });
    const document = server.open(scratch()("slow.v"), doubling(15));
    assert.match((await document.status("failed")).detail, /reading it takes more than 0.001 s/);
    const { uri } = document;
    assert.equal((await server.connection.sendRequest("inexact/describe", { uri })).range, "1");
  });
});
