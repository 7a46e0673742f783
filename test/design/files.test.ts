import assert from "node:assert/strict";
import fs from "node:fs";
import zlib from "node:zlib";
import * as api from "../../server/src/api";
import { changedInputs } from "../../server/src/formats/files";
import { netlistOf, truthOf } from "../support/circuits";
import { scratch } from "../support/tools";
import {
  AND,
  assertRefused,
  codesOf,
  FIRST,
  gate,
  NAND,
  OR,
  readAt,
  tableOf,
  user,
  XOR,
} from "./support";

const design = (files, flags, options) => readAt(scratch(files)("top.v"), flags, options);
const CHOICE = gate("part", "`ifdef WIDE a | b `else a & b `endif");
const cell = (name) =>
  `module top (input a, b, output y); ${name} u (.A1(a), .A2(b), .ZN(y)); endmodule\n`;
const model = (name, body) => `module ${name} (input A1, A2, output ZN); ${body} endmodule\n`;

describe("a macro", () => {
  it("reaches a sibling from the top file, a directive or a flag", () => {
    const top = user("top", "part");
    assert.deepEqual(tableOf(design({ "top.v": top, "part.v": CHOICE })), AND);
    for (const [head, flags] of [
      ["`define WIDE\n"],
      ["// inexact: define A=2 WIDE\n"],
      ["", { define: ["WIDE"] }],
    ])
      assert.deepEqual(tableOf(design({ "top.v": head + top, "part.v": CHOICE }, flags)), OR);
  });

  it("that a later file defines is pointed out", () => {
    const top = "`ifdef WIDE\n`endif\n" + user("top", "part");
    assert.deepEqual(codesOf(design({ "top.v": top, "part.v": `\`define WIDE\n${CHOICE}` })), [
      "file-order",
    ]);
  });

  it("means the same in RTL, where INEXACT is defined too", async () => {
    const at = scratch({
      "top.v": "`ifdef INEXACT\n`define WIDE\n`endif\n" + user("top", "part"),
      "part.v": CHOICE.replace("a | b", "a + b"),
    });
    assert.deepEqual(
      truthOf(netlistOf((await api.read(at("top.v"))).text)),
      truthOf(netlistOf(gate("x", "a ^ b"))),
    );
  });

  it("may have defaults, paste tokens and name an included file", () => {
    const top = `\`define FILE(name) \`"name.vh\`"
      \`include \`FILE(more)
      \`define JOIN(p, q = 2) n\`\`p \`OP n\`\`q // a remark
      module top (input n1, n2, output y); assign y = \`JOIN(1); endmodule\n`;
    assert.deepEqual(tableOf(design({ "top.v": top, "more.vh": "`define OP ^\n" })), XOR);
  });

  it("is no part of what translate_off hides", () => {
    for (const [off, on] of [
      ["// synopsys translate_off\n", "// synopsys translate_on\n"],
      ["/* synthesis translate_off */", "/* synthesis translate_on */"],
    ])
      assert.deepEqual(
        tableOf(design({ "top.v": gate("top", `a | b ${off} | 1'b1 \`NONE ${on}`) })),
        OR,
      );
  });
});

describe("a file list", () => {
  const files = {
    "rtl/top.v": '`include "ops.vh"\n' + user("top", "`PART"),
    "inc/ops.vh": "`define PART part\n",
    "lib/parts.v": CHOICE,
    "rtl/part.v": gate("part", "a ^ b"),
  };
  const listed = (list, more = {}, flags = {}) => {
    const at = scratch({ ...files, "sim/all.f": list, ...more });
    return readAt(at("rtl/top.v"), { files: [at("sim/all.f")], ...flags });
  };

  it("gives include folders, macros and files, which win over siblings", () => {
    assert.deepEqual(
      tableOf(
        listed("// ours\n+incdir+../inc +define+A=1+WIDE\r\n-sv ../lib/parts.v\n../rtl/top.v"),
      ),
      OR,
    );
  });

  it("may name another list, a variable, and paths from a folder above it", () => {
    process.env.PARTS_OF_TEST = "lib";
    assert.deepEqual(
      tableOf(listed("-f more.f", { "sim/more.f": "-I inc\n${PARTS_OF_TEST}/parts.v -f all.f" })),
      AND,
    );
  });

  it("has its faults shown at their place", () => {
    assertRefused(listed("+incdir+../inc\n  gone.v"), /all\.f:2:3 Cannot read/);
    assertRefused(
      listed("+incdir+../inc $NOT_SET_IN_TEST/a.v"),
      /variable NOT_SET_IN_TEST is not set/,
    );
    assertRefused(listed("+incdir+../inc -Ptop.W=2"), /not supported in a file list/);
  });
});

