import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { checkBudget } from "../../server/src/approximate/stated-budget";
import { formatBlif } from "../../server/src/formats/blif/formatter";
import { CATALOGUE } from "../../server/src/formats/diagnostics";
import { write } from "../../server/src/formats/formats";
import { loadDesign } from "../../server/src/load/datapath/load";
import { elaborate } from "../../server/src/load/elaborate";
import { decodeNetlist } from "../../server/src/load/open";
import { hasErrors, read } from "../../server/src/load/read";
import { costOf } from "../../server/src/netlist/cost/area";
import { Job } from "../../server/src/runtime/job";
import { adderBlif, netlistOf, truthOf } from "../support/circuits";
import { BLIF_SAMPLER, GENLIB, LIBERTY, VERILOG_SAMPLER } from "../support/samplers";
import { ROOT, scratch } from "../support/tools";

const codesOf = (text, file = "test") =>
  read({ path: file, text }).diagnostics.map(({ code }) => code);

describe("the catalogue of diagnostics", () => {
  const page = fs.readFileSync(path.join(ROOT, "docs/diagnostics.md"), "utf8");
  const rows = [...page.matchAll(/^\| `([\w-]+)` +\| (\w+) +\|.*\| `+ ?(.*?) ?`+ +\|$/gm)];

  it("is documented in full", () => {
    assert.deepEqual(
      Object.fromEntries(rows.map(([, code, severity]) => [code, severity])),
      CATALOGUE,
    );
  });

  for (const [, code, , example] of rows) {
    it(`gives ${code}, and only that, for its example`, async () => {
      const [text, name, other] = example.replaceAll("⏎", "\n").replace("␀", "\0").split(/[⟦⟧]/);
      const file = name ? scratch({ [name]: other })("example") : path.join(ROOT, "docs/example");
      const source = { path: file, text };
      const asNetlist = read(source);
      const result = asNetlist.behavioural ? elaborate(source, {}) : asNetlist;
      // Only a design that is read as words has its logic looked at.
      if (code === "doubtful-word") result.diagnostics.push(...loadDesign(source, {}).warnings);
      const job = new Job().until(Date.now() + 60_000);
      const budget = result.circuit && (await checkBudget(result.circuit, {}, 1, job));
      assert.deepEqual(
        [...result.diagnostics, ...(budget?.diagnostics ?? [])].map((one) => one.code),
        // Only an unused gate can read a dangling net.
        code === "dangling-net" ? [code, "unused-gate"] : [code],
      );
    });
  }
});

describe("limits", () => {
  const levels = (count, make) =>
    Array.from({ length: count }, (_, level) => make(level)).join("\n");

  it("refuse a small file that describes 2^60 gates", () => {
    const blif = levels(
      60,
      (n) =>
        `.model m${n}\n.inputs a\n.outputs y\n.subckt m${n + 1} a=a y=t\n.subckt m${n + 1} a=t y=y`,
    );
    assert.deepEqual(codesOf(`${blif}\n.model m60\n.inputs a\n.outputs y\n.names a y\n0 1`), [
      "limit-exceeded",
    ]);
    const verilog = levels(
      60,
      (n) => `module m${n} (input a, output y); m${n + 1} p (a, t), q (t, y); endmodule`,
    );
    assert.deepEqual(codesOf(`${verilog}\nmodule m60 (input a, output y); not (y, a); endmodule`), [
      "limit-exceeded",
    ]);
  });

  it("refuse instances whose parameters make every one of 2^60 different", () => {
    const verilog = levels(
      60,
      (n) =>
        `module m${n} #(parameter [63:0] P = 0); m${n + 1} #(P * 2) p (); m${n + 1} #(P * 2 + 1) q (); endmodule`,
    );
    assert.ok(
      codesOf(`${verilog}\nmodule m60 #(parameter P = 0); endmodule`).includes("limit-exceeded"),
    );
  });

  it("refuse deep nesting of instances, expressions and macros", () => {
    assert.ok(
      codesOf(levels(5000, (n) => `.model m${n}\n.subckt m${n + 1}`)).includes("limit-exceeded"),
    );
    for (const value of [
      `${"(".repeat(1e5)}a${")".repeat(1e5)}`,
      `${"~".repeat(1e5)}a`,
      `${"a ? ".repeat(1e4)}a${" : a".repeat(1e4)}`,
      `${"{9999{".repeat(4)}a${"}}".repeat(4)}`,
    ]) {
      assert.deepEqual(codesOf(`module m (input a, output y); assign y = ${value}; endmodule`), [
        "limit-exceeded",
      ]);
    }
    const macros = levels(28, (n) => `\`define M${n + 1} \`M${n} \`M${n}`);
    assert.deepEqual(codesOf(`\`define M0\n${macros}\nmodule m; \`M28 endmodule`), [
      "limit-exceeded",
    ]);
  });

  it("refuse files that include or search themselves", () => {
    const file = scratch({
      "a.v": '`include "a.v"\n',
      "a.blif": ".search b.blif\n.model a",
      "b.blif": ".search a.blif",
    });
    for (const name of ["a.v", "a.blif"])
      assert.deepEqual(codesOf(fs.readFileSync(file(name), "utf8"), file(name)), [
        "recursive-model",
      ]);
  });

  it("leave room for a chain of 100,000 gates and a run of 100,000 operands", () => {
    const chain = levels(1e5, (n) => `.names n${1e5 - n - 1} b n${1e5 - n}\n01 1\n10 1`);
    assert.equal(costOf(netlistOf(`.inputs n0 b\n.outputs n100000\n${chain}`)).depth, 1e5);
    assert.deepEqual(
      truthOf(
        netlistOf(`module m (input a, output y); assign y = ${"a ^ ".repeat(1e5)}a; endmodule`),
      ),
      ["0", "1"],
    );
  });
});

