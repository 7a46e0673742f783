// What fixed work gives, byte for byte. A change that is meant to leave behaviour alone must pass as it is.
// After one that is meant to give other results, record them again, and review the fixture's diff:
//
//   npm run build && INEXACT_RECORD=1 npx tsx test/run.ts released/results
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { folder, itEach, sha256 } from "./folder";

const FIXTURE = path.join(__dirname, "results.json");
const IS_RECORDING = process.env.INEXACT_RECORD === "1";
const recorded = JSON.parse(fs.readFileSync(FIXTURE, "utf8"));

function assertRecorded(name, result) {
  const plain = JSON.parse(JSON.stringify(result));
  if (!IS_RECORDING) return assert.deepEqual(plain, recorded[name]);
  recorded[name] = plain;
  fs.writeFileSync(FIXTURE, `${JSON.stringify(recorded, undefined, 2)}\n`);
}

/** One test for each command line. `observe` runs it in a new folder, and gives what is held. */
const pin = (lines, observe) => itEach(lines, (line) => observe(line, folder()), assertRecorded);

const outputOf = (line) => /-o (\S+)/.exec(line)[1];
const byKey = ([a], [b]) => (a < b ? -1 : 1);

/** A hash of JSON data, whatever the order of its keys. */
const digest = (data) =>
  sha256(
    JSON.stringify(data, (_, value) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort(byKey)) : value,
    ),
  );

async function written(line, { json, hash }) {
  await json(line);
  return hash(outputOf(line));
}

/** Only limited means are held: other figures get a short wall time, even at a fixed effort. */
async function approximated(line, { json, hash }, jobs = 1) {
  const result = await json(`${line} --jobs ${jobs}`);
  const { outcome, after, bound, proof, limited, error, details } = result;
  const means = limited.filter((name) => name !== "wce" && name !== "maxhd");
  return {
    sha256: hash(outputOf(line)),
    outcome,
    ...after,
    bound,
    proof,
    error: Object.fromEntries(means.map((name) => [name, error[name].value])),
    details: details && digest(details),
  };
}

