import assert from "node:assert/strict";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { adderBlif } from "../support/circuits";
import { EVERYTHING, startServer } from "../support/lsp";
import { scratch, until } from "../support/tools";

let server;
const stopAfterEach = () => afterEach(() => server.stop());

describe("the language server's settings", () => {
  stopAfterEach();
  const heaviestBecomes = (document, label) =>
    until(async () => {
      const hints = await document.request("inlayHint", { range: EVERYTHING });
      return hints.at(-1)?.label === label;
    }, `the weight ${label}`);
  const announce = (settings) =>
    server.connection.sendNotification("workspace/didChangeConfiguration", { settings });

  it("are asked for at the start, and again when the client says that they changed", async () => {
    let metric = "hamming";
    const answer = ({ items }) =>
      items.map(({ section }) => (section === "inexact" ? { weights: { metric } } : null));
    server = await startServer(
      { capabilities: { workspace: { configuration: true } } },
      {},
      { "workspace/configuration": answer },
    );
    const document = server.open(scratch()("adder.blif"), adderBlif(3));
    await heaviestBecomes(document, "±1");
    metric = "arithmetic";
    await announce(null);
    await heaviestBecomes(document, "±8");
  });

  it("stay as they are when a notification does not hold them", async () => {
    server = await startServer();
    const document = server.open(scratch()("adder.blif"), adderBlif(3));
    await heaviestBecomes(document, "±8");
    await announce({ inexact: { weights: { show: false } } });
    for (const settings of [null, {}, { python: {} }]) {
      await announce(settings);
      assert.deepEqual(await document.request("inlayHint", { range: EVERYTHING }), []);
    }
  });
});

describe("the language server's file watchers", () => {
  stopAfterEach();

  for (const relativePatternSupport of [true, false]) {
    const kind = relativePatternSupport ? "relative" : "plain";
    it(`cover each kind of file, and a folder that is used, by ${kind} patterns`, async () => {
      const watchers = new Map();
      const didChangeWatchedFiles = { dynamicRegistration: true, relativePatternSupport };
      server = await startServer(
        { capabilities: { workspace: { didChangeWatchedFiles } } },
        {},
        {
          "client/registerCapability": ({ registrations: [{ id, registerOptions }] }) =>
            void watchers.set(id, registerOptions.watchers[0].globPattern),
          "client/unregisterCapability": ({ unregisterations: [{ id }] }) =>
            void watchers.delete(id),
        },
      );
      const at = scratch({ "far/body.inc": "assign y = ~a;\n" });
      const text = 'module m (input a, output y);\n`include "../far/body.inc"\nendmodule\n';
      const document = server.open(at("work/m.v"), text);
      await until(() => watchers.size === 2, "the watchers");
      const [kinds, folder] = watchers.values();
      for (const ending of ["vg", "svh", "vh", "f", "lib.gz", "hex", "mem"])
        assert.ok(kinds.split(/[{,}]/).includes(ending), ending);
      assert.deepEqual(
        folder,
        relativePatternSupport
          ? { baseUri: pathToFileURL(at("far")).href, pattern: "*" }
          : `${at("far").replaceAll(path.sep, "/")}/*`,
      );
      await document.close();
      await until(() => watchers.size === 1, "the folder's watcher to go");
    });
  }
});
