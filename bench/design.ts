import fs from "node:fs";
import path from "node:path";
import { bestWithin } from "../common/arithmetic/voltage-tables";
import { SCHEMES } from "../common/arithmetic/voltages";
import { fraction } from "../common/fraction";
import { adderError } from "../server/src/arithmetic/design/adders/exact-error";
import { generateTask } from "../server/src/arithmetic/design/generate";
import { uniform } from "../server/src/arithmetic/design/probabilities";
import { allocateTask } from "../server/src/arithmetic/design/voltages/allocate";
import { pointsOf } from "../server/src/arithmetic/design/voltages/model";
import { DEFAULT_TECHNOLOGY } from "../server/src/arithmetic/design/voltages/technology";
import { Random } from "../server/src/engines/random";
import { Job } from "../server/src/runtime/job";
import { allOperands, simulatedError } from "../test/support/timing";
import { corpus, inexactJson, judge, scratch, SHARED } from "../test/support/tools";
import { geometricMean, median, ratio, seconds, tableOf } from "./report";

const at = scratch();
const generate = (line, file, ...more) =>
  inexactJson("generate", ...line.split(" "), ...more, "--force", "-o", at(file));
const med = ({ error }) => Number(error.med.value);
const powerArea = ({ power, area }) => power * area;
const short = (value) => Number(Number(value).toPrecision(4));

/** Each stated figure against `compare`, and against the judge where it tries every input. */
const designErrors = {
  needs: ["judge"],
  run() {
    const row = tableOf("Circuit", "Request", "Files", "`compare`", "Judge");
    for (const [kind, width, request] of [
      ["adder", 4, "--search"],
      ["adder", 8, "--search --med 16 --chain 3"],
      ["adder", 8, "--med 2.9"],
      ["adder", 8, "--med 4 --refine --effort 0.5"],
      ["adder", 13, "--med 100 --costs transistors"],
      ["adder", 13, "--baseline axa1 --bits 6"],
      ["adder", 13, "--cells 5*exact,x1b6d,ama1,ama4,axa3,4*or"],
      ["adder", 32, "--med 1000 --probability a[*]=0.2"],
      ["adder", 64, "--baseline ama2 --bits 40"],
      ["adder", 128, "--med 1e20"],
      ["multiplier", 4, "--med 1"],
      ["multiplier", 8, "--med 100 --refine --effort 0.5"],
      ["multiplier", 11, "--med 300 --probability b[*]=0.7"],
      ["multiplier", 13, "--med 5000"],
    ]) {
      const circuit = `${kind} --width ${width}`;
      const inputs = / --probability .*/.exec(request)?.[0] ?? "";
      const exact = generate(circuit + inputs, "exact.blif").file;
      const made = generate(
        `${circuit} ${request}`,
        request.includes("--search") ? "set" : "one.v",
      );
      const designs = made.points ?? [made];
      const agreeing = (agrees) => {
        const isRight = designs.every(agrees);
        if (!isRight) process.exitCode = 1;
        return isRight ? "equal" : "DIFFERS";
      };
      const byCompare = agreeing(({ file, error }) => {
        const found = inexactJson("compare", exact, file, "--metrics", Object.keys(error)).error;
        return Object.entries(error).every(
          ([name, { value, fraction }]) =>
            found[name].value === value && found[name].fraction === fraction,
        );
      });
      const byJudge =
        width > 13 || inputs
          ? ""
          : agreeing(({ file, error }) => {
              const found = judge(exact, file);
              return Object.entries(error).every(
                ([name, { value }]) => Math.abs(found[name] - value) <= 1e-9 * value,
              );
            });
      row(`${width}-bit ${kind}`, `\`${request}\``, designs.length, byCompare, byJudge);
    }
  },
};

function evaluationSeconds() {
  const random = new Random(1);
  const adders = Array.from({ length: 100 }, () =>
    Array.from({ length: 128 }, () => random.word() & 0xffff),
  );
  const shares = () =>
    Array.from({ length: 128 }, () => fraction(BigInt(1 + ((random.word() >>> 1) % 99)), 100n));
  return [uniform(128), { a: shares(), b: shares() }].map((probabilities) =>
    seconds(() => adders.forEach((tables) => adderError(tables, probabilities))),
  );
}

