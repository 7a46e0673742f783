import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { readLibrary } from "../../server/src/formats/cells/library";
import { cellChoiceOf } from "../../server/src/formats/cells/logic-cells";
import type { Netlist } from "../../server/src/netlist/netlist";
import { circuitOf, netlistAt, netlistOf, truthOf } from "../support/circuits";
import { abc, itWith, scratch } from "../support/tools";

const pins = (direction: string, names: string): string =>
  `pin (${names}) { direction : ${direction}; }`;
const gives = (pin: string, formula: string, more = ""): string =>
  `pin (${pin}) { direction : output; function : "${formula}"; ${more} }`;
const NAND = `cell (ND) { area : 2; ${pins("input", "A, B")} ${gives("Y", "!(A B)")} }`;
const PAIR = "type (pair) { bit_from : 1; bit_to : 0; }";
const library = (body: string): string => `library (test) {\n${body}\n}\n`;
const cellsOf = (body: string): ReturnType<typeof readLibrary> =>
  readLibrary({ path: "test.lib", text: library(body) });

function using(text: string | Buffer, ports: string, body: string, name = "cells.lib"): Netlist {
  const file = scratch({ [name]: text });
  return netlistOf(`module m (${ports}); ${body} endmodule`, { flags: { library: [file(name)] } });
}

const nandWith = (text: string | Buffer, name?: string): string =>
  truthOf(using(text, "input a, b, output y", "ND u (.A(a), .B(b), .Y(y));", name)).join("");

describe("genlib", () => {
  const GATES = "GATE odd 5 Y=A*B^C+A*!B; PIN * UNKNOWN 1 999 1 0 1 0\n";
  const BLIF = ".model m\n.inputs a b c\n.outputs y\n.gate odd A=a B=b C=c Y=y\n.end\n";

  it("binds AND tighter than XOR, and Liberty the other way", () => {
    const truth = (text: string): string =>
      truthOf(using(text, "input a, b, c, output y", "odd u (.A(a), .B(b), .C(c), .Y(y));")).join(
        "",
      );
    assert.equal(truth(GATES), "01011110");
    const cell = `cell (odd) { ${pins("input", "A, B, C")} ${gives("Y", "A*B^C+A*!B")} }`;
    assert.equal(truth(library(cell)), "01010100");
  });

  itWith(["berkeley-abc"], "is read as ABC reads it", () => {
    const basics = "GATE i 1 Y=!A; PIN * INV 1 9 1 0 1 0\nGATE b 1 Y=A; PIN * NONINV 1 9 1 0 1 0\n";
    const file = scratch({ "c.genlib": GATES + basics, "m.blif": BLIF });
    abc(
      `read_library ${file("c.genlib")}; read ${file("m.blif")}; unmap; write_blif ${file("u.blif")}`,
    );
    const ours = netlistOf(BLIF, { flags: { library: [file("c.genlib")] } });
    assert.deepEqual(truthOf(ours), truthOf(netlistAt(file("u.blif"))));
  });

  it("is not stopped by a faulty gate or a latch that nothing uses", () => {
    const text = "GATE bad big Y=A;\nLATCH l 4 Q=D;\nGATE ND 2 Y=!(A*B);\n";
    assert.equal(nandWith(text), "1110");
    assert.throws(
      () => using(text, "input a, output y", "bad u (.A(a), .Y(y));"),
      /cells.lib:1:1 Expected/,
    );
  });
});

