import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import { approximateTask } from "../../server/src/approximate/approximate";
import { write } from "../../server/src/formats/formats";
import { adderTemplate } from "../../server/src/generators/template";
import { templateNetlist } from "../../server/src/generators/to-netlist";
import { Table } from "../../server/src/netlist/netlist";
import { Job } from "../../server/src/runtime/job";
import { edited } from "../../server/src/search/pruning/edits";
import { nextEdit } from "../../server/src/search/pruning/probabilistic";
import { errorProbabilities, loadsOf, onesOf } from "../../server/src/search/pruning/propagation";
import { settingsFrom } from "../../server/src/service/settings";
import {
  adderBlif,
  allPatterns,
  asBlif,
  distanceOf,
  netlistOf,
  outputsOf,
  randomCircuits,
} from "../support/circuits";
import { corpus, example, inexact, inexactJson, itWith, judge, scratch } from "../support/tools";

const shrink = (text, limits, options, job = new Job()) =>
  approximateTask.run({ source: { path: "test", text }, limits, effort: 30, ...options }, job);

function worstError(exact, other) {
  const errorAt = (x) => distanceOf(exact.words, outputsOf(exact, x), outputsOf(other, x));
  return Math.max(...allPatterns(exact).map((x) => Number(errorAt(x))));
}

const tied = (netlist, nets, value = () => 0) =>
  edited(
    netlist,
    nets.map((net) => ({ node: netlist.names.indexOf(net), table: value(net) * Table.One })),
  );

describe("gate-level pruning", () => {
  const multiplier = fs.readFileSync(example("multiplier6.blif"), "utf8");

  it("ties the lightest gates first, and stops at the first that is too much", async () => {
    const { details, text } = await shrink(multiplier, { wce: "40" }, { method: "prune" });
    const exact = netlistOf(multiplier);
    const weights = details.pruned.map(({ weight }) => Number(weight));
    assert.deepEqual(
      weights,
      weights.toSorted((a, b) => a - b),
    );
    const values = new Map(details.pruned.map(({ net, value }) => [net, value]));
    const asReported = tied(exact, [...values.keys()], (net) => values.get(net));
    assert.equal(worstError(asReported, netlistOf(text)), 0);
    assert.ok(worstError(exact, asReported) <= 40);
    const oneMore = [0, 1].map((value) => tied(asReported, [details.stoppedAt], () => value));
    assert.ok(oneMore.some((netlist) => worstError(exact, netlist) > 40));
  });

  it("gains from PP-Int over sum propagation, and again from going on", async () => {
    const areas = [];
    for (const options of [
      { weights: "sum" },
      { weights: "pp-int" },
      { weights: "pp-int", keepGoing: true },
    ])
      areas.push(
        (await shrink(multiplier, { wce: "5%" }, { method: "prune", ...options })).after.area,
      );
    assert.ok(areas[0] > areas[1] && areas[1] > areas[2], String(areas));
  });

  it("leaves a small diff: the lines of the upper bits stay, and no net is new", async () => {
    const exact = adderBlif(16);
    const { text } = await shrink(exact, { wce: "7" }, { method: "prune" });
    assert.ok(text.includes(exact.slice(exact.indexOf(".names a[5] b[5] p5"))));
    assert.ok(text.length < exact.length);
    assert.deepEqual(
      netlistOf(text).names.filter((name) => !netlistOf(exact).names.includes(name)),
      [],
    );
  });
});

