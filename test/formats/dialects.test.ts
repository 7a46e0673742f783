import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";

import { loadSource } from "../../server/src/formats/files";
import { write } from "../../server/src/formats/formats";
import { elaborate } from "../../server/src/load/elaborate";
import { decodeNetlist, loadNetlist } from "../../server/src/load/open";
import { read, soundCircuit } from "../../server/src/load/read";
import { bitWeights, describeWords } from "../../server/src/netlist/words";
import { simplifyTask } from "../../server/src/rewrite/simplify";
import { Job } from "../../server/src/runtime/job";
import {
  asBlif,
  asVerilog,
  netlistAt,
  netlistOf,
  randomCircuits,
  truthOf,
} from "../support/circuits";
import { BLIF_SAMPLER, VERILOG_SAMPLER } from "../support/samplers";
import {
  abc,
  corpus,
  corpusFiles,
  inexact,
  inexactJson,
  itWith,
  judge,
  output,
  scratch,
  yosys,
} from "../support/tools";

function opened(file) {
  const { source, format } = loadNetlist(file);
  return read(source, { format });
}

const sameNetworks = (a, b, flags = "") =>
  assert.match(abc(`cec ${flags} ${a} ${b}`), /are equivalent/, `${a} and ${b}`);

describe("netlists as tools write them", () => {
  it("cut the logic at latches and black boxes, whose inputs stay exact", () => {
    const { diagnostics, circuit } = read({ path: "m.blif", text: BLIF_SAMPLER });
    assert.deepEqual(
      diagnostics.map(({ code }) => code),
      ["ignored", "ignored"],
    );
    const { names, inputCount, words, outputNames } = circuit.netlist;
    assert.deepEqual(names.slice(1, inputCount + 1), ["a", "b", "c", "d", "clk", "q", "m"]);
    assert.equal(
      describeWords(words, outputNames),
      "w = y (lowest) … z, 2 bits, custom weights; kept exact: a, $not$m.v:3$7_Y, q/D, q/C, m/address",
    );
  });

  it("keep their latches and boxes through both writers", () => {
    for (const sample of [BLIF_SAMPLER, VERILOG_SAMPLER]) {
      const netlist = netlistOf(sample);
      for (const format of ["blif", "verilog"]) {
        const copy = netlistOf(write(netlist, format).toString());
        assert.deepEqual(truthOf(copy), truthOf(netlist));
        assert.deepEqual(
          copy.boxes.map(({ kind, init }) => [kind, init]),
          netlist.boxes.map(({ kind, init }) => [kind, init]),
        );
      }
    }
  });

  it("find models in searched files, and modules in sibling and included files", () => {
    const file = scratch({
      "top.blif": ".search lib/not.blif\n.model top\n.inputs a\n.outputs y\n.subckt not x=a y=y",
      "lib/not.blif": ".model not\n.inputs x\n.outputs y\n.names x y\n0 1",
      "top.v":
        '`include "lib/w.vh"\nmodule top (input [`W:0] a, output y); inv u (a, y); endmodule',
      "lib/w.vh": "`define W 0",
      "parts.v": "module inv (input x, output y); assign y = ~x; endmodule",
    });
    for (const name of ["top.blif", "top.v"])
      assert.deepEqual(truthOf(netlistAt(file(name))), ["1", "0"]);
    fs.writeFileSync(file("other.v"), "module inv (input x, output y); assign y = x; endmodule");
    assert.match(
      opened(file("top.v")).diagnostics[0].message,
      /defined differently in other.v and parts.v/,
    );
    assert.match(
      read(loadSource(file("top.blif")), { access: { roots: [file("elsewhere")] } }).diagnostics[0]
        .message,
      /not trusted/,
    );
  });

  itWith(["judge"], "may hold Yosys's aliases of nets that it has removed", () => {
    const file = scratch({
      "m.v": `module m (input [3:0] a, b, c, output [4:0] y);
        wire [19:0] s = a * b + c * 3 + 36; assign y = s >> 4; endmodule`,
    });
    for (const [name, writer] of [
      ["n.blif", "write_blif"],
      ["n.v", "write_verilog"],
    ]) {
      yosys(`read_verilog ${file("m.v")}; synth -noabc; ${writer} ${file(name)}`);
      assert.ok(opened(file(name)).diagnostics.some(({ code }) => code === "dangling-net"));
      const out = file(`small.${name}`);
      const flags = ["--wce", 2, "--effort", 0.1, "-o", out];
      assert.equal(inexactJson("approximate", file(name), ...flags).outcome, "smaller");
      assert.equal(inexact("check", out).status, 0);
      assert.ok(Number(judge(file("m.v"), out).wce) <= 2);
    }
  });

  itWith(
    ["yosys", "berkeley-abc", "iverilog"],
    "are read in each of Yosys's styles, flip-flops too",
    () => {
      const file = scratch({
        "m.v": `module m (input clk, input [3:0] a, output [4:1] y, output z); reg [3:0] r = 4'd5;
        always @(posedge clk) if (a[0]) r <= r + a; part p (r, a, y); assign z = 1; endmodule
        module part (input [3:0] r, a, output [0:3] y); assign y = r > a ? r - a : r ^ a; endmodule`,
      });
      const styles = {
        "a.blif": "",
        "b.blif": "-icells -conn -attr -param -cname",
        "c.blif": "-impltf -noalias",
        "d.v": "-noexpr",
      };
      const writes = Object.entries(styles).map(
        ([name, flags]) =>
          `write_${name.endsWith(".v") ? "verilog" : "blif"} ${flags} ${file(name)}`,
      );
      yosys(
        `read_verilog ${file("m.v")}; synth -top m; dffunmap; ${writes.join("; ")}; flatten; write_blif ${file("flat.blif")}`,
      );
      for (const name of [...Object.keys(styles), "m.v"]) {
        assert.equal(
          inexact("convert", file(name), "-o", file("out.v"), "--top", "m").status,
          0,
          name,
        );
        output("iverilog", ["-o", file("sim"), file("out.v")]);
        yosys(
          `read_verilog ${file("out.v")}; synth -flatten -top m; dffunmap; write_blif ${file("back.blif")}`,
        );
        fs.rmSync(file("out.v"));
        // Yosys's cells carry no start value.
        const start = name === "b.blif" || name === "d.v" ? "init -z; " : "";
        abc(
          `read ${file("flat.blif")}; ${start}write_blif ${file("gold.blif")}; read ${file("back.blif")}; ${start}write_blif ${file("back.blif")}`,
        );
        assert.match(abc(`dsec ${file("gold.blif")} ${file("back.blif")}`), /are equivalent/, name);
      }
    },
  );

  itWith(
    ["corpus", "berkeley-abc"],
    "in the corpus all open without an error, and convert to the same function",
    () => {
      const file = scratch();
      for (const name of corpusFiles(/\.(blif|aig|v)$/)) {
        const result = opened(corpus(name));
        if (result.behavioural) assert.match(name, /^rtl|mul8s/);
        else fs.writeFileSync(file("out.blif"), write(soundCircuit(result).netlist, "blif"));
        if (/^(?!mapped).*\.(blif|aig)$|^epfl/.test(name))
          sameNetworks(corpus(name), file("out.blif"), "-n");
      }
    },
  );

  itWith(["corpus"], "keep the carry of the EPFL adder in its word", () => {
    for (const name of ["adder.blif", "adder.v", "adder.aig"]) {
      const { words, outputNames } = soundCircuit(opened(corpus(`epfl/${name}`))).netlist;
      assert.equal(
        describeWords(words, outputNames),
        "f = f[0] (lowest) … cOut, 129 bits, unsigned",
      );
    }
  });
});

