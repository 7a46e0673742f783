// The published methods beside the default one. Delay is unconstrained, as it is in their papers.
// A fixed effort makes every figure the same on any machine.
import fs from "node:fs";
import { write } from "../server/src/formats/formats";
import { adderTemplate } from "../server/src/generators/template";
import { templateNetlist } from "../server/src/generators/to-netlist";
import { corpus, inexactJson, judge, scratch } from "../test/support/tools";
import { geometricMean, ratio, tableOf } from "./report";

const FREE = ["--one-word", "--delay-margin", "none"];

function approximate(file, ...flags) {
  const out = scratch()("out.blif");
  return { out, ...inexactJson("approximate", file, ...FREE, "--effort", 5, ...flags, "-o", out) };
}

/** The judge's areas. Throws if it refutes the bound. */
function judged(exact, file, bound) {
  const verdict = judge(exact, file, "--wce", bound, "--sat-seconds", 10);
  if (verdict.holds === false) throw new Error(`The judge refutes ${bound} for ${exact}.`);
  return verdict;
}

const product = ({ area, delay, power }) => area * delay * power;
const percent = (share) => `${(share * 100).toFixed(1)}%`;

const PRUNED = [
  "bacs/mult8.blif",
  "bacs/mac.blif",
  "bacs/abs_diff.blif",
  "bacs/adder32.blif",
  "rtl/bin_squared_i16_o18.v",
  "rtl/madd_i9_o6.v",
];

const prune = {
  needs: ["judge"],
  run() {
    const runs = {
      Sum: ["--method", "prune", "--weights", "sum"],
      "PP-Int": ["--method", "prune", "--weights", "pp-int"],
      "PP-Int, `--keep-going`": ["--method", "prune", "--weights", "pp-int", "--keep-going"],
      Default: [],
    };
    const row = tableOf("WCE 2%, µm²", "Exact", ...Object.keys(runs), "EDAP, sum over PP-Int");
    const lines = PRUNED.map((name) => {
      const results = Object.values(runs).map((flags) =>
        approximate(corpus(name), "--wce", "2%", ...flags),
      );
      const verdicts = results.map(({ out, bound }) => judged(corpus(name), out, bound));
      const gain = product(results[0].after) / product(results[1].after);
      row(name, verdicts[0].area, ...verdicts.map(({ approxArea }) => approxArea), ratio(gain, 1));
      return { gain, shares: verdicts.map(({ area, approxArea }) => approxArea / area) };
    });
    const mean = (pick) => geometricMean(lines.map(pick));
    const shares = Object.keys(runs).map((_, run) => percent(mean((line) => line.shares[run])));
    row(
      "Geometric mean",
      "100%",
      ...shares,
      ratio(
        mean(({ gain }) => gain),
        1,
      ),
    );
  },
};

/** The judge would rebuild these adders for area alone, so the costs are the product's own. */
const probabilistic = {
  needs: [],
  run() {
    const row = tableOf(
      "64-bit adder",
      "MED limit",
      "Method",
      "Relative error",
      "Area gain",
      "EDAP gain",
    );
    for (const adder of ["brent-kung", "han-carlson"]) {
      const exact = scratch()("exact.blif");
      fs.writeFileSync(exact, write(templateNetlist(adderTemplate(64, adder)), "blif"));
      for (const bits of [43, 50]) {
        for (const method of ["probabilistic", "anneal"]) {
          const flags = ["--med", 2 ** bits, "--method", method, "--objective", "product"];
          const { out, before, after } = approximate(exact, ...flags);
          const { mred } = inexactJson(
            "compare",
            exact,
            out,
            "--metrics",
            "mred",
            "--engine",
            "sampling",
          ).error;
          const gains = [ratio(before.area, after.area), ratio(product(before), product(after))];
          row(adder, `2^${bits}`, method, `${(mred.value * 100).toPrecision(2)}%`, ...gains);
        }
      }
    }
  },
};

const mus = {
  needs: ["judge"],
  run() {
    const exact = corpus("pairs/add64/exact.blif");
    const row = tableOf("64-bit adder, WCE", "Exact, µm²", "Minimal subsets", "`mus`", "Default");
    for (const bits of [8, 32, 56]) {
      const bound = 2n ** BigInt(bits) - 1n;
      const results = ["mus", "anneal"].map((method) =>
        approximate(exact, "--wce", bound, "--method", method),
      );
      const [cut, annealed] = results.map(({ out }) => judged(exact, out, bound));
      const count = results[0].details.subsets.filter(({ isMinimal }) => isMinimal).length;
      row(`2^${bits} − 1`, cut.area, count, cut.approxArea, annealed.approxArea);
    }
  },
};

/**
 * Alberici, "SAT-based Techniques for Approximate Circuit Design", section 4.2: the exact area, then
 * the smallest for a worst-case error just under 1/8 to 6/8 of the range.
 */
const THESIS = {
  abs_diff_i20_o10: [220.57, 147.36, 130.47, 126.24, 18.3, 15.49, 9.39],
  adder_i8_o5: [54.44, 38, 23, 19.24, 7.51, 7.51, 2.82],
  adder_i10_o6: [74.62, 34.73, 19.24, 9.39, 5.63, 5.63, 2.82],
  adder_i12_o7: [84.47, 31.91, 22.06, 14.08, 2.82, 2.82, 2.82],
  adder_i16_o9: [115.92, 39.42, 22.53, 9.39, 7.51, 5.63, 2.82],
  madd_i9_o6: [127.65, 56.79, 28.63, 8.45, 8.45, 8.45, 2.82],
  mul_i12_o12: [481.5, 152.52, 63.36, 22.53, 8.45, 8.45, 2.82],
  sad_i20_o5: [438.8, 421.43, 409.7, 406.41, 402.66, 389.99, 380.13],
};

const thesis = {
  needs: ["judge"],
  run() {
    const eighths = [1, 2, 3, 4, 5, 6];
    const row = tableOf(
      "% of the exact area: default / thesis",
      ...eighths.map((one) => `${one}/8`),
    );
    let wins = 0;
    for (const [name, [exactArea, ...areas]] of Object.entries(THESIS)) {
      const exact = corpus(`rtl/${name}.v`);
      const bounds = eighths.map((one) => one * 2 ** (Number(name.split("_o").at(-1)) - 3) - 1);
      const { points } = inexactJson(
        "sweep",
        exact,
        ...FREE,
        "--wce",
        bounds,
        "--effort",
        0.5,
        "-o",
        scratch()(),
      );
      const cells = points.map(({ file }, index) => {
        const { area, approxArea } = judged(exact, file, bounds[index]);
        const shares = [approxArea / area, areas[index] / exactArea];
        wins += Number(shares[0] < shares[1]);
        return shares.map((share) => (share * 100).toFixed(1)).join(" / ");
      });
      row(name, ...cells);
    }
    console.log(`\nSmaller at ${wins} of ${Object.keys(THESIS).length * eighths.length} points.`);
  },
};

export const methods = { prune, probabilistic, mus, thesis };
