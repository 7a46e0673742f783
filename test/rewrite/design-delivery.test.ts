import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { saveAll } from "../../server/src/formats/save";
import { applyEdits } from "../../server/src/formats/source";
import { loadNetlist } from "../../server/src/load/open";
import { rtlFileOf } from "../../server/src/load/rtl-file";
import { asFile, asFolder, editOf, inPlace } from "../../server/src/rewrite/design/deliver";
import { itWith, output, scratch } from "../support/tools";

const TOP = `// Our licence
\`include "width.vh"
module top #(parameter N = 1) (input clk, input [\`W-1:0] a, b, output reg [7:0] y);
  reg [7:0] rom[0:1];
  initial $readmemh("rom.hex", rom);
  wire [7:0] p;
  product u(a, b, p);
  always @(posedge clk) y <= p + rom[a[0]] * N;
endmodule
`;
const PART = `// inexact: top product
module product(input [3:0] a, b, output [7:0] p);
  assign p = a * b;
endmodule
`;

const project = (more = {}) =>
  scratch({
    "rtl/top.v": TOP,
    "rtl/lib.v": PART,
    "rtl/rom.hex": "01\n02\n",
    "rtl/inc/width.vh": "`define W 4\n",
    "out/.keep": "",
    ...more,
  });

const opened = (file, flags = {}) => rtlFileOf(loadNetlist(file), { flags });

/** A result in which each of these files has `from` replaced. */
function resultWith(changes, directives = []) {
  const files = changes.map(([file, from, text]) => {
    const old = loadNetlist(file).source.text;
    const edits = [{ start: old.indexOf(from), end: old.indexOf(from) + from.length, text }];
    return { path: file, text: applyEdits(old, edits), edits };
  });
  return { directives, design: { files } };
}

const inPart = (at) => resultWith([[at("rtl/lib.v"), "a * b", "a * {b[3:1], 1'b0}"]]);
const inputsAt = (file) => opened(file).inputs.map((input) => input.path);

describe("a whole design's result", () => {
  it("is the top's file alone if no other has changed, and finds the others from its new folder", () => {
    const at = project();
    const result = resultWith([[at("rtl/top.v"), "p +", "(p | 1) +"]], ["inexact: cycles 4"]);
    const edit = editOf(opened(at("rtl/top.v"), { parameter: ["N=3"] }), result, undefined);
    saveAll([asFile(edit, at("out/small.v"))]);
    const text = fs.readFileSync(at("out/small.v"), "utf8");
    assert.ok(text.startsWith(result.design.files[0].text));
    assert.match(text, /^\/\/ inexact: cycles 4\n\/\/ inexact: parameter N=3$/m);
    assert.match(text, /This circuit is approximate\.\n$/);
    const needed = ["rtl/inc/width.vh", "rtl/lib.v", "rtl/rom.hex"].map(at);
    assert.deepEqual(inputsAt(at("out/small.v")).sort(), needed);
  });

  it("holds every module if another file has changed, and is no second definition beside them", () => {
    const at = project();
    saveAll([asFile(editOf(opened(at("rtl/top.v")), inPart(at), undefined), at("rtl/small.v"))]);
    const text = fs.readFileSync(at("rtl/small.v"), "utf8");
    assert.match(text, /^\/\/ Our licence\n[^]*`define W 4[^]*a \* \{b\[3:1\]/);
    assert.doesNotMatch(text, /inexact: top product/);
    assert.deepEqual(inputsAt(at("rtl/small.v")), [at("rtl/rom.hex")]);
    assert.ok(inputsAt(at("rtl/top.v")).includes(at("rtl/lib.v")));
  });

  it("puts a package before its users in one file", () => {
    const at = scratch({
      "top.sv": "module top(input pkg::word a, output pkg::word y); assign y = a * a; endmodule\n",
      "pkg.sv": "package pkg; typedef logic [3:0] word; endpackage\n",
    });
    const edit = editOf(opened(at("top.sv")), { directives: [] }, undefined);
    assert.match(asFile(edit, at("one.sv"), true).bytes.toString(), /^package pkg[^]*module top/);
  });

  it("is refused where it would read another table", () => {
    const at = project({ "out/rom.hex": "ff\nff\n" });
    const edit = editOf(opened(at("rtl/top.v")), inPart(at), undefined);
    assert.throws(() => asFile(edit, at("out/small.v")), /would not be the same/);
  });

  it("is a copy of the design in a folder, in each file's encoding and line endings", () => {
    const part = Buffer.from(`// \xe9\n${PART}`.replaceAll("\n", "\r\n"), "latin1");
    const at = project({ "rtl/lib.v": part, "out/product.v": PART });
    saveAll(asFolder(editOf(opened(at("rtl/top.v")), inPart(at), undefined), at("out")));
    const copies = ["out/inc/width.vh", "out/lib.v", "out/rom.hex"].map(at);
    assert.deepEqual(inputsAt(at("out/top.v")).sort(), copies);
    const text = fs.readFileSync(at("out/lib.v"), "latin1");
    assert.match(text, /^\/\/ \xe9\r\n[^]*b\[3:1\][^]*approximate\.\r\n$/);
    assert.doesNotMatch(text, /[^\r]\n/);
  });

  itWith(["iverilog"], "compiles alone as one file", () => {
    const at = project();
    saveAll([asFile(editOf(opened(at("rtl/top.v")), inPart(at), undefined), at("out/small.v"))]);
    assert.equal(output("iverilog", ["-o", at("out/sim"), at("out/small.v")]), "");
  });

  it("is a few edits of each file in place", () => {
    const at = project();
    const result = { ...inPart(at), directives: ["inexact: budget wce=20"] };
    const budget = { directives: result.directives, reference: "top.v.exact" };
    const files = inPlace(editOf(opened(at("rtl/top.v")), result, budget), result);
    assert.deepEqual(
      files.map(({ path: file, edits }) => [path.basename(file), edits.length]),
      [
        ["top.v", 1],
        ["lib.v", 2],
      ],
    );
    for (const { path: file, text, edits } of files)
      assert.equal(applyEdits(fs.readFileSync(file, "utf8"), edits), text);
    assert.match(files[0].text, /budget wce=20\n\/\/ inexact: reference top\.v\.exact\n/);
  });

  it("is written wholly or not at all", () => {
    const at = scratch({ "a.v": "old", "b.v/.keep": "" });
    const files = ["a.v", "b.v"].map((name) => ({ path: at(name), bytes: Buffer.from("new") }));
    assert.throws(() => saveAll(files), /it is a folder/);
    assert.deepEqual(
      [fs.readdirSync(at()), fs.readFileSync(at("a.v"), "utf8")],
      [["a.v", "b.v"], "old"],
    );
  });
});