const SKEWS = {
  "small operands": "a[7]=0.05 a[6]=0.15 a[5]=0.3 b[7]=0.05 b[6]=0.15 b[5]=0.3",
  "bright and dark": "a[7]=0.9 a[6]=0.8 a[5]=0.7 b[7]=0.1 b[6]=0.2 b[5]=0.3",
  "sparse bits": "a[*]=0.2 b[*]=0.2",
};

const designAdders = {
  needs: [],
  async run() {
    let row = tableOf(
      "A hundred 128-bit adders of random cells",
      "Seconds",
      "The paper's 62 s over that",
    );
    evaluationSeconds().forEach((time, skewed) =>
      row(skewed ? "random probabilities" : "uniform inputs", time.toFixed(3), ratio(62, time)),
    );

    console.log();
    row = tableOf(
      "Against the 8-bit LOA with",
      "Seconds",
      "Adders that beat it on both",
      "Least MED",
      "Least power-area",
    );
    for (const bits of [8, 6, 4]) {
      const loa = generate(`adder --width 8 --baseline loa --bits ${bits}`, "loa.v");
      let points;
      const line = `adder --width 8 --search --time 10 --med ${med(loa)} --chain ${loa.chain}`;
      const time = seconds(() => ({ points } = generate(line, "set")));
      const better = points.filter((one) => med(one) < med(loa) && powerArea(one) < powerArea(loa));
      const least = (figure) => ratio(Math.min(...better.map(figure)), figure(loa));
      row(`${bits} approximate bits`, time.toFixed(1), better.length, least(med), least(powerArea));
    }

    console.log();
    row = tableOf(
      "Inputs",
      "Uniform designs beaten, tied, ahead",
      "MED at their power-area: geometric mean",
      "Best",
    );
    const search = (...flags) =>
      generate("adder --width 8 --search --time 10", "set", ...flags).points;
    const forUniform = search().filter((one) => one.area > 0 && med(one) > 0);
    for (const [name, skew] of Object.entries(SKEWS)) {
      const aware = search("--probability", skew);
      const ratios = [];
      for (const { cells, area } of forUniform) {
        const request = {
          kind: "adder",
          width: 8,
          format: "blif",
          cells: cells.join(),
          probability: [skew],
        };
        // Its area stays that of the file that was found, whose cells have other gates than those named.
        const blind = { ...(await generateTask.run(request, new Job())), area };
        ratios.push(med(aware.findLast((one) => powerArea(one) <= powerArea(blind))) / med(blind));
      }
      const counts = [-1, 0, 1].map(
        (sign) => ratios.filter((one) => Math.sign(short(one) - 1) === sign).length,
      );
      row(name, counts.join(", "), ratio(geometricMean(ratios), 1), ratio(Math.min(...ratios), 1));
    }
  },
};

