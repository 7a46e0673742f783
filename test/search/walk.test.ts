import assert from "node:assert/strict";
import fc from "fast-check";
import { fraction } from "../../common/fraction";
import { Random } from "../../server/src/engines/random";
import { parseBound } from "../../server/src/metrics/limits";
import { buildMiter } from "../../server/src/metrics/miter";
import { USUAL_TECHNOLOGY } from "../../server/src/netlist/cost/cost-model";
import { networkOf } from "../../server/src/netlist/network";
import { evaluate } from "../../server/src/netlist/xag";
import { regionOf } from "../../server/src/rewrite/region";
import { rewrite } from "../../server/src/rewrite/rewire";
import { Walk } from "../../server/src/search/anneal/walk";
import { problemOf } from "../../server/src/search/problem";
import { Validator } from "../../server/src/search/validation/validator";
import {
  allPatterns,
  asBlif,
  asVerilog,
  circuitOf,
  distanceOf,
  netlistOf,
  outputsOf,
  randomCircuits,
  truthOf,
} from "../support/circuits";
import { itWith, output, scratch } from "../support/tools";

/** A hot walk, which changes much, and its network written back as text. */
function walked({ circuit, print, bound, picks, steps, seed }) {
  const original = circuitOf(print(circuit));
  const names = picks?.map((pick) => circuit.gates[pick % circuit.gates.length].name);
  const region = regionOf(original, names && { names });
  const start = networkOf(original.netlist, region);
  const random = new Random(seed);
  const problem = problemOf(
    buildMiter(original.netlist, original.netlist),
    [{ metric: "wce", most: fraction(bound, 1n) }],
    {
      start,
      startsExact: true,
      workload: {},
      pricing: { objective: "area", technology: USUAL_TECHNOLOGY, mostDelay: Infinity },
      mostLevels: Infinity,
    },
  );
  const walk = new Walk(problem, new Validator(problem, random), random);
  walk.jumpTo(start);
  for (let step = 0; step < steps; step++)
    walk.step({ allowance: -Math.log(random.fraction()), prices: [0.1] });
  const network = walk.snapshot();
  return { original, names, network, text: rewrite(original, region, network) };
}

const walks = fc.record({
  circuit: randomCircuits(),
  print: fc.constantFrom(asBlif, asVerilog),
  bound: fc.bigInt(0n, 12n),
  picks: fc.option(fc.array(fc.nat(), { minLength: 1, maxLength: 8 }), { nil: undefined, freq: 2 }),
  steps: fc.constantFrom(0, 1, 3, 10, 100),
  seed: fc.nat(),
});

