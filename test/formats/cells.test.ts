import assert from "node:assert/strict";
import path from "node:path";
import { Simulator } from "../../server/src/engines/simulation/simulator";
import { commonCell } from "../../server/src/formats/cells/common-cells";
import { readLiberty } from "../../server/src/formats/cells/liberty";
import { yosysCell } from "../../server/src/formats/cells/yosys-cells";
import { loadSource } from "../../server/src/formats/files";
import { write } from "../../server/src/formats/formats";
import { read } from "../../server/src/load/read";
import { addNetlist } from "../../server/src/netlist/to-xag";
import { Xag } from "../../server/src/netlist/xag";
import { Job } from "../../server/src/runtime/job";
import { libraryCost } from "../../server/src/weights/library-cost";
import { signalProbabilities } from "../../server/src/weights/probability";
import { allPatterns, netlistAt, netlistOf, truthOf } from "../support/circuits";
import { GENLIB, LIBERTY } from "../support/samplers";
import { abc, corpus, inexactJson, itWith, scratch, SHARED, yosys } from "../support/tools";

const FREEPDK = path.join(SHARED, "libraries/gscl45nm.lib");
const OSU = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";

/** A BLIF model around one cell, with its pins as ports. */
function around({ name, inputs, outputs }) {
  const [ins, outs] = [inputs.toSorted(), Object.keys(outputs).sort()];
  return `.model m\n.inputs ${ins.join(" ")}\n.outputs ${outs.join(" ")}\n.subckt ${name} ${[...ins, ...outs].map((pin) => `${pin}=${pin}`).join(" ")}\n.end\n`;
}

const behaviour = (netlist) => [
  truthOf(netlist),
  netlist.boxes.map(({ kind, inputs }) => [kind, inputs.map((pin) => pin.name)]),
];
const costAt = (netlist) => libraryCost(netlist, signalProbabilities(netlist, new Job()));