describe("a module", () => {
  it("of the user's wins over a known cell, whatever else its file holds", () => {
    const flop = "module flop (input c, d, output reg q); always @(posedge c) q <= d; endmodule\n";
    assert.deepEqual(
      tableOf(
        design({ "top.v": cell("AND2_X1"), "cells.v": model("AND2_X1", "assign ZN = A1;") + flop }),
      ),
      FIRST,
    );
    const rtl = "module AND2_X1 (input A1, A2, output reg ZN); always @* ZN = A1; endmodule";
    assert.ok(design({ "top.v": cell("AND2_X1"), "cells.v": rtl }).behavioural);
  });

  it("that is a stub gives way to a known cell, or to a definition", () => {
    assert.deepEqual(
      tableOf(
        design({ "top.v": cell("NAND2_X1"), "s.v": `(* blackbox *) ${model("NAND2_X1", "")}` }),
      ),
      NAND,
    );
    assert.deepEqual(tableOf(design({ "top.v": model("NAND2_X1", "") + cell("NAND2_X1") })), NAND);
    assert.deepEqual(
      tableOf(
        design({
          "top.v": cell("own"),
          "own.v": model("own", ""),
          "z.v": model("own", "assign ZN = A1;"),
        }),
      ),
      FIRST,
    );
  });

  it("that is a stub gives a cell the order of its pins", () => {
    assert.deepEqual(
      tableOf(design({ "top.v": user("top", "NAND2_X1"), "s.v": model("NAND2_X1", "") })),
      NAND,
    );
  });

  it("that only a simulator can run gives way to a known cell, with a notice", () => {
    const result = design({
      "top.v": cell("NAND2_X1"),
      "models.v": model("NAND2_X1", "both (ZN, A1, A2);"),
      "tables.v":
        "primitive both (y, a, b); output y; input a, b; table 1 1 : 0; 0 ? : 1; ? 0 : 1; endtable endprimitive",
    });
    assert.deepEqual([tableOf(result), codesOf(result)], [NAND, ["ignored"]]);
  });

  it("is refused if two files define it differently, but a kept reference is no definition", () => {
    const files = { "top.v": user("top", "part"), "x.v": gate("part", "a & b") };
    assertRefused(
      design({ ...files, "y.v": gate("part", "a") }),
      /defined differently in x\.v and y\.v/,
    );
    assert.deepEqual(tableOf(design({ ...files, "x.exact.v": gate("part", "a") })), AND);
    const inner = {
      "top.v": user("top", "mid") + gate("part", "a"),
      "mid.v": user("mid", "part") + gate("part", "b"),
    };
    assertRefused(design(inner), /defined differently in top\.v and mid\.v/);
  });

  it("in a sibling brings the library that it names", () => {
    const result = design({
      "top.v": user("top", "part"),
      "part.v": `// inexact: library c.genlib\n${cell("AND2_X1").replace("top", "part")}`,
      "c.genlib": "GATE AND2_X1 1 ZN=A1+A2; PIN * UNKNOWN 1 999 1 0 1 0\n",
    });
    assert.deepEqual(tableOf(result), OR);
  });

  it("from the list of another copy of the design is pointed out", () => {
    const at = scratch({
      "old/part.v": gate("part", "a"),
      "new/part.v": gate("part", "b"),
      "new/top.v": user("top", "part"),
    });
    const { diagnostics } = readAt(at("new/top.v"), { source: [at("old/part.v")] });
    assert.match(
      diagnostics[0].message,
      /taken from the listed .*old.part\.v, though .*new.part\.v defines it differently/,
    );
  });

  it("is found anywhere in the workspace, with a notice", () => {
    const at = scratch({ "a/top.v": user("top", "part"), "b/c/ours.v": gate("part", "a | b") });
    assertRefused(readAt(at("a/top.v")), /'part' is neither defined/);
    const result = readAt(at("a/top.v"), {}, { access: { folders: [at()] } });
    assert.deepEqual([tableOf(result), codesOf(result)], [OR, ["found-elsewhere"]]);
  });
});

describe("a reading", () => {
  it("knows the files that it used, and which of them changed", () => {
    const at = scratch({
      "top.v": '`include "a.vh"\n' + user("top", "part"),
      "a.vh": "\n",
      "part.v": CHOICE,
      "idle.v": gate("idle", "a"),
    });
    const { inputs } = readAt(at("top.v"));
    assert.deepEqual(
      inputs.map(({ path }) => path),
      [at("a.vh"), at("part.v")],
    );
    fs.writeFileSync(at("a.vh"), "\r\n");
    assert.deepEqual(changedInputs(inputs), []);
    assert.deepEqual(changedInputs(inputs, { open: { [at("part.v")]: "" } }), [at("part.v")]);
  });

  it("unpacks gzip, and says if it is damaged", () => {
    const packed = zlib.gzipSync(gate("top", "a ^ b"));
    const at = scratch({ "top.v.gz": packed, "cut.v.gz": packed.subarray(0, 30) });
    assert.deepEqual(tableOf(readAt(at("top.v.gz"))), XOR);
    assert.throws(() => readAt(at("cut.v.gz")), /damaged or incomplete gzip/);
  });

  it("names a format that it cannot read, once", () => {
    for (const [name, text, said] of [
      ["a.bench", "# c17\nINPUT(x)\nOUTPUT(y)\ny = NOT(x)\n", /BENCH.*read_bench/],
      ["a.txt", ".i 1\n.o 1\n0 1\n.e\n", /PLA.*read_pla/],
      ["a.json", '{ "creator": "Yosys" }', /JSON.*read_json/],
      ["a.edf", "(edif a (edifVersion 2 0 0))", /EDIF/],
      ["a.vhd", "-- ours\nlibrary IEEE;\n", /VHDL/],
    ]) {
      const { diagnostics } = readAt(scratch({ [name]: text })(name));
      assert.equal(diagnostics.length, 1, name);
      assert.match(diagnostics[0].message, said);
    }
  });
});
