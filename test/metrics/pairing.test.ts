import assert from "node:assert/strict";
import { pairing } from "../../server/src/metrics/miter";
import { withLogicOf } from "../../server/src/metrics/pairing/with-logic";
import { inputNames } from "../../server/src/netlist/netlist";
import { netlistOf, truthOf } from "../support/circuits";

/** Each input of the second circuit with its partner, and the notices. */
function paired(first: string, second: string): { inputs: string; notices: string } {
  const [named, other] = [first, second].map((text) => netlistOf(text));
  const notices: string[] = [];
  const { inputs } = pairing(named, other, notices);
  const [ours, theirs] = [named, other].map(inputNames);
  const pairs = inputs.map((place, input) => `${ours[place]}=${theirs[input]}`);
  return { inputs: pairs.join(" "), notices: notices.join("\n") };
}

const verilog = (inputs: string): string =>
  `module m (${inputs}, output y); assign y = 1'b0; endmodule`;
const blif = (inputs: string): string => `.inputs ${inputs}\n.outputs y\n.names y\n`;

describe("pairing ports", () => {
  it("goes by significance, whatever the ranges", () => {
    const down = verilog("input [1:0] a");
    assert.deepEqual(paired(down, verilog("input [0:1] a")), {
      inputs: "a[0]=a[1] a[1]=a[0]",
      notices: "",
    });
    assert.equal(paired(down, verilog("input [2:1] a")).inputs, "a[0]=a[1] a[1]=a[2]");
    assert.equal(paired(down, blif("a[-1] a[0]")).inputs, "a[0]=a[-1] a[1]=a[0]");
    assert.equal(paired(verilog("input [0:0] a"), verilog("input a")).inputs, "a[0]=a");
  });

  it("takes the single bits of an ascending vector in the order that Yosys and ABC list them", () => {
    const up = verilog("input [0:1] a");
    assert.equal(paired(up, blif("a[1] a[0]")).inputs, "a[1]=a[1] a[0]=a[0]");
    const { inputs, notices } = paired(up, blif("a[0] a[1]"));
    assert.equal(inputs, "a[1]=a[0] a[0]=a[1]");
    assert.match(notices, /paired with a\[0\] lowest/);
  });

  it("finds a bus under another spelling, in any order", () => {
    const { inputs, notices } = paired(verilog("input [1:0] a, b"), blif("B_0_ B_1_ a0 a1"));
    assert.equal(inputs, "b[0]=B_0_ b[1]=B_1_ a[0]=a0 a[1]=a1");
    assert.match(notices, /those that are alike/);
  });

  it("falls back on positions where one vector holds several", () => {
    const { inputs, notices } = paired(verilog("input [1:0] a, input c"), verilog("input [2:0] x"));
    assert.equal(inputs, "a[0]=x[0] a[1]=x[1] c=x[2]");
    assert.match(notices, /by position/);
    const sum = (ports: string, target: string): string =>
      `module m (input a, ${ports}); assign ${target} = 3'd0; endmodule`;
    const [whole, split] = [
      sum("output [2:0] s", "s"),
      sum("output [1:0] s, output cout", "{cout, s}"),
    ];
    assert.deepEqual(pairing(netlistOf(whole), netlistOf(split)).outputs, [0, 1, 2]);
  });

  it("refuses what positions would hide", () => {
    const ours = verilog("input [2:0] a, input [1:0] b");
    for (const [theirs, message] of [
      [verilog("input [3:0] a, input c"), /'a' has a width of 3 in one circuit and of 4/],
      [blif("a[0] a[1] c b[0] b[1]"), /'a' has a width of 3 in one circuit and of 2/],
      [verilog("input [1:0] p, input [2:0] q"), /'a' and 'q' would overlap in part/],
      [blif("b0 b1 c0 c1 c2"), /nor by position, because of b\[0\]/],
    ] as const)
      assert.throws(() => paired(ours, theirs), message);
    assert.throws(() => paired(blif("x0 x1"), blif("x1 x2")), /cannot be paired/);
    assert.throws(
      () => paired(verilog("input a"), "module m (input y, output a); assign a = y; endmodule"),
      /'a' is an input of one circuit and an output of the other/,
    );
  });

  it("tells of other orders, signs and values of parameters", () => {
    assert.match(paired(verilog("input a, b"), verilog("input b, a")).notices, /different orders/);
    assert.match(
      paired(verilog("input [1:0] a"), verilog("input signed [1:0] a")).notices,
      /declares 'a' signed/,
    );
    const tuned = (value: string): string =>
      verilog("input a").replace("m ", `m #(parameter K = ${value}) `);
    assert.match(paired(tuned("1"), tuned("2")).notices, /K is 1 in one circuit and 2 in/);
    assert.equal(paired(tuned("2"), tuned("2'd2")).notices, "");
  });
});

