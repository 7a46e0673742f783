import assert from "node:assert/strict";
import { cellChoiceOf } from "../../server/src/formats/cells/logic-cells";
import { Table } from "../../server/src/netlist/netlist";
import { networkOf } from "../../server/src/netlist/network";
import { regionOf } from "../../server/src/rewrite/region";
import { rewrite } from "../../server/src/rewrite/rewire";
import { textsOf } from "../../server/src/rewrite/write-back";
import { circuitOf } from "../support/circuits";
import { tied } from "../support/rewrites";
import { abc, itWith, output, scratch } from "../support/tools";

/** The text with these gates' tables replaced, as a search within a selection of them would. */
function changed(text: string, tables: Record<string, number>, options = {}): string {
  const circuit = circuitOf(text, options);
  const { netlist } = circuit;
  const region = regionOf(circuit, { names: Object.keys(tables) });
  const table = netlist.table.map((old, node) => tables[netlist.names[node]] ?? old);
  const network = networkOf({ ...netlist, table }, region);
  const choice = cellChoiceOf(circuit);
  return choice
    ? [...textsOf(circuit, region, network, choice, Infinity)][0]
    : rewrite(circuit, region, network);
}

describe("a module that loses its last instance", () => {
  const part = "module part (input a, b, output y); assign y = a & b; endmodule\n";
  const top = "module whole (input a, b, output y); part u (a, b, y); endmodule\n";

  itWith(["yosys"], "stays, and Yosys does not take it for the top", () => {
    for (const text of [tied(part + top, "y"), tied(top + part, "y")]) {
      assert.ok(text.includes(part));
      assert.equal(circuitOf(text).top.name, "whole");
      const file = scratch({ "m.v": text })("m.v");
      assert.match(output("yosys", ["-p", "hierarchy -auto-top", file]), /Top module:\s+\\whole/);
    }
  });

  itWith(["berkeley-abc"], "stays behind the top in BLIF, where ABC takes the first", () => {
    const model = ".model part\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n";
    const whole = ".model whole\n.inputs a b\n.outputs y\n.subckt part a=a b=b y=y\n.end\n";
    const text = tied(`${model}\n${whole}`, "y");
    assert.ok(text.includes(model));
    assert.match(abc(`read ${scratch({ "m.blif": text })("m.blif")}; print_stats`), /whole\s+:/);
  });

  it("needs no mark while an instance of it is left", () => {
    const two =
      "module whole (input a, b, output y, z); part u (a, b, y); part v (b, b, z); endmodule";
    assert.doesNotMatch(tied(part + two, "y"), /top/);
  });
});

describe("a selection", () => {
  it("flattens only the instances whose function changes", () => {
    const text = `module part (input a, b, output y); wire t = a & b; assign y = t | a ^ b; endmodule
      module whole (input a, b, c, output y, z); part u (a, b, y); part v (b, c, z); endmodule`;
    // With OR for its AND, u is still a | b.
    const result = changed(text, { "u.t": Table.Or, "v.t": Table.Zero });
    assert.deepEqual(result.match(/part [uv] /g), ["part u "]);
  });
});

describe("new cells", () => {
  const gate = (name: string, pins: string, power: string): string =>
    `sky130_fd_sc_hd__and2_1 ${name} (${pins}, .VPWR(${power}), .VGND(gnd));`;
  const newCells = (text: string): string[] => text.match(/ax_u\d+ .*/g) ?? [];

  it("take the supplies of the cell that they replace", () => {
    const text = `module m (inout low, gnd, input a, b, output y, z);
      wire high;
      assign high = 1'b1;
      ${gate("u", ".A(a), .B(b), .X(y)", "low")}
      ${gate("v", ".A(a), .B(y), .X(z)", "high")}
      endmodule`;
    const result = changed(text, { z: Table.Xor });
    assert.ok(newCells(result).length > 0);
    for (const line of newCells(result)) assert.match(line, /\.VPWR\(high\), \.VGND\(gnd\)\);$/);
    assert.match(result, /wire high;\s+assign high = 1'b1;/);
  });

  it("take them through the ports of an instance that is flattened", () => {
    const text = `module part (inout p, gnd, input a, b, output y);
      ${gate("u", ".A(a), .B(b), .X(y)", "p")} endmodule
      module m (inout vcc, vss, input a, b, output y); part u (vcc, vss, a, b, y); endmodule`;
    assert.match(newCells(changed(text, { y: Table.Or }))[0], /\.VPWR\(vcc\), \.VGND\(vss\)/);
  });

  it("take them under the same macro", () => {
    const text = `module m (input a, b, output y); sky130_fd_sc_hd__and2_1 u (
      \`ifdef POWER\n.VPWR(p), .VGND(g),\n\`endif\n.A(a), .B(b), .X(y)); endmodule`;
    const result = changed(text, { y: Table.Or });
    assert.match(result, /ax_u0 \(\s+`ifdef POWER\s+\.VPWR\(p\), \.VGND\(g\),\s+`endif/);
    assert.doesNotMatch(result, /and2|inexact_guard/);
  });

  it("take them in BLIF too", () => {
    const text = `.model m\n.inputs a b\n.outputs y\n.names on\n1
      .subckt sky130_fd_sc_hd__and2_1 A=a B=b X=y VPWR=on\n.end\n`;
    assert.match(changed(text, { y: Table.Or }), /\.names on\n1\s+\.subckt \S*or2\S* .* VPWR=on/);
  });
});

describe("a removed instance", () => {
  it("takes its defparam lines with it, and leaves no half of a string", () => {
    const text = `module m (input a, b, output y, z);
      (* src = "a//b.v" *) LUT2 u (.I0(a), .I1(b), .O(y));
      defparam u.INIT = 4'h8;
      LUT2 v (.I0(a), .I1(b), .O(z));
      defparam v.INIT = 4'h6;
      endmodule`;
    const result = tied(text, "y");
    assert.deepEqual(result.match(/defparam \w|b\.v/g), ["defparam v"]);
  });
});
