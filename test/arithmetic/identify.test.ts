import assert from "node:assert/strict";
import { addGradient } from "../../scripts/recognition/gradient";
import { train } from "../../scripts/recognition/learn";
import { Cones } from "../../server/src/arithmetic/recognition/cones";
import { FAMILIES, GraphSage } from "../../server/src/arithmetic/recognition/graph-sage";
import { identify } from "../../server/src/arithmetic/recognition/identify";
import { gateRoles, STAGES } from "../../server/src/arithmetic/recognition/roles";
import { findBlocks } from "../../server/src/engines/algebra/blocks";
import { write } from "../../server/src/formats/formats";
import { allArchitectures } from "../../server/src/generators/architecture";
import { multiplierTemplate } from "../../server/src/generators/template";
import { templateNetlist } from "../../server/src/generators/to-netlist";
import { openNetlist } from "../../server/src/load/open";
import { Job } from "../../server/src/runtime/job";
import { adderBlif } from "../support/circuits";
import { startServer } from "../support/lsp";
import { readAiger, saveTemplate } from "../support/multipliers";
import { corpus, example, inexact, inexactJson, itWith, scratch, until } from "../support/tools";

const DADDA = { ppg: "simple", tree: "dadda", adder: "kogge-stone" } as const;
const netlistIn = (file) => openNetlist(file, {}, new Job());

describe("identifying a multiplier", () => {
  it("names every template at 32 bits, a width that training left out", () => {
    for (const architecture of allArchitectures()) {
      const [{ ppg, tree, adder }] = identify(
        templateNetlist(multiplierTemplate(32, architecture)),
      ).candidates;
      assert.deepEqual({ ppg, tree, adder }, architecture);
    }
  });

  it("prints three candidates, the likeliest first", () => {
    const file = saveTemplate(scratch()("m.aig"), 32, DADDA);
    const { isMultiplier, candidates } = inexactJson("identify", file);
    const [{ confidence, ...architecture }, second, third] = candidates;
    assert.deepEqual([isMultiplier, architecture], [true, DADDA]);
    assert.ok(
      confidence <= 1 && confidence > second.confidence && second.confidence >= third.confidence,
    );
    assert.match(inexact("identify", file).stdout, /simple +dadda +kogge-stone +\d+\.\d%/);
  });

  it("tells an adder that it is none", () => {
    assert.deepEqual(inexactJson("identify", example("adder16.v")).candidates, []);
    assert.match(inexact("identify", example("adder16.v")).stdout, /^This is no multiplier/);
  });

  itWith(
    ["corpus"],
    "tells the corpus's multipliers, also approximate ones, from its other circuits",
    async () => {
      const multipliers = [
        "iscas/c6288.blif",
        "bacs/mult8.blif",
        "pairs/mult12/approx.blif",
        "evoapprox/mul8s/mul8s_1KV8.v",
      ];
      const others = [
        "bacs/adder8.blif",
        "bacs/abs_diff.blif",
        "bacs/mac.blif",
        "bacs/buttfly.blif",
        "iscas/c432.blif",
        "iscas/c880.blif",
        "iscas/c1908.blif",
        "epfl/adder.blif",
        "epfl/bar.blif",
        "epfl/sin.blif",
        "epfl/int2float.blif",
        "pairs/binsqrd/exact.blif",
      ];
      for (const name of [...multipliers, ...others])
        assert.equal(
          identify(await netlistIn(corpus(name))).isMultiplier,
          multipliers.includes(name),
          name,
        );
    },
  );
});

describe("the network's training", () => {
  const examples = (["ripple", "kogge-stone"] as const).map((adder, i) => {
    const { builder, outputs } = multiplierTemplate(6, { ...DADDA, adder });
    return {
      cone: new Cones(builder.graph, outputs, findBlocks(builder.graph, outputs)).high(),
      label: 8 * i,
    };
  });

  it("follows the slope of the loss", () => {
    const network = train(FAMILIES.adder, examples, 1, 1);
    const [{ cone, label }] = examples;
    const gradient = new GraphSage(FAMILIES.adder);
    addGradient(network, gradient, cone, label);
    const step = 1e-4;
    const lossAt = (distance) => {
      const moved = network.parameters.map(
        (weight, i) => weight + distance * gradient.parameters[i],
      );
      return -Math.log(new GraphSage(FAMILIES.adder, moved).forward(cone).probabilities[label]);
    };
    const expected = gradient.parameters.reduce((sum, slope) => sum + slope * slope, 0);
    assert.ok(Math.abs((lossAt(step) - lossAt(-step)) / (2 * step) / expected - 1) < 0.05);
  });

  it("gives the same weights for the same seed", () => {
    const [first, again, other] = [1, 1, 2].map(
      (seed) => train(FAMILIES.adder, examples, 3, seed).parameters,
    );
    assert.deepEqual(first, again);
    assert.notDeepEqual(first, other);
  });
});

describe("the roles of gates", () => {
  it("are the stages and full adders that a template was built from", () => {
    for (const architecture of allArchitectures().filter(
      ({ tree }, i) => tree !== "array" && i % 2 === 0,
    )) {
      const netlist = templateNetlist(multiplierTemplate(12, architecture));
      const { stageOf, adderOf, adders } = gateRoles(netlist);
      const shareOf = (pattern, holds) => {
        const nodes = [...netlist.names.keys()].filter((node) => pattern.test(netlist.names[node]));
        return nodes.filter(holds).length / nodes.length;
      };
      const inStage = (stage) => (node) => STAGES[stageOf[node]] === stage;
      const shares = [
        shareOf(/^(pp\d+_\d+|once\d+|twice\d+)$/, inStage("partial products")),
        shareOf(/^fa\d+_[sc]$/, inStage("compressor tree")),
        shareOf(/^(c\d+|product\[\d\d\])$/, inStage("final adder")),
        shareOf(/^fa\d+_c$/, (node) => adders[adderOf[node]]?.carry === node),
      ];
      assert.ok(Math.min(...shares) > 0.85, `${netlist.name}: ${shares}`);
    }
  });

  it("reach the ANDs inside an XOR", () => {
    const { stageOf } = gateRoles(readAiger(saveTemplate(scratch()("m.aig"), 8, DADDA)));
    assert.ok(stageOf.subarray(17).every((stage) => stage >= 0));
  });

  it("show in the hover, and the server gives the verdict", async () => {
    const server = await startServer();
    try {
      const text = String(write(templateNetlist(multiplierTemplate(6, DADDA)), "blif"));
      const document = server.open(scratch()("m.blif"), text);
      const hoverWith = (open, needle, part) =>
        until(async () => (await open.hover(needle, 1)).match(part), `${part} in the hover`);
      await hoverWith(document, "pp2_3\n", /Stage\*\* partial products/);
      assert.match(
        await document.hover("fa9_c\n", 1),
        /compressor tree[^]*Full adder\*\*, the carry: adds .* into sum `fa9_s`/,
      );
      const verdict = ({ uri }) =>
        server.connection.sendRequest("inexact/verifyMultiplier", { uri });
      assert.match(await verdict(document), /Correct on all operands/);
      await document.edit("pp2_3\n11 1", "pp2_3\n10 1");
      assert.match(await verdict(document), /Wrong at a=\d+ b=\d+: \d+ expected, \d+ given/);

      const adder = server.open(scratch()("adder.blif"), adderBlif(4));
      const { input } = await hoverWith(adder, "c2\n", /Full adder\*\*, the carry/);
      assert.doesNotMatch(input, /Stage/);
    } finally {
      await server.stop();
    }
  });
});