describe("AIGER", () => {
  it("keeps function, names and words, binary and ASCII", () => {
    fc.assert(
      fc.property(randomCircuits(), fc.constantFrom("aig", "aag"), (circuit, format) => {
        const netlist = netlistOf(asBlif(circuit));
        const copy = netlistOf(decodeNetlist(`m.${format}`, write(netlist, format)).source.text);
        assert.deepEqual(
          [truthOf(copy), copy.outputNames, copy.words.map(bitWeights)],
          [truthOf(netlist), netlist.outputNames, netlist.words.map(bitWeights)],
        );
      }),
    );
  });

  itWith(["berkeley-abc"], "is written as ABC reads it, with latches", () => {
    const text =
      ".model m\n.inputs a\n.outputs y\n.latch d q 1\n.names a q d\n01 1\n10 1\n.names q a y\n11 0\n.end\n";
    const file = scratch({ "m.blif": text, "m.aig": write(netlistOf(text), "aig") });
    assert.match(abc(`dsec ${file("m.blif")} ${file("m.aig")}`), /are equivalent/);
    assert.equal(soundCircuit(opened(file("m.aig"))).netlist.boxes[0].init, 1);
  });
});

describe("behavioural Verilog", () => {
  it("becomes a netlist module with the same name, ports and directives", () => {
    const file = scratch({
      "scale.v":
        "module scale (input signed [1:0] x, output signed [2:0] y); assign y = x * 2'sd1 - 1; endmodule",
    });
    const text = `// inexact: keep odd
      module top (input signed [2:1] a, output reg odd, output signed [0:2] y);
        genvar i; wire [1:0] b; scale s (.x(b), .y(y));
        generate for (i = 0; i < 2; i = i + 1) begin : g assign b[i] = a[i + 1]; end endgenerate
        always @* odd = a[1];
      endmodule`;
    const { netlist, source } = soundCircuit(elaborate({ path: file("top.v"), text }, {}));
    assert.match(
      source.text,
      /keep odd\nmodule top \(\n {2}input signed \[2:1\] a,\n {2}output odd,\n {2}output signed \[0:2\] y\n\);/,
    );
    assert.deepEqual(truthOf(netlist), ["0111", "1000", "0101", "1011"]);
  });

  itWith(
    ["judge"],
    "in the corpus converts to what native Yosys makes of it, and can be approximated",
    () => {
      const file = scratch();
      for (const name of [
        "rtl/sad_i20_o5.v",
        "rtl/buttfly_i16_o18.v",
        "evoapprox/mul8s/mul8s_1KR3.v",
      ]) {
        assert.equal(inexact("convert", corpus(name), "-o", file("out.v")).status, 0);
        assert.equal(judge(corpus(name), file("out.v")).wce, "0", name);
      }
      inexactJson(
        "approximate",
        corpus("rtl/madd_i9_o6.v"),
        "--wce",
        4,
        "--effort",
        0.3,
        "-o",
        file("small.v"),
      );
      const { holds, area, approxArea } = judge(
        corpus("rtl/madd_i9_o6.v"),
        file("small.v"),
        "--wce",
        4,
      );
      assert.ok(holds && approxArea < area);
    },
  );
});

