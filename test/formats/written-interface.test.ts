import assert from "node:assert/strict";
import { type OutputFormat, write } from "../../server/src/formats/formats";
import { lossesOf } from "../../server/src/formats/losses";
import { decodeNetlist } from "../../server/src/load/open";
import type { Netlist } from "../../server/src/netlist/netlist";
import { inputWords } from "../../server/src/netlist/ports";
import { assertEquivalent } from "../../server/src/proof/equivalence";
import { checkDiagnostics, netlistOf } from "../support/circuits";
import { itWith, output, run, scratch, yosys } from "../support/tools";

const textOf = (netlist: Netlist, format: OutputFormat): string =>
  write(netlist, format).toString();

/** The netlist, written and read again, which must have kept its function and its boxes. */
function through(format: OutputFormat, netlist: Netlist): Netlist {
  const copy = netlistOf(decodeNetlist(`${netlist.name}.file`, write(netlist, format)).source.text);
  assertEquivalent(netlist, copy, "Writing");
  return copy;
}

const headerOf = (netlist: Netlist): string | undefined =>
  /module (.*?);/s.exec(textOf(netlist, "verilog"))?.[1].replace(/\s+/g, " ");

describe("written ports", () => {
  const mixed = (): Netlist =>
    netlistOf(`module m (output [0:2] y, input signed [0:1] a, input [2:1] b, input [0:0] c,
        input \\e[0] , \\e[1] , \\né , output signed [1:0] z);
      assign y = {a, b[2] ^ \\né }, z = {c & \\e[0] , b[1] | \\e[1] }; endmodule`);
  const header =
    "m ( output [0:2] y, input signed [0:1] a, input [2:1] b, input [0:0] c, " +
    "input \\e[0] , input \\e[1] , input \\né , output signed [1:0] z )";

  it("stay as they are from Verilog to Verilog", () => {
    assert.equal(headerOf(through("verilog", mixed())), header);
    const clashing =
      "module m (input [1:0] a, input \\a[0] , output y); assign y = \\a[0] & ~a[0]; endmodule";
    assert.equal(
      headerOf(through("verilog", netlistOf(clashing))),
      "m ( input [1:0] a, input \\a[0] , output y )",
    );
  });

  for (const format of ["blif", "aig", "aag"] as const) {
    it(`come back from ${format} with their ranges, signs and order`, () => {
      const copy = through(format, mixed());
      assert.equal(headerOf(copy), header);
      const [{ bits, signed }] = inputWords(copy);
      assert.deepEqual([bits.map((bit) => copy.names[bit + 1]), signed], [["a[1]", "a[0]"], true]);
    });
  }

  it("need no directive where the names of the bits say it all", () => {
    const plain = netlistOf("module m (input [1:0] a, output [2:1] y); assign y = ~a; endmodule");
    assert.doesNotMatch(textOf(plain, "blif"), /inexact/);
  });

  it("are declared by a directive whose faults have a place", () => {
    checkDiagnostics(`
      # inexact: ports a[0:2]
      #                ^^^^^^ error bad-directive
      .inputs a[0] a[1]
      .outputs y
      .names a[0] a[1] y
      11 1`);
  });

  it("keep a name that fits BLIF from one that had to be changed", () => {
    const netlist = netlistOf(
      "module m (input \\p#q , p_q, output y); assign y = \\p#q & ~p_q; endmodule",
    );
    assert.match(textOf(through("blif", netlist), "blif"), /\.inputs p_q_1 p_q\n/);
  });

  itWith(
    ["iverilog"],
    "fit a parent with the same parameters and supplies, and stop any other",
    () => {
      const unit =
        netlistOf(`module unit #(parameter W = 2) (inout VPWR, input [W-1:0] a, inout VGND, output [W-1:0] y);
      assign y = ~a; endmodule`);
      const parent = (width: number): string => `module parent; wire p, g; wire [1:0] y;
      unit #(${width}) u (p, 2'd1, g, y); initial #1 $display("%0d", y); endmodule`;
      const file = scratch({
        "unit.v": textOf(through("verilog", unit), "verilog"),
        "2.v": parent(2),
        "3.v": parent(3),
      });
      output("iverilog", ["-o", file("sim"), file("unit.v"), file("2.v")]);
      assert.equal(output("vvp", [file("sim")]), "2\n");
      const { stderr } = run("iverilog", ["-o", file("sim"), file("unit.v"), file("3.v")]);
      assert.match(stderr, /holds_only_for_W_equal_to_2/);
      assert.match(lossesOf(unit, "blif").join("\n"), /W = 2 only.*\n.*'VPWR', 'VGND'/);
    },
  );
});