/** The text with a few pieces cut, doubled, swapped for others or garbled. */
function mutations(text) {
  const tokens = text.match(/\w+|\s+|[^]/g);
  const junk = fc.oneof(
    fc.constantFrom(...tokens),
    fc.constantFrom(
      ..."\\`'\"(){}[]#;:=*.\n".split(""),
      "(*",
      "/*",
      "99999999999",
      "-1",
      "__proto__",
      "constructor",
      "é",
    ),
  );
  return fc
    .array(
      fc.tuple(
        fc.nat(tokens.length - 1),
        fc.constantFrom(0, 1, 1, 2, 9, 1e4),
        fc.array(junk, { maxLength: 2 }),
      ),
      { minLength: 1, maxLength: 4 },
    )
    .map((edits) => {
      const copy = [...tokens];
      for (const [at, cut, inserted] of edits) copy.splice(at, cut, ...inserted);
      return copy.join("");
    });
}

describe("mutated input", () => {
  const runs = { numRuns: fc.readConfigureGlobal().numRuns * 20 };

  for (const [name, sample] of [
    ["m.blif", BLIF_SAMPLER],
    ["m.v", VERILOG_SAMPLER],
  ]) {
    it(`never crashes the reader of ${name}, and what it accepts can be written and read back`, () => {
      const file = scratch()(name);
      fc.assert(
        fc.property(mutations(sample), (text) => {
          const result = read({ path: file, text });
          for (const { start, end, source } of result.diagnostics)
            assert.ok(0 <= start && start <= end && end <= source.text.length);
          assert.ok(result.circuit || result.behavioural || hasErrors(result));
          if (!result.circuit || hasErrors(result)) return;
          const { netlist } = result.circuit;
          assert.equal(netlistOf(write(netlist, "blif").toString()).inputCount, netlist.inputCount);
        }),
        runs,
      );
    });
  }

  it("means the same after formatting, which is stable", () => {
    const summary = (text) => {
      const { diagnostics, circuit } = read({ path: "m.blif", text });
      return [diagnostics.map(({ code }) => code), circuit?.netlist.names, circuit?.netlist.table];
    };
    fc.assert(
      fc.property(mutations(BLIF_SAMPLER), (text) => {
        const formatted = formatBlif(text);
        assert.deepEqual(summary(formatted), summary(text));
        assert.equal(formatBlif(formatted), formatted);
      }),
      runs,
    );
  });

  it("never crashes the library readers", () => {
    const text = "# inexact: library cells\n.inputs a b\n.outputs y\n.gate nand A=a B=b Y=y";
    fc.assert(
      fc.property(fc.oneof(mutations(LIBERTY), mutations(GENLIB)), (library) => {
        const result = read(
          { path: "m.blif", text },
          { access: { open: { [path.resolve("cells")]: library } } },
        );
        assert.ok(hasErrors(result) || result.circuit.netlist.outputs.length === 1);
      }),
      runs,
    );
  });

  it("gives the AIGER reader a netlist or a plain error", () => {
    const samples = ["aig", "aag"].map((format) =>
      write(netlistOf(adderBlif(3)), format).toString("latin1"),
    );
    fc.assert(
      fc.property(fc.oneof(...samples.map(mutations)), (text) => {
        try {
          const result = read(decodeNetlist("m.aig", Buffer.from(text, "latin1")).source, {
            format: "blif",
          });
          assert.ok(result.circuit || hasErrors(result));
        } catch (error) {
          assert.equal(error.name, "InputError", error.stack);
        }
      }),
      runs,
    );
  });
});