describe("recorded results", () => {
  describe("of each limit", () => {
    pin(
      [
        "approximate multiplier6.blif --wce 1% --effort 0.2 -o out.blif",
        "approximate multiplier6.blif --med 8 --effort 0.1 --seed 2 -o out.blif",
        "approximate absdiff.v --mse 6 --effort 0.1 -o out.v",
        "approximate absdiff.v --er 0.3 --effort 0.1 -o out.v",
        "approximate absdiff.v --mred 0.1 --effort 0.1 -o out.v",
        "approximate absdiff.v --mhd 0.8 --effort 0.1 -o out.v",
        "approximate absdiff.v --maxhd 2 --effort 0.1 -o out.v",
        "approximate multiplier6.blif --wce 60 --med 12 --er 0.9 --effort 0.1 -o out.blif",
      ],
      approximated,
    );
  });

  describe("of each objective", () => {
    pin(
      [
        "approximate absdiff.v --wce 4 --objective power --effort 0.1 -o out.v",
        "approximate absdiff.v --wce 4 --objective delay --effort 0.1 -o out.v",
        "approximate absdiff.v --wce 4 --objective product --delay-margin none --effort 0.1 -o out.v",
      ],
      approximated,
    );
  });

  describe("of each published method", () => {
    pin(
      [
        "approximate multiplier6.blif --wce 100 --method prune --weights exact --keep-going --effort 1 -o out.blif",
        "approximate multiplier6.blif --wce 100 --method prune --weights pp-int --effort 1 -o out.blif",
        "approximate multiplier6.blif --wce 100 --method prune --weights pp-mon --effort 1 -o out.blif",
        "approximate multiplier6.blif --wce 100 --method prune --weights sum --effort 1 -o out.blif",
        "approximate multiplier6.blif --med 20 --method probabilistic --effort 1 -o out.blif",
        "approximate absdiff.v --med 3 --method probabilistic --beta 0.5 --significance y[0]=2 --input-error a[*]=0.01 --error-threshold 9 --keep-going --effort 1 -o out.v",
        "approximate adder4.v --wce 3 --method mus --subsets 20 --effort 1 -o out.v",
      ],
      approximated,
    );
  });

  describe("of each kind of input", () => {
    pin(
      [
        "approximate multiplier6.blif --med 4 --trace trace.csv --effort 0.1 -o out.blif",
        "approximate multiplier6.blif --med 4 --probability 'a[*]=0.2 b[5]=0.9' --effort 0.1 -o out.blif",
        "approximate mapped.blif --wce 3 --effort 0.1 -o out.blif",
        "approximate mapped.v --med 1 --objective power --effort 0.1 -o out.v",
        "approximate rough4.v --wce 3 --effort 0.1 -o out.v",
        "approximate mac4.v --wce 8 --effort 0.1 --flatten -o out.v",
        "approximate adder16.v --wce 100 --effort 0.1 -o out.v",
        "approximate absdiff20.v --wce 20 --effort 0.1 -o out.v",
        "approximate adder16.v --med 20 --effort 0.1 -o out.v",
        "approximate adder16.v --wce 7 --region bit1,bit2,sum[3] --record --effort 0.1 -o out.v",
      ],
      approximated,
    );
    pin(["approximate wide.blif --wce 0.1% --effort 0.1 -o out.blif"], async (line, here) => {
      await here.json("generate multiplier --width 16 -o wide.blif");
      return approximated(line, here);
    });
  });

  it("are the same on one thread and on two", async () => {
    const line = "approximate absdiff.v --wce 6 --effort 0.1 --seed 7 -o out.v";
    const one = await approximated(line, folder(), 1);
    assert.deepEqual(await approximated(line, folder(), 2), one);
    assertRecorded(line, one);
  });

  describe("of a sweep", () => {
    pin(
      [
        "sweep absdiff.v --wce 2,10% --effort 0.05 --jobs 1 -o front",
        "sweep adder4.v --metric med --points 2 --seeds 1-2 --independent --record --effort 0.02 --jobs 1 -o front",
      ],
      async (line, { json, hash }) => {
        const { points } = await json(line);
        return points.map(({ id, area, pareto, file }) => ({
          id,
          area,
          pareto,
          sha256: hash(file),
        }));
      },
    );
  });

  describe("of exact templates", () => {
    const ADDERS = [
      ...["ripple", "lookahead", "skip", "serial", "brent-kung"],
      ...["sklansky", "han-carlson", "ladner-fischer", "kogge-stone"],
    ];
    const WIDTHS = [5, 8, 11];

    async function pinAll(lines) {
      const hashes = await Promise.all(lines.map((line) => written(line, folder())));
      lines.forEach((line, at) => assertRecorded(line, hashes[at]));
    }

    it("adders", () =>
      pinAll(ADDERS.map((adder) => `generate adder --width 19 --adder ${adder} -o out.v`)));

    // The widths rotate, so that any two of generator, tree and adder meet at each width.
    ["simple", "booth"].forEach((ppg, first) => {
      ["array", "wallace", "dadda", "compressor", "counter"].forEach((tree, second) => {
        it(`${ppg} ${tree} multipliers`, () =>
          pinAll(
            ADDERS.map((adder, third) => {
              const width = WIDTHS[(first + second + third) % WIDTHS.length];
              return `generate multiplier --width ${width} --ppg ${ppg} --tree ${tree} --adder ${adder} -o out.blif`;
            }),
          ));
      });
    });
  });

  describe("of designs to order", () => {
    pin(
      [
        "generate adder --width 8 --med 1.5 -o out.v",
        "generate adder --width 24 --med 300 --costs transistors --probability a[*]=0.3 -o out.blif",
        "generate adder --width 6 --med 2 --costs area --trace trace.csv -o out.v",
        "generate adder --width 8 --baseline loa --med 3 -o out.v",
        "generate adder --width 8 --baseline truncation --bits 3 -o out.aag",
        "generate adder --width 12 --cells 'exact, ama1, ama2, ama3, ama4, ama5, axa1, axa2, axa3, xe896, 2 or' -o out.v",
        "generate multiplier --width 8 --med 20 -o out.v",
        "generate multiplier --width 5 --med 4 --refine --effort 0.1 --jobs 1 -o out.v",
      ],
      async (line, { json, hash }) => {
        const { area, cost, error } = await json(line);
        return { sha256: hash(outputOf(line)), area, cost, med: error.med.value };
      },
    );
    pin(["generate adder --width 4 --search --med 1 --time 300 -o adders"], async (line, here) => {
      const { points } = await here.json(line);
      return Object.fromEntries(points.map(({ name, file }) => [name, here.hash(file)]));
    });
    pin(
      [
        "voltages --width 8 --period 200 --energy 0.6",
        "voltages --width 6 --period 180 --error 2 --levels 2 --step 0.2",
      ],
      async (line, { json }) => {
        const { optimized, uniform, bivos, curves } = await json(line);
        const { energy, averageError } = optimized;
        return { energy, averageError, sha256: digest({ optimized, uniform, bivos, curves }) };
      },
    );
    pin(["image rough4.v --filter blend -o out.png"], async (line, { json }) => {
      const { psnr, mse, mae } = await json(line);
      return { psnr, mse, mae };
    });
  });

  describe("of weights", () => {
    pin(
      [
        "weights multiplier6.blif --method exact",
        "weights multiplier6.blif --method pp-int",
        "weights multiplier6.blif --method pp-mon --subgraph-inputs 6",
        "weights multiplier6.blif --method sum",
        "weights absdiff.v --metric hamming",
        "weights adder16.v",
      ],
      async (line, { json }) => {
        const { method, nets } = await json(line);
        return { method, nets: digest(nets) };
      },
    );
  });

  // Sampling is left out: it draws as many samples as fit in a wall time.
  describe("of each engine", () => {
    const compare = (flags) => `compare adder4.v rough4.v ${flags}`;
    pin(
      [
        ...["exhaustive", "bdd", "tables", "counting", "sat", "algebra"].map((engine) =>
          compare(`--engine ${engine}`),
        ),
        compare("--trace nibbles.csv"),
      ],
      async (line, { json }) => {
        const { error, bitErrorRates, distribution } = await json(line);
        const figures = Object.entries(error).map(([name, { status, value }]) => [
          name,
          [status, value].join(" ").trim(),
        ]);
        return { ...Object.fromEntries(figures), rest: digest({ bitErrorRates, distribution }) };
      },
    );
  });

  describe("of writers", () => {
    pin(
      [
        "convert adder16.v -o out.blif",
        "convert adder16.v --simplify -o out.aag",
        "convert multiplier6.blif -o out.v",
        "convert multiplier6.blif -o out.aig",
        "convert mapped.blif -o out.v",
        "testbench rough4.v -o out.v",
        "draw multiplier6.blif -o out.svg",
        "draw adder16.v --simplify -o out.dot",
        "draw rough4.v --against adder4.v -o out.svg",
      ],
      written,
    );
    pin(["compare adder4.v rough4.v --miter out.cnf"], async (line, { json, hash }) => {
      await json(line);
      return hash("out.cnf");
    });
  });

  describe("of recognition", () => {
    pin(["identify multiplier6.blif"], async (line, { json }) => {
      const { isMultiplier, candidates } = await json(line);
      return { isMultiplier, candidates };
    });
    pin(["verify multiplier6.blif", "verify multiplier6.blif --signed"], async (line, { run }) => {
      const { verdict, method, template, counterexample } = JSON.parse(
        (await run(`${line} --json`)).stdout,
      );
      return { verdict, method, template, counterexample };
    });
  });
});
