import assert from "node:assert/strict";
import { blifConstant } from "../../server/src/formats/cells/parameters";
import { read } from "../../server/src/load/read";
import { gateCount } from "../../server/src/netlist/gates";
import { fixedStatements } from "../../server/src/rewrite/region";
import { checkDiagnostics, circuitOf, netlistOf, truthOf } from "../support/circuits";

const verilog = (ports: string, body: string): string =>
  `module m (${ports});\n${body}\nendmodule\n`;
const sameAs = (text: string, ports: string, body: string): void =>
  assert.deepEqual(truthOf(netlistOf(text)), truthOf(netlistOf(verilog(ports, body))));

/** The only error of a text, as its code and message. */
function errorOf(text: string): string {
  const errors = read({ path: "test", text }).diagnostics.filter((one) => one.severity === "error");
  assert.equal(errors.length, 1, errors.map((one) => one.message).join("\n"));
  return `${errors[0].code}: ${errors[0].message}`;
}

describe("the parameters of a black box", () => {
  const blif = (lines: string): string =>
    `.model m\n.inputs a\n.outputs y\n${lines}\n.end\n.model box\n.inputs i\n.outputs o\n.blackbox\n.end\n`;
  const stub = "(* blackbox *) module box #(parameter [3:0] N = 0) (input i, output o); endmodule";
  const parametersOf = (text: string): unknown[] =>
    netlistOf(text).boxes.map((box) => box.parameters);

  it("are read from BLIF for each instance, with bits, strings and reals", () => {
    const text =
      blif(`.subckt box i=a o=t\n.param TAPS 01x1\n.attr src "a # b"\n.param MODE "x  #\\"1" # why
      .param GAIN 2.50\n.subckt box i=t o=u\n.cname plain\n.subckt box i=u o=y\n.param TAPS 0110`);
    assert.deepEqual(parametersOf(text), [
      { GAIN: "2.5", MODE: '"x  #\\"1"', TAPS: "4'b01x1" },
      undefined,
      { TAPS: "4'b0110" },
    ]);
  });

  it("have one spelling, however Verilog gives them", () => {
    for (const instance of [
      "box #(.N(4'h8)) u (a, y);",
      "box #(8) u (a, y);",
      "box #(.N(1)) u (a, y); defparam u.N = 4'b10_00;",
    ]) {
      assert.deepEqual(parametersOf(verilog("input a, output y", instance) + stub), [
        { N: "4'b1000" },
      ]);
    }
  });

  it("keep their bits on the way to BLIF", () => {
    const constants = ["12'h8f", "3'sb1x0", "-2", '"01"', "1.0"];
    assert.deepEqual(constants.map(blifConstant), [
      "000010001111",
      "1x0",
      `${"1".repeat(31)}0`,
      '"01"',
      "1.0",
    ]);
  });

  it("are reported where BLIF has nothing that takes them, or no value", () => {
    checkDiagnostics(`
      .inputs a
      .outputs y z
      .names a y
      1 1
      .param N 1
#     ^^^^^^^^^^ information ignored
      .subckt $_NOT_ A=a Y=z
      .param N wide
#     ^^^^^^^^^^^^^ error syntax
    `);
  });
});