describe("probabilistic pruning", () => {
  // The network of the paper's Figure 1, with its numbers for the nodes.
  const figure = netlistOf(
    [
      ".inputs A B C",
      ".outputs X Y",
      ".names A B n2",
      "11 1",
      ".names n2 C n3",
      "01 1",
      "10 1",
      ".names n2 C n4",
      "00 0",
      ".names n2 n3 X",
      "11 1",
      ".names n3 n4 Y",
      "00 0",
    ].join("\n"),
  );
  const node = (name) => figure.names.indexOf(name);
  const inner = ["n2", "n3", "n4"].map(node);

  it("adds up significance, and propagates probabilities, as in the paper's example", () => {
    const { significance, fanout } = loadsOf(figure, [2, 1]);
    assert.deepEqual(
      inner.map((one) => significance[one]),
      [6, 3, 1],
    );
    assert.deepEqual(
      inner.map((one) => fanout[one]),
      [3, 2, 1],
    );
    assert.deepEqual(
      inner.map((one) => onesOf(figure)[one]),
      [0.25, 0.5, 0.625],
    );
  });

  it("re-routes node 4 there at no error, and with β = 0 takes the node that switches most", () => {
    const edit = nextEdit(figure, inner, [2, 1], 1);
    assert.equal(edit.node, node("n4"));
    assert.equal(worstError(figure, edited(figure, [edit])), 0);
    assert.deepEqual(nextEdit(figure, inner, [2, 1], 0), { node: node("n2"), table: Table.Zero });
  });

  it("propagates errors through intact and pruned nodes", () => {
    const pruned = edited(figure, [{ node: node("n4"), table: Table.Buffer }]);
    const errors = errorProbabilities(figure, pruned, [0, 0, 0]);
    assert.deepEqual(
      ["n4", "X", "Y"].map((name) => errors[node(name)]),
      [0.25, 0, 0.125],
    );
    // An XOR is wrong where just one fan-in is, and an AND lets one wrong fan-in through half of the time.
    const noisy = errorProbabilities(figure, figure, [0.5, 0, 0.25]);
    assert.deepEqual(
      ["n2", "n3"].map((name) => noisy[node(name)]),
      [0.25, 0.375],
    );
  });

  it("follows the user's significances, input errors and threshold", async () => {
    const run = async (options) =>
      (await shrink(adderBlif(6), { wce: "100%" }, { method: "probabilistic", ...options }))
        .details;
    const plain = await run({ errorThreshold: 4 });
    assert.deepEqual([plain.pruned[0].net, plain.end], ["p0", "threshold"]);
    assert.ok(Number(plain.propagatedError) > 1 && Number(plain.propagatedError) <= 4);
    const noisy = await run({ errorThreshold: 4, inputError: ["a[*]=0.02"] });
    assert.ok(noisy.pruned.length < plain.pruned.length);
    const reversed = await run({ errorThreshold: 4, significance: ["*=100 s[5]=1"] });
    assert.deepEqual(
      reversed.pruned.map(({ net }) => net),
      ["p5", "s[5]"],
    );
    await assert.rejects(
      run({ inputError: ["a[0]=2"] }),
      /--input-error: '2' is not a number from 0 to 1/,
    );
    await assert.rejects(run({ significance: ["a[0]=2"] }), /'a\[0\]' is not an output/);
  });

  for (const kind of ["brent-kung", "han-carlson"]) {
    itWith(
      ["judge"],
      `shrinks a 64-bit ${kind} adder, within a bound that the judge proves`,
      async () => {
        const exact = write(templateNetlist(adderTemplate(64, kind)), "blif").toString();
        const { text, before, after } = await shrink(
          exact,
          { wce: String(2 ** 48) },
          { method: "probabilistic" },
        );
        const file = scratch({ "exact.blif": exact, "small.blif": text });
        const { holds } = judge(file("exact.blif"), file("small.blif"), "--wce", 2 ** 48);
        assert.equal(holds, true);
        assert.ok(after.area < 0.8 * before.area, `${after.area} of ${before.area}`);
      },
    );
  }
});