describe("Liberty", () => {
  it("is read from a gzip file", () => {
    assert.equal(nandWith(gzipSync(library(NAND)), "cells.lib.gz"), "1110");
  });

  it("may have comments anywhere, formulas without quotes, and continued lines", () => {
    const text = `/* ours */ library (test) { date : 12:30;\r\n cell (ND) { area : 3.5/* um2 */;\r
      ${pins("input", "A/* first */, B")} pin (Y) { direction : output// the only one\r
      function : !(A & \\ \r\n (B)) ; } } }`;
    assert.equal(nandWith(text), "1110");
    assert.equal(readLibrary({ path: "", text })[0].figures?.area, 3.5);
  });

  it("has a fault in a cell reported only where that cell is used", () => {
    for (const body of [
      'area : "4;',
      "area 4;",
      "area : large;",
      "pin (A) { direction : input;",
      "pin (A) { direction : input; } }",
      "pin (A) { capacitance : 1; }",
      "bus (A) { bus_type : absent; }",
    ]) {
      const bad = `cell (BAD) {\n${body}\n}`;
      assert.equal(nandWith(library(`${bad}\n${NAND}`)), "1110", body);
      const use = (): Netlist => using(library(`${bad}\n${NAND}`), "input a", "BAD u (.A(a));");
      assert.throws(use, /The library's 'BAD' cannot be read\./, body);
    }
  });

  it("gives leakage as the mean over the states, summed over the supplies", () => {
    const leakage = (body: string): number | undefined =>
      cellsOf(`leakage_power_unit : 10uW; default_cell_leakage_power : 7; cell (C) { ${body} }`)[0]
        .figures?.leakage;
    const state = (value: number, when = "", supply = "VDD"): string =>
      `leakage_power () { value : ${value}; related_pg_pin : ${supply}; ${when && `when : "${when}";`} }`;
    const cases: [string, number][] = [
      ["", 70],
      ["cell_leakage_power : 0;", 0],
      [`cell_leakage_power : 2; ${state(9)}`, 20],
      [state(8, "A & B") + state(4, "!A | !B"), 50],
      [state(8, "A & !Y") + state(4, "!A & Y"), 60],
      [state(8, "A & B") + state(4) + state(1, "", "VSS"), 60],
    ];
    for (const [body, expected] of cases)
      assert.equal(leakage(body)?.toFixed(6), expected.toFixed(6), body);
  });

  it("names the supply pins", () => {
    const text = library(NAND.replace("area", `pg_pin (BIAS) { } ${pins("inout", "VDD")} area`));
    const body = "ND u (.A(a), .B(b), .Y(y), .BIAS(hi), .VDD(hi));";
    assert.equal(truthOf(using(text, "input a, b, output y", body)).join(""), "1110");
  });

  it("gives the functions of buses, and of pins that name other pins", () => {
    const text =
      library(`${PAIR} cell (C) { bus (A) { bus_type : pair; direction : input; } ${pins("input", "E")}
      bus (Y) { bus_type : pair; direction : output; function : "A & N"; pin (Y[1]) { function : "!A[0]"; } }
      pin (N) { direction : internal; function : "!E"; } }`);
    const ports = "input [1:0] a, input e, output [1:0] y";
    const plain = netlistOf(`module m (${ports}); assign y = {~a[0], a[0] & ~e}; endmodule`);
    assert.deepEqual(truthOf(using(text, ports, "C u (.A(a), .E(e), .Y(y));")), truthOf(plain));
  });

  it("makes a black box of a memory, in the order of its buses", () => {
    const text = library(`${PAIR} cell (ROM) { type (up) { bit_from : 0; bit_to : 1; }
      bus (AD) { bus_type : up; direction : input; } bus (Q) { bus_type : pair; pin (Q[1:0]) { direction : output; } } }`);
    const body = `ROM #(.FILE("a.hex")) u (.AD(a), .Q(y));`;
    const { boxes, outputs, names } = using(text, "input [1:0] a, output [1:0] y", body);
    const connected = boxes[0].inputs.map(({ name, net }) => `${name}=${names[outputs[net]]}`);
    assert.deepEqual(connected, ["AD[1]=a[0]", "AD[0]=a[1]"]);
    assert.deepEqual([boxes[0].kind, boxes[0].parameters], ["blackbox", { FILE: '"a.hex"' }]);
  });

  it("of nothing but macros leaves new logic to the cells in use", () => {
    const file = scratch({ "c.lib": library(`cell (ROM) { ${pins("output", "Q")} }`) });
    const text = ".outputs y\n.gate ROM Q=t\n.gate INV_X1 A=t ZN=y";
    const choice = cellChoiceOf(circuitOf(text, { flags: { library: [file("c.lib")] } }));
    assert.ok(choice?.cells.some(({ name }) => name === "NAND2_X1"));
  });

  it("gives the function of an empty model in BLIF", () => {
    const file = scratch({ "c.lib": library(NAND) });
    const text =
      ".inputs a b\n.outputs y\n.subckt ND A=a B=b Y=y\n.end\n.model ND\n.inputs A B\n.outputs Y";
    assert.equal(
      truthOf(netlistOf(text, { flags: { library: [file("c.lib")] } })).join(""),
      "1110",
    );
  });

  describe("storage", () => {
    const flop = (storage: string): Netlist =>
      using(
        library(
          `cell (F) { ${storage} ${pins("input", "D, C, S, R")} ${gives("Q", "X")} ${gives("QN", "XN")} }`,
        ),
        "input s, r, d, c, output q, qn",
        "F u (.D(d), .C(c), .S(s), .R(r), .Q(q), .QN(qn));",
      );
    const ff = (more: string, clock = "C"): string =>
      `ff (X, XN) { next_state : "D"; clocked_on : "${clock}"; ${more} }`;
    const meeting = (first: string, second: string): string =>
      ff(`preset : S; clear : R; clear_preset_var1 : ${first}; clear_preset_var2 : ${second};`);

    it("keeps a falling edge, however it is written", () => {
      for (const clock of ["!C", "C'", "(!C)", "!(C)", "(C)'"])
        assert.equal(flop(ff("", clock)).boxes[0].kind, "fe");
    });

    it("keeps what happens when set and clear meet", () => {
      // With both active and the bit 0: q, qn, and the latch's D, C, S and R.
      const whenBoth = (storage: string): string => truthOf(flop(storage))[0b11];
      assert.equal(whenBoth(meeting("L", "H")), "010011");
      assert.equal(whenBoth(meeting("L", "L")), "000011");
      assert.equal(whenBoth(meeting("H", "L")), "010010");
    });

    it("is a black box where no latch of ours would do the same", () => {
      for (const storage of [
        meeting("T", "T"),
        ff('clocked_on_also : "S";'),
        "latch (X, XN) { preset : S; clear : R; }",
        'ff_bank (X, XN, 2) { next_state : "D"; clocked_on : "C"; }',
        'statetable ("C D", "X") { table : "H L : - : L"; }',
      ]) {
        assert.equal(flop(storage).boxes[0].kind, "blackbox", storage);
      }
    });
  });

  it("refuses an output that can float, but not a tie cell", () => {
    const use = (output: string): Netlist =>
      using(
        library(`cell (C) { ${pins("input", "A")} ${output} }`),
        "input a, output y",
        "C u (.A(a), .Y(y));",
      );
    for (const more of ['three_state : "!A";', "driver_type : open_drain;"])
      assert.throws(() => use(gives("Y", "A", more)), /three-state/);
    assert.deepEqual(truthOf(use(gives("Y", "0", "driver_type : open_drain;"))), ["0", "0"]);
  });
});
