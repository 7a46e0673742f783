import assert from "node:assert/strict";
import { guardLines } from "../../server/src/formats/verilog/parameter-guard";
import { read } from "../../server/src/load/read";
import { regionOf } from "../../server/src/rewrite/region";
import { simplifyTask } from "../../server/src/rewrite/simplify";
import { Job } from "../../server/src/runtime/job";
import { circuitOf } from "../support/circuits";
import { complaintOf, tied } from "../support/rewrites";
import { itWith, run, scratch } from "../support/tools";

const unit = (parameters: string, body: string): string =>
  `module unit ${parameters && `#(${parameters})`} (input [1:0] a, output y, z);\n${body}\nendmodule\n`;
const parent = (values: string): string =>
  `module parent (input [1:0] a, output y, z); unit #(${values}) u (a, y, z); endmodule\n`;
const errorsOf = (text: string, flags = {}): string[] =>
  read({ path: "test", text }, { flags })
    .diagnostics.filter(({ severity }) => severity === "error")
    .map(({ message }) => message);

describe("the guard on a rewritten module's parameters", () => {
  const source = unit("parameter P = 1'b1", "assign y = a[0] ^ P;\nassign z = a[1] & y;");

  itWith(["iverilog", "yosys"], "stops Icarus and Yosys at another value only", () => {
    const text = tied(source, "y");
    const yosys = (values: string): string => {
      const file = scratch({ "m.v": text + parent(values) })("m.v");
      return run("yosys", ["-q", "-p", "hierarchy -check -top parent", file]).stderr;
    };
    assert.deepEqual([complaintOf(text + parent("1")), yosys("1")], ["", ""]);
    for (const said of [complaintOf(text + parent("0")), yosys("0")])
      assert.match(said, /holds_only_for_P_equal_to_1_b1/);
  });

  it("is read as a netlist, and an override that breaks it is an error", () => {
    const text = tied(source, "y");
    assert.deepEqual(errorsOf(text + parent(".P(1'b1)")), []);
    assert.deepEqual(errorsOf(text + parent(".P(1'b0)")), [
      "'unit' was rewritten for P = 1'b1, and does not hold for 1'b0. Start again from its original text.",
    ]);
  });

  it("is only a warning in a parent that is not the top", () => {
    const flags = { top: ["unit"] };
    const text = tied(source + parent("0"), "y", { flags });
    const { diagnostics } = read({ path: "test", text }, { flags });
    assert.deepEqual(
      diagnostics.map(({ code }) => code),
      ["changed-outside-top"],
    );
  });

  it("is all that is reported of logic that does not fit another width", () => {
    const guard = guardLines([{ name: "W", value: "2" }]).join("\n");
    const body = `wire [W-1:0] t;\nassign t[1:0] = a;\nassign y = &t, z = t[1];\n${guard}`;
    for (const width of ["1", "3"]) {
      const text = unit("parameter W = 2", body) + parent(width);
      assert.deepEqual(errorsOf(text, { top: ["unit"] }), []);
      assert.deepEqual(errorsOf(text), [
        `'unit' was rewritten for W = 2, and does not hold for ${width}. Start again from its original text.`,
      ]);
    }
  });

  it("is added once", () => {
    const twice = tied(tied(source, "z"), "y");
    assert.equal(twice.match(/endgenerate/g)?.length, 1);
  });

  it("covers widths and instances, but no parameter that only sets a delay", () => {
    const body = "wire [W-1:0] t = a;\nassign #D y = &t;\ninner #(M) u (a[0], z);";
    const inner =
      "module inner #(parameter N = 0) (input a, output y); assign y = a ^ N; endmodule";
    const text = tied(unit("parameter W = 2, D = 5, M = 1", body) + inner, "y");
    assert.deepEqual(text.match(/if \(.*\)/g), ["if (W !== 2)", "if (M !== 1)"]);
  });

  itWith(
    ["iverilog"],
    "stops the same number at another width where that changes the logic",
    () => {
      const text = tied(unit("parameter P = 1'b1", "assign {y, z} = a ^ {2{P}};"), "y");
      const stopped = ["1'b1", "1", "1'sb1"].map((value) => [
        complaintOf(text + parent(value)) !== "",
        errorsOf(text + parent(value)).length > 0,
      ]);
      assert.deepEqual(stopped.map(String), ["false,false", "true,true", "true,true"]);
    },
  );

  it("reads its own lines for strings, reals, negative numbers and x", () => {
    const values = { S: '"on"', R: "1.5", N: "-3", X: "2'b1x" };
    const parameters = Object.entries(values).map(([name, value]) => ({ name, value }));
    const header = parameters.map(({ name, value }) => `parameter ${name} = ${value}`).join();
    const text = unit(header, ["assign {y, z} = a;", ...guardLines(parameters)].join("\n"));
    assert.deepEqual(errorsOf(text + parent(".N(-3), .R(15e-1)")), []);
    for (const other of ['.S("off")', ".R(2)", ".N(3)", ".X(2'b10)"])
      assert.equal(errorsOf(text + parent(other)).length, 1, other);
  });

  it("is added by simplifying too", async () => {
    const text = unit("parameter P = 0", "assign y = a[0] ^ P;\nassign z = y & a[1];");
    const simplified = await simplifyTask.run({ source: { path: "test", text } }, new Job());
    assert.match(simplified.text, /if \(P !== 0\)/);
  });
});