/** Areas are the judge's, at the mean errors of EvoApproxLib's Pareto points. */
const designFronts = {
  needs: ["judge"],
  run() {
    const { evoapprox } = JSON.parse(fs.readFileSync(path.join(SHARED, "peers.json"), "utf8"));
    const isFull = Boolean(process.env.INEXACT_BENCH_FULL);
    const found = generate("adder --width 8 --search --time 600", "set").points;
    for (const [kind, family, effort] of [
      ["adder", "add8u", 1],
      ["multiplier", "mul8u", isFull ? 10 : 4],
    ]) {
      const peers = evoapprox.filter(
        ({ metric, name }) => metric === "med" && name.startsWith(family),
      );
      const stride = isFull ? 1 : Math.floor(peers.length / 5);
      const chosen = peers
        .filter((_, index) => (peers.length - 1 - index) % stride === 0)
        .slice(-(isFull ? 0 : 5));
      const methods = [
        "Systematic",
        ...(kind === "adder" ? ["`--search`"] : []),
        "`approximate`",
        "`--refine`",
      ];
      const row = tableOf(`8-bit ${kind}, MED`, "EvoApproxLib", ...methods);
      const ratios = chosen.map(({ circuit, bound, area }) => {
        const line = `${kind} --width 8 --med ${bound}`;
        const flags = ["--med", bound, "--effort", effort, "-o", at("approximated.v")];
        const smallest = found
          .filter((one) => med(one) <= bound)
          .sort((a, b) => a.area - b.area)[0];
        const designs = [
          generate(line, "systematic.v"),
          ...(kind === "adder" ? [smallest] : []),
          inexactJson("approximate", corpus(circuit), ...flags),
          generate(`${line} --refine --effort ${effort}`, "refined.v"),
        ];
        const areas = designs.map(({ file }) => judge(file).area);
        row(short(bound), area, ...areas);
        return areas.map((ours) => ours / area);
      });
      const means = methods.map((_, method) => geometricMean(ratios.map((one) => one[method])));
      row("Geometric mean", "1.00×", ...means.map((mean) => ratio(mean, 1)));
      console.log();
    }
  },
};

/** The energies of the paper's Table III, as shares: one over its energy savings. */
const TABLE_III = [
  {
    width: 16,
    period: 400,
    savings: [1.41, 1.22, 1.18, 1.12],
    gains: [1.7, 2.31, 2.05, 2.56, 1.4, 1.47, 1.76, 1.58],
  },
  {
    width: 32,
    period: 600,
    savings: [2.07, 1.97, 1.8, 1.73],
    gains: [1.3, 2.41, 1.37, 2.16, 1.34, 1.37, 1.59, 1.22],
  },
];

const designVoltages = {
  needs: [],
  run() {
    let row = tableOf(
      "Bits",
      "Seconds",
      "Never worse",
      "Gain at the paper's energies: median, best",
      "The paper's",
      "At every energy",
    );
    const summary = (gains) => `${ratio(median(gains), 1)}, ${ratio(Math.max(...gains), 1)}`;
    for (const { width, period, savings, gains } of TABLE_III) {
      let curves;
      const line = `voltages --width ${width} --period ${period} --energy 1`;
      const time = seconds(() => ({ curves } = inexactJson(...line.split(" "))));
      const errorAt = (scheme, energy) => Number(bestWithin(curves[scheme], energy).averageError);
      const gainsAt = (energies) =>
        energies.flatMap((energy) =>
          ["uniform", "bivos"].map(
            (scheme) => errorAt(scheme, energy) / errorAt("optimized", energy),
          ),
        );
      const steps = [...curves.uniform, ...curves.bivos].map(({ energy }) => energy);
      const percents = Array.from({ length: 64 }, (_, step) => (37 + step) / 100);
      const isNeverWorse = Math.min(...gainsAt(steps)) >= 1;
      const ours = gainsAt(savings.map((saving) => 1 / saving));
      row(
        width,
        time.toFixed(2),
        isNeverWorse ? "yes" : "NO",
        summary(ours),
        summary(gains),
        summary(gainsAt(percents)),
      );
    }

    console.log();
    row = tableOf(
      "8 bits, 200 ps, 55% energy",
      "Model",
      "Simulated as the model assumes",
      "With glitches and inertia",
    );
    const adder = { width: 8, period: 200, technology: DEFAULT_TECHNOLOGY };
    const result = allocateTask.run({ ...adder, energy: 0.55 });
    for (const scheme of SCHEMES) {
      const delays = pointsOf(adder, result[scheme].voltages).map(({ delay }) => delay);
      const simulated = [false, true].map((physical) =>
        simulatedError(allOperands(adder.width), delays, adder.period, { physical }),
      );
      row(scheme, result[scheme].averageError, ...simulated.map(short));
    }
  },
};

export const design = {
  "design-errors": designErrors,
  "design-adders": designAdders,
  "design-fronts": designFronts,
  "design-voltages": designVoltages,
};
