import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import { writeBlif } from "../../server/src/formats/blif/writer";
import { decode, encode } from "../../server/src/formats/encoding";
import { writeVerilog } from "../../server/src/formats/verilog/writer";
import { bitWeights } from "../../server/src/netlist/words";
import {
  asBlif,
  asVerilog,
  netlistAt,
  netlistOf,
  randomCircuits,
  truthOf,
} from "../support/circuits";
import { abc, corpus, itWith, output, scratch, yosys } from "../support/tools";

const weightsOf = (netlist) => netlist.words.map((word) => [word.bits, bitWeights(word)]);

describe("writers", () => {
  it("keep the function and the reading of the outputs", () => {
    fc.assert(
      fc.property(
        randomCircuits(),
        fc.constantFrom(asBlif, asVerilog),
        fc.constantFrom(writeBlif, writeVerilog),
        (circuit, print, write) => {
          const original = netlistOf(asBlif(circuit));
          const copy = netlistOf(write(netlistOf(print(circuit))));
          assert.deepEqual(truthOf(copy), truthOf(original));
          assert.deepEqual(weightsOf(copy), weightsOf(original));
        },
      ),
    );
  });

  it("keep apart nets whose names would collide", () => {
    const netlist = netlistOf(`module m (input [1:0] a, input \\a[0] , \\p#q , p_q, output [0:1] y);
      assign y = {a[0] & \\a[0] , \\p#q ^ p_q ^ a[1]}; endmodule`);
    for (const write of [writeBlif, writeVerilog]) {
      const copy = netlistOf(write(netlist));
      assert.deepEqual(truthOf(copy), truthOf(netlist));
      assert.deepEqual(weightsOf(copy), weightsOf(netlist));
    }
  });

  for (const name of ["bacs/mult8.blif", "iscas/c7552.blif", "epfl/ctrl.blif"]) {
    itWith(
      ["corpus", "berkeley-abc", "yosys", "iverilog"],
      `write ${name} as Verilog that Icarus takes and ABC finds equal`,
      () => {
        const file = scratch({ "out.v": writeVerilog(netlistAt(corpus(name))) });
        output("iverilog", ["-o", file("sim"), file("out.v")]);
        yosys(`read_verilog ${file("out.v")}; techmap; aigmap; write_blif ${file("back.blif")}`);
        assert.match(abc(`cec -n ${corpus(name)} ${file("back.blif")}`), /are equivalent/);
      },
    );
  }

  itWith(
    ["corpus", "berkeley-abc"],
    "write a hierarchical Verilog multiplier as BLIF that multiplies",
    () => {
      const file = scratch();
      fs.writeFileSync(
        file("out.blif"),
        writeBlif(netlistAt(corpus("evoapprox/mul8u/mul8u_1JFF.v"))),
      );
      assert.match(
        abc(`miter ${corpus("bacs/mult8.blif")} ${file("out.blif")}; collapse; strash; sat`),
        /UNSATISFIABLE/,
      );
    },
  );
});

describe("encodings", () => {
  it("are recognised, and written back byte for byte", () => {
    const text = "# Größe\r\n.inputs a\r\n";
    for (const encoding of ["utf8", "utf8-bom", "utf16le", "utf16be", "latin1"]) {
      assert.deepEqual(decode(encode(text, encoding)), { text, encoding });
    }
    assert.equal(decode(Buffer.from(text, "utf16le")).text, text);
  });
});