describe("Yosys's wide cells", () => {
  const comparison = (cell: string, lines = ""): string =>
    `.inputs a[0] a[1] b[0] b[1]\n.outputs y\n.subckt ${cell} A[0]=a[0] A[1]=a[1] B[0]=b[0] B[1]=b[1] Y[0]=y\n${lines}`;

  it("take their widths from their pins, in BLIF and Verilog", () => {
    const ports = "input [1:0] a, b, output y";
    sameAs(comparison("$ne"), ports, "assign y = a != b;");
    sameAs(verilog(ports, "\\$eq u (.A(a), .B(b), .Y(y));"), ports, "assign y = a == b;");
  });

  it("take their signs from BLIF's parameters", () => {
    const below = truthOf(netlistOf(comparison("$lt", ".param A_SIGNED 1\n.param B_SIGNED 1")));
    const signed = (bits: number): number => (bits << 30) >> 30;
    assert.deepEqual(
      below,
      below.map((_, row) => String(Number(signed(row) < signed(row >> 2)))),
    );
  });

  it("are refused where a BLIF file without parameters has lost what they do", () => {
    assert.match(errorOf(comparison("$lt")), /A_SIGNED.*write_blif -param/);
    assert.match(errorOf(".inputs d c\n.outputs q\n.subckt $dff D=d CLK=c Q=q"), /CLK_POLARITY/);
    assert.match(errorOf(".inputs a\n.outputs y\n.gate SB_LUT4 I0=a O=y"), /LUT_INIT/);
  });

  it("are refused by name if they are not built, and at once if they are vast", () => {
    assert.match(errorOf(comparison("$div")), /^unsupported: '\$div'.*techmap/);
    const vast = "\\$lut #(.WIDTH(40)) u (.A(a), .Y(y));";
    assert.match(errorOf(verilog("input [39:0] a, output y", vast)), /^limit-exceeded/);
  });

  it("start as the attribute of the net that they drive says", () => {
    const body = `(* init = 3'b1x0 *) output [2:0] q; input c; input [2:0] d;
      \\$dff #(.WIDTH(2)) u (.CLK(c), .D(d[1:0]), .Q(q[1:0])); \\$_DFF_N_ v (.C(c), .D(d[2]), .Q(q[2]));`;
    const { boxes } = netlistOf(verilog("c, d, q", body));
    assert.deepEqual(
      boxes.map(({ init }) => init),
      [0, 3, 1],
    );
  });
});

describe("the primitives of FPGAs", () => {
  const ports = "input a, b, output y";

  it("are told apart by their pins, and take their tables as each tool writes them", () => {
    for (const body of [
      "LUT2 #(.INIT(4'h2)) u (.I0(a), .I1(b), .O(y));",
      "LUT2 u (.I0(a), .I1(b), .F(y)); defparam u.INIT = 2;",
      `LUT4 #(.INIT("0x0002")) u (.A(a), .B(b), .C(1'b0), .D(1'b0), .Z(y));`,
      "SB_LUT4 u (.I0(a), .I1(b), .I2(), .O(y)); defparam u.LUT_INIT = 16'hfff2;",
      `cycloneive_lcell_comb u (.dataa(a), .datab(b), .combout(y), .cout());
       defparam u.lut_mask = 16'h2222, u.sum_lutc_input = "datac";`,
    ]) {
      sameAs(verilog(ports, body), ports, "assign y = a & ~b;");
    }
  });

  it("may have inputs on the nets that Vivado leaves unconnected", () => {
    const body = `wire [3:1] NLW_c_S_UNCONNECTED, NLW_c_O_UNCONNECTED;
      CARRY4 c (.CI(NLW_c_CI_UNCONNECTED), .CYINIT(a), .DI(4'b0), .CO(),
        .S({NLW_c_S_UNCONNECTED, b}), .O({NLW_c_O_UNCONNECTED, y}));`;
    sameAs(verilog(ports, body), ports, "assign y = a ^ b;");
  });

  it("build a table of parity as a chain of XORs, which counts as one gate", () => {
    const body = "LUT4 #(.INIT(16'h6996)) u (.I0(a[0]), .I1(a[1]), .I2(a[2]), .I3(a[3]), .O(y));";
    const netlist = netlistOf(verilog("input [3:0] a, output y", body));
    assert.deepEqual([netlist.size - netlist.inputCount - 1, gateCount(netlist)], [3, 1]);
  });

  it("keep a flip-flop's edge and start value", () => {
    const cases = {
      "FDSE u (.S(a), .CE(b), .C(a), .D(b), .Q(y));": "re 1",
      "FDRE #(.INIT(1'b1), .IS_C_INVERTED(1'b1)) u (.R(a), .CE(b), .C(a), .D(b), .Q(y));": "fe 1",
      "FDCE #(.INIT(1'hx)) u (.CLR(a), .CE(b), .C(a), .D(b), .Q(y));": "re 3",
      "SB_DFFNS u (.S(b), .C(a), .D(b), .Q(y));": "fe 0",
    };
    for (const [body, expected] of Object.entries(cases)) {
      const [{ kind, init }] = netlistOf(verilog(ports, body)).boxes;
      assert.equal(`${kind} ${init}`, expected, body);
    }
  });

  it("refuse a parameter that could change what they do", () => {
    const cases: [string, RegExp][] = [
      ["LUT1 #(.INIT(1), .IS_O_INVERTED(1)) u (.I0(a), .O(y));", /IS_O_INVERTED does to 'LUT1'/],
      ["LUT1 #(2'b01) u (.I0(a), .O(y));", /by name/],
      ["LUT1 #(.INIT(2'bx1)) u (.I0(a), .O(y));", /no x/],
      [`TRELLIS_FF #(.LSRMODE("PRLD")) u (.CLK(a), .DI(b), .Q(y));`, /LSRMODE.*only as "LSR"/],
      ["INV_X1 #(.FLIP(1)) u (.A(a), .ZN(y));", /FLIP/],
    ];
    for (const [body, message] of cases) assert.match(errorOf(verilog(ports, body)), message);
    sameAs(verilog(ports, "INV_X1 #(1, 2) u (.A(a), .ZN(y));"), ports, "assign y = ~a;");
  });

  it("leave pads and clock buffers to no rewrite", () => {
    const body = `IBUF #(.IOSTANDARD("LVTTL")) i (.I(a), .O(t)); INV n (.I(t), .O(u)); OBUF o (.I(u), .O(y));`;
    const blif = ".inputs a\n.outputs y\n.gate IBUF I=a O=t\n.gate INV I=t O=u\n.gate OBUF I=u O=y";
    for (const text of [verilog(ports, body), blif])
      assert.deepEqual([...fixedStatements(circuitOf(text))], [0, 2]);
  });

  it("win over a black box only if they fit it", () => {
    const boxed = (model: string, input: string, lines: string): number =>
      netlistOf(`.model m\n.inputs a\n.outputs y\n.subckt ${model} ${input}=a O=y\n${lines}\n.end
        .model ${model}\n.inputs ${input}\n.outputs O\n.blackbox\n.end`).boxes.length;
    assert.equal(boxed("LUT1", "I0", ".param INIT 01"), 0);
    assert.equal(boxed("LUT1", "X", ".param INIT 01"), 1);
    assert.equal(boxed("LUT1", "I0", ".param INIT 01\n.param ODD 1"), 1);
    assert.equal(boxed("OBUFT", "I", ""), 1);
  });

  it("do not claim another library's cell of the same everyday name", () => {
    assert.match(
      errorOf(verilog(ports, "DFF u (.CK(a), .D(b), .Q(y));")),
      /^unknown-cell.*--library/,
    );
    assert.match(errorOf(verilog(ports, "DSP48E1 u (.A(a), .P(y));")), /^unknown-cell.*black box/);
  });
});

