import assert from "node:assert/strict";
import {
  CHECK_TARGET,
  CHECK_WIDTH,
  COST_PRESETS,
  READ_SEARCH_LIMITS,
} from "../../common/protocol/design";
import { startServer } from "../support/lsp";

describe("the requests behind the questions of a design", () => {
  let server;
  before(async () => (server = await startServer()));
  after(() => server.stop());
  const ask = (type, params) => server.connection.sendRequest(type, params);

  it("name the nearest width", async () => {
    await ask(CHECK_WIDTH, { text: "64", use: "clocked" });
    await assert.rejects(ask(CHECK_WIDTH, { text: "65", use: "clocked" }), /nearest is 64/);
    await assert.rejects(ask(CHECK_WIDTH, { text: "wide", use: "adder" }), /nearest is 1\./);
  });

  it("refuse a target below zero", async () => {
    await ask(CHECK_TARGET, { text: "1%", kind: "adder", width: 8 });
    await assert.rejects(
      ask(CHECK_TARGET, { text: "-1", kind: "adder", width: 8 }),
      /nearest is 0/,
    );
  });

  it("read the limits of a search", async () => {
    const read = (text) => ask(READ_SEARCH_LIMITS, { text, width: 8 });
    assert.deepEqual(await read("med = 8, chain=4"), { med: "8", chain: "4" });
    await assert.rejects(read("speed=1"), /is not a limit/);
  });

  it("list the presets of cell costs", async () => {
    const presets = await ask(COST_PRESETS, { kind: "adder" });
    assert.deepEqual(Object.keys(presets), ["paper", "transistors", "area"]);
  });
});