describe("the search", () => {
  it("never breaks the budget or a kept output, and the text computes what the network does", () => {
    fc.assert(
      fc.property(walks, (given) => {
        const { original, network, text } = walked(given);
        const [exact, result] = [original.netlist, netlistOf(text)];
        const inWords = exact.words.flatMap((word) => word.bits);
        assert.deepEqual(result.ports, exact.ports);
        for (const pattern of allPatterns(exact)) {
          const [a, b] = [outputsOf(exact, pattern), outputsOf(result, pattern)];
          assert.ok(distanceOf(exact.words, a, b) <= given.bound);
          assert.ok(a.every((bit, position) => inWords.includes(position) || bit === b[position]));
          assert.deepEqual(
            b,
            evaluate(
              network,
              given.circuit.inputs.map((_, input) => (pattern >> input) & 1),
              network.outputs,
            ),
          );
        }
      }),
      { numRuns: 500 },
    );
  });

  it("never makes an output depend on a net without a driver", () => {
    fc.assert(
      fc.property(walks, (given) => {
        // While the missing net counts as 0, each twin equals a gate, and comes before it.
        const gates = given.circuit.gates.flatMap((one) => [
          { ...one, name: `${one.name}_twin`, fanins: [...one.fanins, "gone"] },
          { name: `${one.name}_wire`, fanins: [`${one.name}_twin`], truth: 2 },
          one,
        ]);
        const { text } = walked({ ...given, print: asBlif, circuit: { ...given.circuit, gates } });
        assert.doesNotThrow(() => netlistOf(text));
      }),
      { numRuns: 300 },
    );
  });

  it("keeps every comment, and outside a region only removes dead statements", () => {
    fc.assert(
      fc.property(walks, (given) => {
        const { original, names, text } = walked(given);
        assert.deepEqual(text.match(/about \w+/g), original.source.text.match(/about \w+/g));
        if (!names || given.print !== asBlif) return;
        const statements = (blif) => blif.replace(/\n# about.*/g, "").split(/\n(?=\.)/);
        const isOutside = (statement) =>
          !/ax_/.test(statement) &&
          !names.includes(/^\.names.* (\w+)(?: #|$)/m.exec(statement.replace(/ #.*/, ""))?.[1]);
        const before = statements(original.source.text);
        const places = statements(text)
          .filter(isOutside)
          .map((statement) => before.indexOf(statement));
        assert.ok(
          places.every((place, index) => place > (places[index - 1] ?? -1)),
          text,
        );
      }),
      { numRuns: 300 },
    );
  });

  itWith(["iverilog"], "writes Verilog that declares every name before its use", () => {
    fc.assert(
      fc.property(walks, (given) => {
        const { text } = walked({ ...given, print: asVerilog, steps: 30 });
        const file = scratch({
          "m.v": `\`default_nettype none\n${text.replace(/(input|output) /g, "$1 wire ")}\n`,
        });
        output("iverilog", ["-o", file("sim"), file("m.v")]);
        for (const name of new Set(
          text.split("endmodule")[0].match(/\b(g|ax_)\d+\b(?<!about \w+)/g),
        )) {
          const firstUse = text.search(new RegExp(`(?<!about )\\b${name}\\b`));
          assert.match(text.slice(0, firstUse), /wire [\w, ]*$/, `${name} in\n${text}`);
        }
      }),
      { numRuns: 40 },
    );
  });

  it("never rewires a net to a gate whose text reads it without needing it", () => {
    const gates = [
      ["g0", ["x0", "x1"], 8],
      ["g1", ["g0", "x1"], 12],
      ["g2", ["g1", "x0"], 8],
      ["y0", ["g2"], 2],
      ["y1", ["g0"], 2],
    ];
    const circuit = {
      inputs: ["x0", "x1"],
      gates: gates.map(([name, fanins, truth]) => ({ name, fanins, truth })),
      outputs: ["y0", "y1"],
      directives: [],
    };
    for (let seed = 0; seed < 40; seed++) {
      const { original, text } = walked({
        circuit,
        print: asBlif,
        bound: 0n,
        picks: [0],
        steps: 5,
        seed,
      });
      assert.deepEqual(truthOf(netlistOf(text)), truthOf(original.netlist));
    }
  });

  it("leaves the text as it is when nothing has changed", () => {
    const text =
      "module m (input a, b, c, output [1:0] y);\r\n  wire t = a ^ b;  // half\r\n  xor (y[0], t, c);\r\n  assign y[1] = t ? c : a;\r\nendmodule\r\n";
    const circuit = circuitOf(text);
    const region = regionOf(circuit, undefined);
    assert.equal(rewrite(circuit, region, networkOf(circuit.netlist, region)), text);
    assert.equal(truthOf(circuit.netlist).length, 8);
  });

  it("reads a budget as a number or a share of the range, rounding down", () => {
    const bounds = ["115", "1e3", "0x10", "2.9", "1%", "0.1 %", "100%"].map((text) =>
      parseBound(text, 65_535n),
    );
    assert.deepEqual(bounds, [115n, 1000n, 16n, 2n, 655n, 65n, 65_535n]);
    assert.equal(parseBound("50%", 2n ** 128n), 2n ** 127n);
    for (const text of ["", "-1", "abc", "1,5", "101%", "."])
      assert.throws(() => parseBound(text, 255n), { name: "InputError" });
  });
});
