import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { decimalText, fraction, toNumber } from "../../common/fraction";
import { Bdd } from "../../server/src/engines/bdd/bdd";
import { sift } from "../../server/src/engines/bdd/sift";
import { openNetlist } from "../../server/src/load/open";
import { compare } from "../../server/src/metrics/compare";
import { compareTask } from "../../server/src/metrics/compare-task";
import { buildMiter } from "../../server/src/metrics/miter";
import { violation } from "../../server/src/metrics/violation";
import { numberFromBits } from "../../server/src/netlist/bit-vectors";
import { evaluate } from "../../server/src/netlist/xag";
import { Job } from "../../server/src/runtime/job";
import { netlistAt, netlistOf } from "../support/circuits";
import { filter, rippleAdder } from "../support/datapaths";
import { bitsOf, errorsOf, pairs } from "../support/pairs";
import { corpus, corpusFiles, itWith, judge, scratch, SHARED, yosys } from "../support/tools";

// Without a deadline, so that the machine's speed cannot change a figure's status.
const job = () => new Job();
const report = (exact, approximate, options = {}) =>
  compareTask.run({ exact, approximate, ...options }, job());

/** Asserts that each finding is what plain enumeration gives. Returns their names. */
function checkFindings(found, errors, exact, approximate) {
  const total = errors.reduce((sum, { weight }) => sum + weight, 0n);
  const mean = (of, scale = 1n) => ({
    value: fraction(
      errors.reduce((sum, one) => sum + one.weight * BigInt(of(one)), 0n),
      total * scale,
    ),
  });
  const most = (of) => BigInt(Math.max(...errors.map((one) => Number(of(one)))));
  const common = [...new Set(errors.map(({ size }) => size))].reduce(
    (product, size) => product * size,
    1n,
  );
  const expected = {
    er: mean((one) => one.wrong.length > 0),
    med: mean((one) => one.distance),
    me: mean((one) => one.signed),
    mse: mean((one) => one.distance ** 2n),
    mhd: mean((one) => one.wrong.length),
    mred: mean((one) => (one.distance * common) / one.size, common),
    pwce: mean((one) => one.distance === most((other) => other.distance)),
    bits: Array.from(exact.outputs, (_, bit) => mean((one) => one.wrong.includes(bit))),
  };
  const names = Object.keys(found).filter((name) => found[name]);
  for (const name of names) {
    if (name in expected) assert.deepEqual(found[name], expected[name], name);
    if (name === "distribution") {
      for (const { from, to, share } of found[name])
        assert.deepEqual(
          share,
          mean((one) => from <= one.distance && one.distance <= to),
        );
      assert.ok(
        Math.abs(found[name].reduce((sum, { share }) => sum + toNumber(share.value), 0) - 1) < 1e-9,
      );
    }
    if (name !== "wce" && name !== "maxhd") continue;
    const of = (one) => BigInt(name === "wce" ? one.distance : one.wrong.length);
    assert.deepEqual([found[name].value, found[name].isProved], [most(of), true], name);
    if (most(of) > 0n)
      assert.equal(
        of(errorsOf(exact, approximate, [Number(numberFromBits(found[name].pattern))])[0]),
        most(of),
      );
  }
  return names;
}