describe("pairing latches", () => {
  const flops = (...lines: string[]): string =>
    [".inputs c k d", ".outputs y", ".names y", ...lines].join("\n");
  const rising = flops(".latch d q re c 0");

  it("refuses another kind, start value, clock or asynchronous pin", () => {
    for (const [line, message] of [
      [".latch d q fe c 0", /'q' is a rising-edge .* and a falling-edge/],
      [".latch d q ah c 0", /open while its enable is high/],
      [".latch d q re c 1", /starts at 0 in one circuit, and .* starts at 1/],
      [".latch d q re c 3", /no start value/],
      [".latch d q 0", /on the implicit clock/],
      [".latch d q re k 0", /'q' has different clocks/],
      [".latch d other fe c 0", /falling-edge/],
      [".subckt inexact_re_reset_0 D=d C=c R=k Q=q", /with an asynchronous reset/],
      ["", /has 1 latches and black boxes, and the other has 0. Without a partner: 'q'/],
    ] as const)
      assert.throws(() => paired(rising, flops(line)), message);
  });

  it("takes a start value that does not matter for an unknown one", () => {
    assert.equal(paired(flops(".latch d q re c 2"), flops(".latch d q re c 3")).notices, "");
  });

  it("pairs renamed ones only within their kind", () => {
    const { inputs, notices } = paired(
      flops(".latch d p re c 0", ".latch d q fe c 0"),
      flops(".latch d r fe c 0", ".latch d s re c 0"),
    );
    assert.equal(inputs, "c=c k=k d=d q=r p=s");
    assert.match(notices, /paired by position/);
  });

  it("is not misled by the numbers of instances that have no name", () => {
    const held = [".subckt hold c=c d=d n=u", ".subckt hold c=c d=k n=v", ".end"];
    const model = ".model hold\n.inputs c d\n.outputs n\n.latch d q re c 0\n.names q n\n0 1\n.end";
    const { inputs } = paired(
      flops(".subckt $_NOT_ A=d Y=unused", ...held, model),
      flops(...held, model),
    );
    assert.match(inputs, /hold_1\.q=hold_0\.q hold_2\.q=hold_1\.q/);
  });

  it("follows a register that is a port to its bit in the other circuit", () => {
    const register = (range: string, low: number): string => `
      module m (input c, d, e, output ${range} q);
        inexact_re_0 low (.D(d), .C(c), .Q(q[${low}]));
        inexact_re_0 high (.D(e), .C(c), .Q(q[${1 - low}]));
      endmodule`;
    assert.match(
      paired(register("[1:0]", 0), register("[0:1]", 1)).inputs,
      /q\[0\]=q\[1\] q\[1\]=q\[0\]/,
    );
  });

  it("lends one circuit's gates to another's ports and latches", () => {
    const latches = [".latch n p re c 0", ".latch d q fe c 0"];
    const [ours, theirs] = [latches, latches.toReversed()].map((lines) =>
      netlistOf(flops(...lines, ".names p q n", "10 1")),
    );
    assert.deepEqual(truthOf(withLogicOf(ours, theirs)), truthOf(ours));
  });
});

describe("pairing black boxes", () => {
  const boxed = (instance: string, usual = "4'h0"): string => `
    module m (input a, b, output y); ${instance}; endmodule
    (* blackbox *) module table2 #(parameter MASK = ${usual}) (input [1:0] i, output o); endmodule
    (* blackbox *) module other (input [1:0] i, output o); endmodule`;
  const using = (model: string): string => `${model} u (.i({a, b}), .o(y))`;

  it("compares their models, parameters and open pins", () => {
    const ours = boxed(using("table2 #(4'h8)"));
    for (const [instance, message] of [
      [using("table2 #(4'he)"), /has MASK = 4'b1000 in one circuit, and has MASK = 4'b1110/],
      [using("table2"), /MASK = 4'b0000/],
      [using("other"), /the black box 'table2' in one circuit, and the black box 'other'/],
      ["table2 #(4'h8) u (.o(y))", /leaves open the pin i\[0\]/],
    ] as const)
      assert.throws(() => paired(ours, boxed(instance)), message);
    assert.throws(() => paired(boxed(using("table2")), boxed(using("table2"), "4'h1")), /MASK/);
  });

  it("takes a value however it is spelt, and a default for the same value", () => {
    const ours = boxed(using("table2 #(4'h8)"));
    for (const theirs of [boxed(using("table2 #(.MASK(8))")), boxed(using("table2"), "4'b1000")])
      assert.deepEqual(paired(ours, theirs), { inputs: "a=a b=b y=y", notices: "" });
  });
});