describe("written black boxes", () => {
  const boxed = (): Netlist =>
    netlistOf(`module m (input [1:0] a, output [1:0] y, z);
        gate #(.MASK(2'b10), .MODE("on")) u (.i(a), .o(y));
        gate v (.i(a), .spare(1'b0), .o(z));
      endmodule
      (* blackbox *) module gate #(parameter MASK = 2'b01, parameter MODE = "off")
        (input [0:1] i, input spare, output [2:1] o); endmodule`);
  const real = `module gate #(parameter MASK = 2'b01, parameter MODE = "off")
      (input [0:1] i, input spare, output [2:1] o);
    assign o = (MODE == "on") == (spare === 1'bz) ? i ^ MASK : 2'bxx; endmodule
    module parent; wire [1:0] y, z; m dut (2'b01, y, z); initial #1 $display("%b %b", y, z); endmodule`;

  itWith(["iverilog"], "fit the real module, also by way of BLIF", () => {
    for (const netlist of [through("verilog", boxed()), through("blif", boxed())]) {
      const [top, stub] = textOf(netlist, "verilog").split("(* blackbox *)");
      const file = scratch({ "all.v": top + real, "own.v": top + stub });
      output("iverilog", ["-o", file("sim"), file("own.v")]);
      output("iverilog", ["-o", file("sim"), file("all.v")]);
      assert.equal(output("vvp", [file("sim")]), "11 00\n");
    }
  });

  itWith(["yosys"], "give Yosys their parameters in BLIF", () => {
    const file = scratch({ "m.blif": textOf(boxed(), "blif") });
    yosys(`read_blif ${file("m.blif")}; select -assert-count 1 r:MASK=2'b10 r:MODE=on %i`);
  });

  it("keep their supplies, from whatever depth", () => {
    const netlist =
      netlistOf(`module m (inout VPWR, input a, output y); part u (VPWR, a, y); endmodule
      module part (inout VDD, input a, output y);
        supply0 low; macro u (.VCC(VDD), .VSS(low), .i(a), .o(y));
      endmodule
      (* blackbox *) module macro (inout VCC, VSS, input i, output o); endmodule`);
    assert.deepEqual(through("verilog", netlist).boxes[0].supplies, [
      { pin: "VCC", port: "VPWR" },
      { pin: "VSS", level: 0 },
    ]);
    assert.match(lossesOf(netlist, "blif").join(), /no supply pins, so the black box at 'y'/);
  });

  it("keep the widths that their parameters give them", () => {
    const copy = through(
      "verilog",
      netlistOf(`module m (input [2:0] a, output y, z);
          any #(3) u (a, y); any v (a[1:0], z);
        endmodule
        (* blackbox *) module any #(parameter N = 2) (input [N-1:0] i, output o); endmodule`),
    );
    assert.deepEqual(
      copy.boxes.map(({ inputs }) => inputs.length),
      [3, 2],
    );
  });
});

describe("written latches", () => {
  const flops = (...lines: string[]): Netlist =>
    netlistOf([".inputs c k d", ".outputs q", ...lines].join("\n"));

  it("keep a start value together with an asynchronous reset", () => {
    const netlist = flops(".subckt inexact_re_reset_1 D=d C=c R=k Q=q");
    for (const format of ["verilog", "blif"] as const)
      assert.equal(through(format, netlist).boxes[0].init, 1);
    assert.match(lossesOf(netlist, "blif")[0], /other tools see a black box at 'q'/);
  });

  itWith(["iverilog"], "start at their value, in several files at once", () => {
    const netlist = flops(".subckt inexact_re_reset_1 D=d C=c R=k Q=q");
    const file = scratch({
      "one.v": textOf({ ...netlist, name: "one" }, "verilog"),
      "two.v": textOf({ ...netlist, name: "two" }, "verilog"),
      "parent.v": `module parent; one u (1'b0, 1'b0, 1'b0, p); two v (1'b0, reset, 1'b0, q);
        reg reset = 0; initial begin #1 reset = 1; #1 $display("%b%b", p, q); end endmodule`,
    });
    output("iverilog", [
      "-o",
      file("sim"),
      ...["one.v", "two.v", "parent.v"].map((name) => file(name)),
    ]);
    assert.equal(output("vvp", [file("sim")]), "10\n");
  });

  it("are refused where the format would make them others", () => {
    assert.throws(
      () => write(flops(".latch d q as c 0"), "verilog"),
      /'q' is a latch of type 'as'/,
    );
    assert.equal(through("blif", flops(".latch d q as c 0")).boxes[0].kind, "as");
    for (const [lines, message] of [
      [[".latch d q fe c 0"], /'q' is a falling-edge/],
      [[".latch d q re c 0", ".latch d p re k 0"], /'p' has a second clock/],
      [[".latch d q re g 0", ".names c k g", "11 1"], /'q' has a clock that is not an input/],
      [[".subckt $_DFF_PP0_ D=d C=c R=k Q=q"], /asynchronous reset/],
    ] as const)
      assert.throws(() => write(flops(...lines), "aig"), message);
  });

  it("tell what AIGER leaves out", () => {
    const losses = lossesOf(flops(".latch d q re c 2"), "aig").join("\n");
    assert.match(losses, /which input clocks 'q'.*\n.*don't care/);
    assert.deepEqual(lossesOf(flops(".latch d q 1"), "aig"), []);
  });
});
