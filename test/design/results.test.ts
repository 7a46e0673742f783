import assert from "node:assert/strict";
import fs from "node:fs";
import * as api from "../../server/src/api";
import { soundCircuit } from "../../server/src/load/read";
import * as service from "../../server/src/service";
import { adderBlif } from "../support/circuits";
import { scratch } from "../support/tools";
import { adder, gate, readAt, tableOf } from "./support";

const SEARCH = { method: "prune", effort: 1, jobs: 1 };
const SPLIT = adder("top", "carry u (a[0], b[0], c);");
const textAt = (file) => fs.readFileSync(file, "utf8");

/** Approximates a file into another, and checks that one with no flags. */
async function checked(file, output, reading = {}, limits = { wce: 1 }) {
  const { outcome, circuit } = await api.approximate(await api.read(file, reading), {
    ...SEARCH,
    ...limits,
    record: true,
    output,
  });
  assert.equal(outcome, "smaller");
  const { diagnostics, budgets } = await api.check([output]);
  assert.deepEqual(
    [diagnostics.filter(({ severity }) => severity === "error"), budgets[0].verdict],
    [[], "holds"],
  );
  return { error: budgets[0].error, text: textAt(output), circuit };
}

describe("a result is read the same way without flags, with its", () => {
  it("top, in the reference too", async () => {
    const at = scratch({ "two.v": gate("other", "a ^ b") + adder("sum") });
    const { error } = await checked(at("two.v"), at("small.v"), { top: "sum" });
    assert.equal(error.wce.value, "1");
  });

  it("macros and parameters", async () => {
    const text = adder("top", "assign c = `ifdef BOTH a[0] & b[0] & ON `else 1'b0 `endif;").replace(
      "top",
      "top #(parameter ON = 1'b0)",
    );
    const at = scratch({ "top.v": text });
    const { error } = await checked(at("top.v"), at("small.v"), {
      define: "BOTH",
      parameter: "ON=1'b1",
    });
    assert.equal(error.wce.value, "1");
  });

  it("siblings and includes, from another folder that has others of their names", async () => {
    const at = scratch({
      "rtl/top.v": `// Our licence\n\`include "kind.vh"\n${SPLIT}`,
      "rtl/kind.vh": "`define OP &\n",
      "rtl/carry.v": gate("carry", "a `OP b"),
      "out/.keep": "",
      "near/carry.v": gate("carry", "a | b"),
    });
    const { text } = await checked(at("rtl/top.v"), at("out/small.v"));
    assert.match(text, /^\/\/ inexact: include \.\.\/rtl$[^]*Our licence[^]*carry u /m);
    await checked(at("rtl/top.v"), at("near/small.v"));
    assert.deepEqual(tableOf(readAt(at("near/small.v"))), tableOf(readAt(at("out/small.v"))));
  });

  it("file list, which names the source", async () => {
    const at = scratch({
      "top.v": `\`ifndef TOP\n\`define TOP\n${SPLIT}\`endif\n`,
      "lib/.hidden/c.v": gate("carry", "a & b"),
      "all.f": "lib/.hidden/c.v\ntop.v\n",
    });
    const { text } = await checked(at("top.v"), at("small.v"), { files: at("all.f") });
    assert.match(text, /^\/\/ inexact: source lib\/\.hidden\/c\.v$/m);
  });

  it("library", async () => {
    const pins = "PIN * UNKNOWN 1 999 1 0 1 0";
    const at = scratch({
      "c.genlib": `GATE low 0 Y=CONST0;\nGATE flip 1 Y=!A; ${pins}\nGATE both 2 Y=A*B; ${pins}\nGATE odd 4 Y=A*!B+!A*B; ${pins}\n`,
      "a.blif":
        ".model a\n.inputs p q\n.outputs s0 s1\n.gate odd A=p B=q Y=s0\n.gate both A=p B=q Y=s1\n",
      "out/.keep": "",
    });
    const { text } = await checked(at("a.blif"), at("out/small.blif"), { library: at("c.genlib") });
    assert.match(text, /^# inexact: library \.\.\/c\.genlib$/m);
  });

  it("trace, unless a flag gives probabilities", async () => {
    const at = scratch({ "top.v": adder("top"), "in.csv": "a,b\n0,0\n1,0\n0,1\n1,1\n" });
    const { circuit } = await checked(
      at("top.v"),
      at("small.v"),
      {},
      { med: 0.25, method: "anneal", trace: at("in.csv") },
    );
    assert.match(circuit.text, /^\/\/ inexact: trace in\.csv$/m);
    const uniform = await api.check([at("small.v")], { probability: "*=0.5" });
    assert.equal(uniform.budgets[0].verdict, "broken");
  });

  it("reference, whatever its name", async () => {
    const at = scratch({ "sum #1, = .blif": adderBlif(2) });
    const { text } = await checked(at("sum #1, = .blif"), at("small.blif"));
    assert.match(text, /^# inexact: reference "sum #1, = \.blif"$/m);
  });
});

describe("a result", () => {
  it("refuses a reference that no comment can name, before it searches", async function () {
    if (process.platform === "win32") this.skip();
    const at = scratch({ "a\nb.blif": adderBlif(2) });
    const options = { wce: 1, seconds: 9999, record: true, output: at("small.blif") };
    await assert.rejects(
      api.approximate(await api.read(at("a\nb.blif")), options),
      /cannot hold a line break/,
    );
  });

  it("says that it is approximate, in another format too, and a second run warns", async () => {
    const at = scratch({ "top.v": adder("top") });
    await api.approximate(await api.read(at("top.v")), {
      ...SEARCH,
      wce: 1,
      output: at("small.blif"),
    });
    const warnings = [];
    const caller = { onWarning: (message) => warnings.push(message) };
    await service.approximate(
      await service.open(at("small.blif"), {}, caller),
      { ...SEARCH, wce: 1 },
      caller,
    );
    assert.match(warnings.join(), /approximate already, so the new error adds to the old/);
  });

  it("with a wrong kept output is not said to be over a limit that it keeps", async () => {
    const text = (flag) =>
      `module t (input [1:0] a, output [1:0] y, output ok); assign {y, ok} = {a, ${flag}}; endmodule`;
    const at = scratch({ "exact.v": text("a[0]"), "wrong.v": text("a[1]") });
    const { notes } = await service.check(
      [at("wrong.v")],
      { reference: at("exact.v"), budget: "wce=0" },
      {},
    );
    assert.match(notes[0], /: A kept output is wrong$/);
  });
});

describe("an output never replaces", () => {
  const files = {
    "top.v": `\`include "kind.vh"\n${SPLIT}`,
    "kind.vh": "\n",
    "carry.v": gate("carry", "a & b"),
    "in.csv": "a,b\n0,0\n",
    "small.v": `// inexact: reference top.v\n${adder("small")}`,
  };
  const assertKept = (at) =>
    Object.entries(files).forEach(([name, text]) => assert.equal(textAt(at(name)), text));

  it("a sibling, an include or a trace, unless it is forced", async () => {
    const at = scratch(files);
    const circuit = await api.read(at("top.v"));
    await assert.rejects(api.convert(circuit, { output: at("carry.v") }), /input file.*force/);
    await assert.rejects(api.write(circuit, at("carry.v")), /input file.*force/);
    for (const name of ["kind.vh", "in.csv"])
      await assert.rejects(
        api.approximate(circuit, { ...SEARCH, med: 1, trace: at("in.csv"), output: at(name) }),
        /input file.*force/,
      );
    assertKept(at);
    await api.write(circuit, at("carry.v"), { force: true });
    assert.deepEqual(tableOf(readAt(at("carry.v"))), tableOf(readAt(at("small.v"))));
  });

  it("a reference or a file of it, even if it is forced", async () => {
    const at = scratch(files);
    const circuit = await api.read(at("small.v"));
    await assert.rejects(
      api.convert(circuit, { output: at("top.v"), force: true }),
      /is the reference/,
    );
    await assert.rejects(
      api.convert(circuit, { output: at("carry.v"), force: true }),
      /is part of the reference/,
    );
    assertKept(at);
  });
});

describe("a copy for a reference", () => {
  it("is the text itself, under a name that no flow takes for Verilog", async () => {
    const at = scratch({ "top.v": adder("top") });
    assert.deepEqual(service.referenceCopy(await service.open(at("top.v"), {}, {})), {
      name: "top.v.exact",
      text: adder("top"),
    });
  });

  it("holds the whole design, which later edits do not reach", async () => {
    const at = scratch({ "top.v": SPLIT, "carry.v": gate("carry", "a & b") });
    const before = tableOf(readAt(at("top.v")));
    const { name, text } = service.referenceCopy(await service.open(at("top.v"), {}, {}));
    fs.writeFileSync(at(name), text);
    fs.writeFileSync(at("carry.v"), gate("carry", "a"));
    assert.deepEqual(tableOf(readAt(at(name))), before);
    assert.equal(soundCircuit(readAt(at(name))).format, "verilog");
    assert.match(text, /^\/\/ \| {3}carry u \(/m);
  });
});

describe("nothing is written if, during the search, there is a change to", () => {
  for (const [what, edited, output] of [
    ["a sibling", "carry.v", "small.v"],
    ["the file to be replaced", "top.v", "top.v"],
  ]) {
    it(what, async () => {
      const at = scratch({ "top.v": SPLIT, "carry.v": gate("carry", "a & b") });
      const running = api.approximate(await api.read(at("top.v")), {
        ...SEARCH,
        wce: 1,
        output: at(output),
        force: true,
      });
      fs.appendFileSync(at(edited), "// Edited\n");
      await assert.rejects(running, /has changed since the design was read/);
      assert.deepEqual(
        [fs.readdirSync(at()), /Edited/.test(textAt(at(edited)))],
        [["carry.v", "top.v"], true],
      );
    });
  }
});