describe("cells without a function", () => {
  const ports = "input a, output y";

  it("are refused if they are three-state", () => {
    for (const body of [
      "\\$tribuf u (.A(a), .EN(a), .Y(y));",
      "\\$_TBUF_ u (.A(a), .E(a), .Y(y));",
      "OBUFT u (.I(a), .T(a), .O(y));",
      "sky130_fd_sc_hd__ebufn_2 u (.A(a), .TE_B(a), .Z(y));",
      "TBUFX1 u (.A(a), .EN(a), .Y(y));",
    ]) {
      assert.match(errorOf(verilog(ports, body)), /^unsupported.*three-state/);
    }
  });

  it("are passed over if they are fillers, taps or diodes", () => {
    const body = `assign y = ~a; FILL8 f (); WELLTAP t (.VDD(hi), .VSS(lo)); ANTENNA_X1 d (.A(a));
      sky130_fd_sc_hd__diode_2 e (.DIODE(y), .VPWR(hi)); sky130_ef_sc_hd__decap_12 c ();`;
    sameAs(verilog(ports, body), ports, "assign y = ~a;");
    assert.match(errorOf(verilog(ports, "FILL8 f (); FILL8 g (.Z(y));")), /^unknown-cell/);
  });
});

describe("an expression that is narrower than its port", () => {
  const ports = "input [1:0] a, output [2:0] y";
  const through = (value: string): string =>
    verilog(ports, `pass u (.i(${value}), .o(y));`) +
    "module pass (input [2:0] i, output [2:0] o); assign o = i; endmodule";

  it("is read where every tool gives it one value, and else refused", () => {
    for (const value of ["a ^ 2'b01", "a == 2'b10", "~|a", "a[0] ? a >> 1 : a"])
      sameAs(through(value), ports, `assign y = {1'b0, ${value}};`);
    for (const value of ["$signed(a)", "~a", "a << 1", "a & ~a[0]"])
      assert.match(errorOf(through(value)), /in different ways/);
  });
});