describe("minimal unsatisfiable subsets", () => {
  it("are all found, and are those that trying every set of cuts gives", async () => {
    const small = randomCircuits({ maxInputs: 4, maxGates: 5 });
    const property = fc.asyncProperty(small, fc.nat(20), async (circuit, bound) => {
      const text = asBlif({ ...circuit, directives: [] });
      const exact = netlistOf(text);
      const { details } = await shrink(text, { wce: String(bound) }, { method: "mus" });
      const { cutPoints: nets } = details;
      const netsOf = (mask) => nets.filter((_, bit) => (mask >> bit) & 1);
      // A set of cuts is safe if it keeps the budget, and every part of it is safe.
      const safe = [];
      for (let mask = 0; mask < 2 ** nets.length; mask++) {
        const partsAre = nets.every((_, bit) => !((mask >> bit) & 1) || safe[mask ^ (1 << bit)]);
        safe[mask] = partsAre && worstError(exact, tied(exact, netsOf(mask))) <= bound;
      }
      const largest = [...safe.keys()].filter(
        (mask) =>
          safe[mask] && nets.every((_, bit) => (mask >> bit) & 1 || !safe[mask | (1 << bit)]),
      );
      const sorted = (lists) => lists.map((list) => list.toSorted().join()).sort();
      assert.ok(details.isComplete);
      assert.deepEqual(sorted(details.subsets.map(({ cut }) => cut)), sorted(largest.map(netsOf)));
    });
    await fc.assert(property, { numRuns: 40 });
  });

  it("are each reported with an area, and the smallest wins", async () => {
    const { details, after, notes } = await shrink(adderBlif(4), { wce: "11" }, { method: "mus" });
    const areas = details.subsets.map(({ area }) => area);
    assert.ok(new Set(areas).size > 1);
    assert.equal(after.area, Math.min(...areas));
    assert.match(notes[0], /which is all of them/);
  });

  it("are not called minimal under a limit on a mean", async () => {
    const { details, outcome } = await shrink(
      adderBlif(4),
      { med: "2" },
      { method: "mus", subsets: 3 },
    );
    assert.equal(outcome, "smaller");
    assert.deepEqual(
      details.subsets.map(({ isMinimal }) => isMinimal),
      [false, false, false],
    );
  });

  itWith(["judge"], "are found for a 64-bit adder", () => {
    const [exact, out] = [corpus("pairs/add64/exact.blif"), scratch()("out.blif")];
    const flags = [
      "--one-word",
      "--wce",
      65_535,
      "--method",
      "mus",
      "--subsets",
      3,
      "--effort",
      60,
    ];
    const { details } = inexactJson("approximate", exact, ...flags, "-o", out);
    assert.deepEqual(
      details.subsets.map(({ isMinimal }) => isMinimal),
      [true, true, true],
    );
    const { holds, area, approxArea } = judge(exact, out, "--wce", 65_535);
    assert.ok(holds && approxArea < 0.85 * area, `${approxArea} of ${area}`);
  });
});

describe("the published methods' options", () => {
  it("reach the method from the command line, which refuses those that it would ignore", () => {
    const args = ["approximate", example("adder16.v"), "--wce", 63, "-o", scratch()("out.v")];
    const flags = ["--beta", "0.9", "--error-threshold", "3", "--input-error", "a[0]=0.1"];
    const { details } = inexactJson(...args, "--method", "probabilistic", ...flags);
    assert.deepEqual([details.beta, details.threshold], [0.9, 3]);
    assert.match(inexact(...args, "--subsets", 3).stderr, /--subsets needs --method mus/);
    assert.match(inexact(...args, "--beta", 2).stderr, /from 0 to 1/);
  });

  it("are read from the editor's settings, whatever is in them", () => {
    const { approximate: search } = settingsFrom({
      prune: { weights: "sum" },
      probabilistic: { beta: 7, significance: "y[0]=2", inputError: " ", errorThreshold: null },
      mus: { subsets: "many" },
    });
    const { weights, beta, significance, inputError, errorThreshold, subsets } = search;
    assert.deepEqual(
      [weights, beta, significance, inputError, errorThreshold, subsets],
      ["sum", 1, "y[0]=2", undefined, undefined, 500],
    );
  });
});