describe("compare", () => {
  const owed = {
    exhaustive: "wce pwce er med me mse mred mhd maxhd bits distribution",
    bdd: "wce pwce er med me mse mhd maxhd bits distribution",
    counting: "er med me mse mhd bits distribution",
    tables: "er me",
    sat: "wce maxhd",
  };
  for (const [engine, figures] of Object.entries(owed)) {
    it(`by ${engine} gives the figures of plain enumeration, under any probabilities`, async () => {
      await fc.assert(
        fc.asyncProperty(pairs, async (texts) => {
          const [exact, approximate] = texts.map((text) => netlistOf(text));
          const { found } = await compare(buildMiter(exact, approximate), { engine }, job());
          const names = checkFindings(found, errorsOf(exact, approximate), exact, approximate);
          const more =
            engine === "tables" && exact.words.length === 1
              ? ["wce", "pwce", "med", "mse", "distribution"]
              : [];
          assert.deepEqual(names.sort(), [...figures.split(" "), ...more].sort());
        }),
      );
    });
  }

  it("on a trace counts each vector once", async () => {
    await fc.assert(
      fc.asyncProperty(
        pairs,
        fc.array(fc.nat(127), { minLength: 1 }),
        fc.constantFrom(1, 1, 1, 900),
        async (texts, vectors, repeats) => {
          const [exact, approximate] = texts.map((text) => ({
            ...netlistOf(text),
            probabilities: undefined,
          }));
          const trace = new Array(repeats)
            .fill(vectors.map((vector) => bitsOf(vector, exact.inputCount)))
            .flat();
          const { found } = await compare(buildMiter(exact, approximate), { trace }, job());
          assert.equal(
            checkFindings(found, errorsOf(exact, approximate, vectors), exact, approximate).length,
            11,
          );
        },
      ),
      { numRuns: 40 },
    );
  });

  it("gives the same exact figures by every engine on a biased 22-input adder, and estimates around them", async () => {
    const flags = { probability: ["a[*]=0.3 b[0]=0.9 b[1]=0.2 b[2]=0.25 b[10]=0.6"] };
    const [exact, approximate] = [
      netlistOf(rippleAdder(11), { flags }),
      netlistOf(rippleAdder(11, "ama3", 5)),
    ];
    const metrics = ["er", "med", "mse", "me"];
    const figures = async (engine) =>
      Object.values((await report(exact, approximate, { metrics, engine, jobs: 2 })).error);
    const truth = await figures("bdd");
    for (const engine of ["exhaustive", "tables", "counting"]) {
      assert.deepEqual(
        (await figures(engine)).map((one) => one.fraction),
        truth.map((one) => one.fraction),
        engine,
      );
    }
    (await figures("sampling")).forEach(({ status, interval: [low, high] }, index) => {
      const value = Number(truth[index].value);
      assert.ok(
        status === "estimated" &&
          low <= value &&
          value <= high &&
          high - low < 0.05 * Math.abs(value) + 0.1,
        `${value} in ${low}, ${high}`,
      );
    });
  });

  it("agrees between BDDs, tables, SAT and simulation on small filters and wide adders", async () => {
    const cases = [
      [filter("gaussian", 2), filter("gaussian", 2, "loa", 2), "exhaustive"],
      [filter("sobel-both", 2), filter("sobel-both", 2, "ama2", 1), "exhaustive"],
      [rippleAdder(128), rippleAdder(128, "ama3", 120), "tables"],
    ];
    for (const [a, b, other] of cases) {
      const figures = async (engine, metrics) =>
        Object.values((await report(netlistOf(a), netlistOf(b), { metrics, engine })).error).map(
          (one) => [one.status, one.fraction ?? one.value],
        );
      assert.deepEqual(
        await figures("bdd", ["wce", "er", "mse"]),
        await figures(other, ["wce", "er", "mse"]),
      );
      assert.deepEqual(await figures("sat", ["wce"]), await figures(other, ["wce"]));
    }
  });

  it("calls a worst case that it could not prove a lower bound", async () => {
    const [exact, approximate] = [filter("sobel-both", 8), filter("sobel-both", 8, "ama2", 6)].map(
      (text) => netlistOf(text),
    );
    const { error } = await compareTask.run({ exact, approximate }, new Job().until(0));
    assert.deepEqual(
      [error.wce.status, error.wce.bound, error.med.status, error.med.fraction],
      ["estimated", "lower", "estimated", undefined],
    );
  });

  it("flags exactly the inputs that break a budget or a kept output", () => {
    fc.assert(
      fc.property(
        pairs,
        fc.bigInt(0n, 70n),
        fc.option(fc.bigInt(0n, 4n), { nil: undefined }),
        (texts, bound, flips) => {
          const [exact, approximate] = texts.map((text) => netlistOf(text));
          const miter = buildMiter(exact, approximate);
          const broken = violation(miter.graph, miter.words, miter, {
            distance: bound,
            ...(flips !== undefined && { flips }),
          });
          const inWords = exact.words.flatMap((word) => word.bits);
          errorsOf(exact, approximate).forEach(({ distance, wrong }, pattern) => {
            const [flag] = evaluate(miter.graph, bitsOf(pattern, exact.inputCount), [broken]);
            assert.equal(
              flag === 1,
              distance > bound ||
                wrong.length > flips ||
                wrong.some((output) => !inWords.includes(output)),
            );
          });
        },
      ),
      { numRuns: 400 },
    );
  });

  it("pairs ports by name, else by position with a notice, else not at all", async () => {
    const circuit = (inputs, cover) =>
      netlistOf(`.inputs ${inputs}\n.outputs y\n.names ${cover} y\n10 1`);
    const exact = circuit("a b", "a b");
    assert.equal((await report(exact, circuit("b a", "a b"))).error.wce.value, "0");
    assert.match(buildMiter(exact, circuit("p q", "p q")).notices[0], /by position/);
    assert.throws(
      () => buildMiter(exact, circuit("a b c", "a b")),
      /has 2 inputs and the other has 3. Without a partner: c/,
    );
    assert.throws(() => buildMiter(exact, circuit("b c", "b c")), /cannot be paired/);
  });

  itWith(
    ["corpus"],
    "proves the published errors of the pairs (mult16 is left to the benchmark)",
    async () => {
      const expected = JSON.parse(fs.readFileSync(corpus("pairs/expected.json"), "utf8"));
      for (const name of Object.keys(expected).filter((pair) => pair !== "mult16")) {
        const [exact, approximate] = ["exact", "approx"].map((side) =>
          netlistAt(corpus(`pairs/${name}/${side}.blif`), { oneWord: true }),
        );
        const { error } = await report(exact, approximate, {
          metrics: Object.keys(expected[name]),
          jobs: 2,
        });
        for (const [metric, { status, fraction: ratio, value }] of Object.entries(error)) {
          assert.deepEqual(
            [status, (ratio ?? value).replace(/\/1$/, "")],
            ["proved", expected[name][metric]],
            `${name} ${metric}`,
          );
        }
      }
    },
  );

  itWith(
    ["judge"],
    "matches the headers of EvoApproxLib, but for four that the judge contradicts too",
    async () => {
      const exactOf = { add8u: "add8u_0FP", mul8u: "mul8u_1JFF", mul8s: "mul8s_1KV8" };
      const open = (file) => openNetlist(corpus(file), { signed: file.includes("mul8s") }, job());
      const differing = new Map();
      for (const file of corpusFiles(/^evoapprox.*\.v$/)) {
        const family = file.split("/")[1];
        const { error } = await report(
          await open(`evoapprox/${family}/${exactOf[family]}.v`),
          await open(file),
          { metrics: ["wce", "er", "med", "mse"] },
        );
        const text = fs.readFileSync(corpus(file), "utf8");
        for (const [label, metric, scale] of [
          ["WCE", "wce", 1],
          ["EP%", "er", 100],
          ["MAE", "med", 1],
          ["MSE", "mse", 1],
        ]) {
          const [, whole, decimals = "", exponent = 0] = new RegExp(
            `// ${label} = (\\d+)(?:\\.(\\d+))?(?:e(\\d+))?`,
          ).exec(text);
          const gap = Math.abs(
            Number(`${whole}.${decimals}e${exponent}`) - error[metric].value * scale,
          );
          if (gap > 0.5001 * 10 ** (exponent - decimals.length)) differing.set(file, error);
        }
      }
      const names = [...differing.keys()].map((file) => path.parse(file).name);
      assert.deepEqual(names, ["add8u_1DK_pdk45", "add8u_8AS", "mul8s_1KRC", "mul8s_1KRC_pdk45"]);
      for (const [file, error] of differing) {
        const family = file.split("/")[1];
        const flat = scratch()("flat.blif");
        const cells = `read_liberty -ignore_miss_func ${path.join(SHARED, "libraries/gscl45nm.lib")}`;
        const top = /module (\w+)/.exec(fs.readFileSync(corpus(file), "utf8"))[1];
        yosys(
          `${cells}; read_verilog ${corpus(file)}; synth -flatten -top ${top}; write_blif ${flat}`,
        );
        const verdict = judge(
          corpus(`evoapprox/${family}/${exactOf[family]}.v`),
          flat,
          ...(family === "mul8s" ? ["--signed"] : []),
        );
        assert.deepEqual(
          [verdict.wce, verdict.med],
          [error.wce.value, Number(error.med.value)],
          file,
        );
      }
    },
  );

  it("writes fractions as plain decimals", () => {
    const text = (a, b) => decimalText(fraction(a, b));
    assert.deepEqual(
      [text(45n, 512n), text(0n, 4n), text(-2n, 3n)],
      ["0.087890625", "0", "-0.66666666666666667"],
    );
    assert.equal(text(10n ** 30n, 1n), `1${"0".repeat(30)}`);
  });
});

describe("sifting", () => {
  it("finds the small order of a comparator, and keeps its function", () => {
    const bdd = new Bdd([...Array(16).keys()], 1e6, new Job());
    const variable = (index) => bdd.node(index, 0, 1);
    const equal = [...Array(8).keys()].reduce(
      (all, bit) => bdd.and(all, bdd.xor(variable(bit), variable(bit + 8)) ^ 1),
      1,
    );
    bdd.collect([equal]);
    assert.ok(bdd.size > 700);
    sift(bdd, [equal], new Job());
    assert.ok(bdd.size < 30);
    for (let pattern = 0; pattern < 65_536; pattern++) {
      const value = bdd.order.reduce(
        (edge, input, level) => bdd.cofactor(edge, level, (pattern >> input) & 1),
        equal,
      );
      assert.equal(value, Number(pattern >> 8 === (pattern & 255)));
    }
  });
});
