import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import { cellChoiceOf } from "../../server/src/formats/cells/logic-cells";
import { read, soundCircuit } from "../../server/src/load/read";
import { Library } from "../../server/src/netlist/mapping/library";
import { mapToLibrary } from "../../server/src/netlist/mapping/map";
import { addNetlist } from "../../server/src/netlist/to-xag";
import { evaluate, Xag } from "../../server/src/netlist/xag";
import { adderBlif, allPatterns, asBlif, netlistOf, randomCircuits } from "../support/circuits";
import {
  corpus,
  inexact,
  inexactJson,
  itWith,
  judge,
  output,
  scratch,
  SHARED,
} from "../support/tools";

const gate = (name, area, formula, delay = 1) =>
  `GATE ${name} ${area} ${formula}; PIN * UNKNOWN 1 999 ${delay} 0 ${delay} 0\n`;
const PLAIN = gate("inv", 1, "Y=!A") + gate("nand", 2, "Y=!(A*B)");
const RICH =
  PLAIN +
  gate("quick", 5, "Y=!(A*B)", 0.3) +
  gate("aoi", 3, "Y=!(A*B+C)", 2) +
  gate("oai", 4, "Y=!((A+B)*(C+D))", 2) +
  gate("mux", 4, "Y=S*A+!S*B", 2) +
  gate("xor", 5, "Y=A*!B+!A*B", 2) +
  gate("fa", 8, "S=A*B*C+A*!B*!C+!A*B*!C+!A*!B*C", 3) +
  gate("fa", 8, "CO=A*B+B*C+A*C", 3);

function libraryOf(genlib) {
  const file = scratch({ "l.genlib": genlib });
  const circuit = soundCircuit(
    read({ path: file("a.blif"), text: `# inexact: library l.genlib\n${adderBlif(1)}` }),
  );
  return new Library(cellChoiceOf(circuit).cells);
}

function mapped(text, library, mostDelay) {
  const netlist = netlistOf(text);
  const graph = new Xag(netlist.inputCount);
  const roots = addNetlist(graph, netlist);
  return { netlist, graph, roots, mapping: mapToLibrary(graph, roots, library, mostDelay) };
}

describe("mapping to a library", () => {
  it("keeps the function, and any delay that the fastest cover reaches", () => {
    fc.assert(
      fc.property(
        randomCircuits(),
        fc.constantFrom(libraryOf(PLAIN), libraryOf(RICH)),
        fc.constantFrom(1, 1.3, Infinity),
        (circuit, library, slack) => {
          const limit = (mapped(asBlif(circuit), library, 0).mapping.delay || 1) * slack;
          const { netlist, graph, roots, mapping } = mapped(asBlif(circuit), library, limit);
          assert.ok(mapping.delay <= limit + 1e-6);
          for (const pattern of allPatterns(netlist)) {
            const bits = graph.inputs().map((_, input) => (pattern >> input) & 1);
            const values = new Map([
              [0, 0],
              [1, 1],
              ...bits.map((bit, input) => [graph.input(input), bit]),
            ]);
            for (const { cell, inputs, outputs } of mapping.cells) {
              assert.ok(inputs.every((input) => values.has(input)));
              const row = inputs.reduce((sum, input, pin) => sum | (values.get(input) << pin), 0);
              outputs.forEach((net, pin) => values.set(net, (cell.outputs[pin].table >> row) & 1));
            }
            assert.deepEqual(
              mapping.outputs.map((net) => values.get(net)),
              evaluate(graph, bits, roots),
            );
          }
        },
      ),
      { numRuns: 200 },
    );
  });

  it("uses both outputs of a full adder", () => {
    const { cells } = mapped(adderBlif(8), libraryOf(RICH), Infinity).mapping;
    assert.equal(
      cells.filter(({ cell, outputs }) => cell.name === "fa" && !outputs.includes(undefined))
        .length,
      7,
    );
  });

  it("refuses a library that cannot make every function", () => {
    const file = scratch({ "l.genlib": gate("inv", 1, "Y=!A"), "a.blif": adderBlif(2) });
    const { status, stderr } = inexact(
      "approximate",
      file("a.blif"),
      "--wce",
      1,
      "--library",
      file("l.genlib"),
      "-o",
      file("o.blif"),
    );
    assert.deepEqual([status, /needs an inverter and a two-input/.test(stderr)], [2, true]);
  });

  for (const [format, objective] of [
    ["blif", "area"],
    ["v", "power"],
  ]) {
    itWith(["judge"], `gives a mapped .${format} back mapped, at the area that ABC counts`, () => {
      const file = scratch();
      const [library, from, to] = [
        `${SHARED}/libraries/gscl45nm.lib`,
        file(`in.${format}`),
        file(`out.${format}`),
      ];
      const abc = (script) => output("berkeley-abc", ["-q", `read_lib ${library}; ${script}`]);
      abc(`read ${corpus("bacs/mac.blif")}; strash; map; write ${from}`);
      const flags = ["--library", library, "--one-word"];
      const { before, after } = inexactJson(
        "approximate",
        from,
        "--wce",
        8,
        ...flags,
        "--objective",
        objective,
        "--effort",
        0.5,
        "-o",
        to,
      );
      assert.ok(after[objective] < before[objective] * 0.9 && after.delay <= before.delay * 1.2);
      assert.doesNotMatch(fs.readFileSync(to, "utf8"), /\.names|assign .*[&|^~]/);
      const log = abc(`read -m ${to}; print_stats; strash; write ${file("flat.blif")}`);
      if (format === "blif")
        assert.ok(Math.abs(Number(/area\s*=\s*([\d.]+)/.exec(log)[1]) - after.area) < 0.5, log);
      abc(`read -m ${from}; strash; write ${file("exact.blif")}`);
      assert.equal(judge(file("exact.blif"), file("flat.blif"), "--wce", 8).holds, true);
    });
  }

  itWith(["judge"], "keeps to the family of a netlist whose library is not named", () => {
    const out = scratch()("out.blif");
    const { outcome } = inexactJson(
      "approximate",
      corpus("mapped/mac.blif"),
      "--wce",
      8,
      "--effort",
      0.3,
      "-o",
      out,
    );
    const kinds = fs.readFileSync(out, "utf8").match(/^\.(names|gate|subckt) \S+/gm);
    assert.deepEqual(
      [outcome, kinds.filter((kind) => !/^\.gate (\w+_X\d|_const[01]_)$/.test(kind))],
      ["smaller", []],
    );
  });
});