describe("simplifying", () => {
  const simplified = async (text) =>
    (await simplifyTask.run({ source: { path: "m", text } }, new Job())).text;

  it("removes buffers, inverter pairs, constants and dead logic, and keeps the rest as written", async () => {
    const text = await simplified(`module m (input a, b, c, output y, z);
  wire w, p, q, one, k, wide, dead;
  assign w = a;
  not (p, b);
  not (q, p);
  assign one = 1'b1, dead = a ^ b;
  assign k = c & one;
  assign wide = w & q & k; // stays
  assign y = wide;
  nor (z, wide, a);
endmodule
`);
    assert.equal(
      text,
      "module m (input a, b, c, output y, z);\n  assign y = a & b & c; // stays\n  nor (z, y, a);\nendmodule\n",
    );
  });

  it("never changes the function", async () => {
    await fc.assert(
      fc.asyncProperty(
        randomCircuits(),
        fc.constantFrom(asBlif, asVerilog),
        async (circuit, print) => {
          const text = await simplified(print(circuit));
          assert.deepEqual(truthOf(netlistOf(text)), truthOf(netlistOf(print(circuit))));
          if (print === asBlif)
            assert.doesNotMatch(text, /^\.names \S+ (g|ax_)\d+( #.*)?\n1 1\n(?![01])/m);
        },
      ),
      { numRuns: 300 },
    );
  });
});