describe("a rewrite under other macros", () => {
  const logic = "wire t = a[0] & a[1];\nassign y = t;\nassign z = ^a;\n";

  itWith(["iverilog"], "keeps the nets that unread text watches", () => {
    const watcher = 'always @(t) $display("%b", t);';
    for (const unread of [
      `\`ifdef DEBUG\n${watcher}\n\`endif`,
      `\`ifndef SYNTHESIS\n${watcher}\n\`endif`,
      `// synopsys translate_off\n${watcher}\n// synopsys translate_on`,
      "`ifdef DEBUG\n`define SHOW always @(t) $finish;\n`else\n`define SHOW\n`endif\n`SHOW",
      "`ifdef DEBUG\n`define SHOW(n) always @(n) $finish;\n`else\n`define SHOW(n)\n`endif\n`SHOW(t)",
    ]) {
      const text = tied(unit("", logic + unread), "y");
      assert.match(text, /wire t = a\[0\] & a\[1\];\nassign y = 1'b0;/, unread);
      assert.equal(complaintOf(text, "-DDEBUG") + complaintOf(text), "", unread);
    }
  });

  it("keeps the nets that a specify block or a testbench names", () => {
    const bench = "module bench; unit dut (); initial $display(dut.t); endmodule";
    assert.match(tied(unit("", logic) + bench, "y"), /wire t =/);
    assert.match(
      tied(unit("", `${logic}specify if (t) (a *> y) = 1; endspecify`), "y"),
      /wire t =/,
    );
    assert.doesNotMatch(tied(unit("", logic), "y"), /wire t/);
  });

  itWith(["iverilog"], "stops if another branch would make the logic", () => {
    const choice = "`ifdef OR\nassign t = |a;\n`else\nassign t = &a;\n`endif\n";
    const inner = `module inner (input [1:0] a, output t);\n${choice}endmodule\n`;
    const rest = "assign y = ~t;\nassign z = ^a;";
    for (const source of [
      unit("", `wire t;\n${choice}${rest}`),
      unit("", `wire t;\ninner u (a, t);\n${rest}`) + inner,
      `\`ifdef OR\n\`define OP |\n\`else\n\`define OP &\n\`endif\n${unit("", `wire t = \`OP a;\n${rest}`)}`,
    ]) {
      const text = tied(source, "z");
      assert.equal(complaintOf(text), "", source);
      assert.match(complaintOf(text, "-DOR"), /holds_only_for_macro_OR_undefined/, source);
      assert.match(errorsOf(text, { define: ["OR"] })[0], /for the macro OR undefined/);
      assert.equal(tied(text, "y").match(/inexact_guard/g)?.length, 1);
    }
  });

  itWith(["iverilog"], "stops at another value of a macro", () => {
    const head = "`ifndef K\n`define K 2\n`endif\n";
    const text = tied(head + unit("", "assign y = a == `K;\nassign z = ^a;"), "z");
    assert.equal(complaintOf(text) + complaintOf(text, "-DK=2"), "");
    assert.match(complaintOf(text, "-DK=3"), /macro_K_equal_to_2/);
    assert.deepEqual(errorsOf(text), []);
    assert.match(errorsOf(text, { define: ["K=3"] })[0], /the macro K equal to 2/);
  });

  it("needs no guard for power pins or an include guard", () => {
    const text = `\`ifndef UNIT\n\`define UNIT
      module unit (\n\`ifdef POWER\ninout VDD, VSS,\n\`endif\ninput [1:0] a, output y, z);
      ${logic}endmodule\n\`endif\n`;
    assert.doesNotMatch(tied(text, "y"), /inexact_guard/);
  });

  it("leaves alone all that a branch for simulators would change", () => {
    const body = `wire s = ~a[0], t;\n\`ifdef SYNTHESIS\nassign t = s;\n\`else\nassign #1 t = s;\n\`endif
      assign y = t & a[1];\nassign z = ^a;`;
    const circuit = circuitOf(unit("", body));
    const { mutable } = regionOf(circuit, undefined);
    assert.deepEqual(
      circuit.netlist.names.filter((name, node) => name && mutable[node]),
      ["z"],
    );
    assert.doesNotMatch(tied(unit("", body), "z"), /inexact_guard/);
  });
});