describe("cells", () => {
  for (const library of [FREEPDK, OSU]) {
    itWith([library], `known by name do what ${path.basename(library)} says`, () => {
      const cells = readLiberty(loadSource(library)).filter(
        (cell) => !cell.unsupported && cell.inputs.length > 0,
      );
      assert.ok(cells.length > 25);
      for (const cell of cells) {
        assert.deepEqual(
          behaviour(netlistOf(around(cell))),
          behaviour(netlistOf(around(cell), { flags: { library: [library] } })),
          cell.name,
        );
      }
    });
  }

  it("of sky130 follow their names", () => {
    const expected = {
      a21boi_1: "~((A1 & A2) | ~B1_N)",
      o21ba_2: "(A1 | A2) & ~B1_N",
      a2bb2o_4: "(~A1_N & ~A2_N) | (B1 & B2)",
      o211ai_1: "~((A1 | A2) & B1 & C1)",
      a32o_1: "(A1 & A2 & A3) | (B1 & B2)",
      nand3b_1: "~(~A_N & B & C)",
      or4bb_1: "A | B | ~C_N | ~D_N",
      mux2i_1: "~(S ? A1 : A0)",
    };
    for (const [name, formula] of Object.entries(expected)) {
      const cell = commonCell(`sky130_fd_sc_hd__${name}`);
      const plain = netlistOf(
        `module m (input ${cell.inputs.toSorted()}, output y); assign y = ${formula}; endmodule`,
      );
      assert.deepEqual(truthOf(netlistOf(around(cell))), truthOf(plain), name);
    }
  });

  itWith(
    ["corpus"],
    "of Nangate45 make the mapped multiplier set each output as often as a product's bit",
    () => {
      const netlist = netlistAt(corpus("mapped/am8.blif"));
      const graph = new Xag(16);
      const block = new Simulator(graph, addNetlist(graph, netlist), 0, 8192);
      block.enumerate([...graph.inputs().keys()], 0);
      block.run();
      const products = allPatterns(netlist).map((pattern) => (pattern >> 8) * (pattern & 255));
      const expected = block.signals.map(
        (_, bit) => products.filter((product) => (product >> bit) & 1).length,
      );
      assert.deepEqual(block.signals.map((signal) => block.count(signal)).sort(), expected.sort());
    },
  );

  itWith(["yosys", "berkeley-abc"], "of Yosys do what its own models do", () => {
    const names =
      "BUF NOT AND NAND OR NOR XOR XNOR ANDNOT ORNOT MUX NMUX MUX4 MUX8 MUX16 AOI3 OAI3 AOI4 OAI4 DFF_N DFFE_PN SDFF_PN1 SDFFE_PP0N SDFFCE_PN1P";
    for (const name of names.split(" ")) {
      const text = around(yosysCell(`$_${name}_`));
      const file = scratch({ "cell.blif": text, "ours.blif": write(netlistOf(text), "blif") });
      yosys(
        `read_blif ${file("cell.blif")}; dffunmap; techmap -map +/simcells.v -max_iter 1 t:$_BUF_ t:$_MUX4_ t:$_MUX8_ t:$_MUX16_; techmap; opt_clean; write_blif ${file("theirs.blif")}`,
      );
      assert.match(
        `${name} ${abc(`cec ${file("ours.blif")} ${file("theirs.blif")}`)}`,
        /are equivalent/,
      );
    }
  });

  it("take area, delay and power from Liberty, in its units", () => {
    const text =
      "# inexact: library my cells.lib\n.inputs a b\n.outputs y\n.gate nand A=a B=b Y=t\n.gate nand A=t B=t Y=y";
    const file = scratch({ "my cells.lib": LIBERTY, "m.blif": text });
    const netlist = netlistAt(file("m.blif"));
    assert.deepEqual(truthOf(netlist), ["0", "0", "0", "1"]);
    // 20 ps at a load of 4 fF. Each gate leaks 0.5 µW, and spends 6 + 2 fJ in 3/8 of the cycles.
    assert.deepEqual(costAt(netlist), { cells: 2, area: 8, delay: 0.04, power: 1.6 });
  });

  it("take flip-flops from Liberty, and gates from genlib", () => {
    const file = scratch({ "c.lib": LIBERTY, "c.genlib": GENLIB });
    const flop = netlistOf(".inputs d k r\n.outputs n\n.gate flop D=d K=k R=r N=n", {
      flags: { library: [file("c.lib")] },
    });
    assert.deepEqual(behaviour(flop)[1], [["fe", ["D", "C", "R"]]]);
    const gates = netlistOf(".inputs a\n.outputs y\n.gate one Y=t\n.gate nand A=a B=t Y=y", {
      flags: { library: [file("c.genlib")] },
    });
    assert.deepEqual([truthOf(gates), costAt(gates).delay], [["1", "0"], 0.7]);
  });

  for (const library of ["mcnc.genlib", "gscl45nm.lib"].map((name) =>
    path.join(SHARED, "libraries", name),
  )) {
    itWith(
      [library, "berkeley-abc"],
      `mapped by ABC to ${path.basename(library)} keep their function and area`,
      () => {
        const file = scratch();
        const load = library.endsWith(".lib") ? "read_lib -w" : "read_library";
        const log = abc(
          `${load} ${library}; read ${corpus("bacs/mac.blif")}; strash; map; print_stats; write_blif ${file("m.blif")}; write_verilog ${file("m.v")}`,
        );
        for (const name of ["m.blif", "m.v"]) {
          assert.equal(
            inexactJson("compare", corpus("bacs/mac.blif"), file(name), "--library", library).error
              .wce.value,
            "0",
          );
          const [{ area }] = inexactJson("check", file(name), "--library", library).libraryCosts;
          assert.ok(
            Math.abs(area / Number(/area =\s*([\d.]+)/.exec(log)[1]) - 1) < 0.005,
            `${area} in ${log}`,
          );
        }
      },
    );
  }

  it("that are unknown get one diagnostic, which says how to name a library", () => {
    const { diagnostics } = read({
      path: "m.blif",
      text: ".inputs a\n.outputs y\n.gate odd A=a Y=t\n.gate odd A=t Y=y",
    });
    assert.equal(diagnostics.length, 1);
    assert.match(diagnostics[0].message, /inexact: library FILE.*--library/);
  });
});
