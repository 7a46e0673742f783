import assert from "node:assert/strict";
import { ADDERS } from "../../common/arithmetic/multipliers";
import { Random } from "../../server/src/engines/random";
import { allArchitectures } from "../../server/src/generators/architecture";
import { proveAdder, proveTemplate } from "../../server/src/generators/prove";
import {
  adderTemplate,
  multiplierTemplate,
  type Template,
} from "../../server/src/generators/template";
import { templateNetlist } from "../../server/src/generators/to-netlist";
import { addNetlist } from "../../server/src/netlist/to-xag";
import { coneOf, evaluate, Xag } from "../../server/src/netlist/xag";
import { Job } from "../../server/src/runtime/job";

const numberOf = (bits: number[]) => bits.reduceRight((sum, bit) => sum * 2n + BigInt(bit), 0n);

function checkOnSamples(template: Template, expected: (a: bigint, b: bigint) => bigint) {
  const netlist = templateNetlist(template);
  assert.equal(new Set(netlist.names).size, netlist.size);
  const graph = new Xag(netlist.inputCount);
  const outputs = addNetlist(graph, netlist);
  const random = new Random(1);
  for (let sample = 0; sample < 24; sample++) {
    const bits = graph.inputs().map(() => Number(random.fraction() < (sample + 1) / 24));
    const [a, b] = [bits.slice(0, template.widths[0]), bits.slice(template.widths[0])].map(
      numberOf,
    );
    assert.equal(numberOf(evaluate(graph, bits, outputs)), expected(a, b), template.name);
  }
}

describe("templates", () => {
  it("add, in every architecture", () => {
    for (const adder of ADDERS)
      for (const width of [1, 2, 3, 7, 16, 33, 64])
        checkOnSamples(adderTemplate(width, adder), (a, b) => a + b);
  });

  it("multiply, in every architecture", () => {
    for (const architecture of allArchitectures())
      for (const [width, other] of [
        [1, 1],
        [2, 2],
        [3, 3],
        [8, 8],
        [13, 13],
        [5, 12],
        [9, 2],
      ])
        checkOnSamples(multiplierTemplate(width, architecture, other), (a, b) => a * b);
  });

  it("have the textbook counts of cells", () => {
    const { cells } = multiplierTemplate(8, {
      ppg: "simple",
      tree: "dadda",
      adder: "ripple",
    }).builder;
    const count = (inputs: number) => cells.filter((cell) => cell.inputs.length === inputs).length;
    assert.deepEqual([count(3), count(2)], [35, 7]);
    const prefixCells = {
      "brent-kung": 26,
      sklansky: 32,
      "han-carlson": 32,
      "ladner-fischer": 27,
      "kogge-stone": 49,
      serial: 15,
    };
    for (const [adder, expected] of Object.entries(prefixCells)) {
      const names = [...adderTemplate(16, adder as never).builder.names.values()];
      assert.equal(names.filter((name) => /^(c\d+|g\d+_\d+)$/.test(name)).length, expected, adder);
    }
  });
});

describe("the proof of a template", () => {
  it("holds in every architecture", () => {
    for (const architecture of allArchitectures())
      for (const [width, other] of [
        [1, 1],
        [2, 2],
        [3, 3],
        [4, 7],
        [9, 2],
        [16, 16],
      ]) {
        const template = multiplierTemplate(width, architecture, other);
        assert.ok(proveTemplate(template, new Job()), `${template.name} by ${other}`);
      }
    for (const adder of ADDERS) assert.ok(proveAdder(128, adder, new Job()), adder);
  });

  it("fails if any one gate is changed so that a product is wrong", () => {
    let faulty = 0;
    for (const architecture of allArchitectures().filter((_, i) => i % 11 === 0)) {
      const { builder, outputs } = multiplierTemplate(4, architecture);
      for (const [node, isLive] of coneOf(builder.graph, outputs).entries()) {
        if (!isLive || node <= 8) continue;
        const template = multiplierTemplate(4, architecture);
        const { graph } = template.builder;
        graph.left[node] ^= 1;
        const multiplies = Array.from({ length: 256 }).every((_, input) => {
          const bits = graph.inputs().map((_, i) => (input >> i) & 1);
          return numberOf(evaluate(graph, bits, outputs)) === BigInt((input & 15) * (input >> 4));
        });
        if (multiplies) continue;
        faulty++;
        assert.equal(proveTemplate(template, new Job()), false, `${template.name}, node ${node}`);
      }
    }
    assert.ok(faulty > 500);
  });
});
