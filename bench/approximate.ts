import fs from "node:fs";
import path from "node:path";
import { CLI, corpus, inexactJson, judge, run, scratch, SHARED } from "../test/support/tools";
import { geometricMean, ratio, tableOf } from "./report";

const peers = () => JSON.parse(fs.readFileSync(path.join(SHARED, "peers.json"), "utf8"));
const UNCONSTRAINED = ["--one-word", "--delay-margin", "none"];
const FRONT_SECONDS = Number(process.env.INEXACT_FRONT_SECONDS ?? 60);

/** What the judge says of a limit: by every input where it can, else by SAT or a sample. */
function verdictOf(exact, result, metric, bound, ...flags) {
  const verdict = judge(
    exact,
    result,
    ...(metric === "wce" ? ["--wce", bound, "--sat-seconds", 10] : []),
    ...flags,
  );
  const holds = metric === "wce" ? verdict.holds : verdict[metric] <= bound;
  return {
    area: verdict.approxArea,
    word: { true: "accepts", false: "REFUTES", null: "times out" }[holds],
  };
}

/** Runs a peer's cases, and prints each area beside the peer's. */
function against(peer, cases, seconds) {
  const out = scratch()("out.blif");
  const row = tableOf(
    `\`--time ${seconds}\`, µm²`,
    "Limit",
    "Inexact",
    peer,
    "Ratio",
    "Seconds",
    "Proof",
    "Judge",
  );
  const ratios = cases.map(({ circuit, metric, bound, area }) => {
    const started = performance.now();
    const { proof, error } = inexactJson(
      "approximate",
      corpus(circuit),
      `--${metric}`,
      bound,
      ...UNCONSTRAINED,
      "--time",
      seconds,
      "-o",
      out,
    );
    const took = ((performance.now() - started) / 1000).toFixed(1);
    const verdict = verdictOf(corpus(circuit), out, metric, bound);
    const how = metric === "wce" ? proof : error[metric].status;
    row(
      circuit,
      `${metric} ${bound}`,
      verdict.area,
      area,
      ratio(verdict.area, area),
      took,
      how,
      verdict.word,
    );
    return verdict.area / area;
  });
  console.log(
    `\nGeometric mean ${geometricMean(ratios).toFixed(3)}×, worst ${Math.max(...ratios).toFixed(3)}×\n`,
  );
}

const approximate = {
  needs: ["judge"],
  run() {
    against("SimALS", peers().simals, 10);
    against("ResubALS", peers().resubals, 10);
  },
};

const fronts = {
  needs: ["judge"],
  run() {
    for (const metric of ["wce", "med"])
      against(
        "EvoApproxLib",
        peers().evoapprox.filter((one) => one.metric === metric),
        FRONT_SECONDS,
      );
  },
};

const multipliers = {
  needs: ["judge"],
  run: () => against("EvoApproxLib", peers().evoapproxWide, 120),
};

const large = {
  needs: ["judge"],
  run() {
    const file = scratch({
      "peak.cjs": `process.on("exit", () => console.error(process.resourceUsage().maxRSS));`,
    });
    const row = tableOf(
      "`--wce 0.1% --time 120`, µm²",
      "Exact",
      "Inexact",
      "Ratio",
      "Seconds",
      "MB",
      "Proof",
      "Judge",
    );
    for (const circuit of ["epfl/multiplier.blif", "epfl/sin.blif"]) {
      const flags = [
        "--wce",
        "0.1%",
        ...UNCONSTRAINED,
        "--time",
        "120",
        "--json",
        "-o",
        file("out.blif"),
      ];
      const started = performance.now();
      const { stdout, stderr } = run(process.execPath, [
        "-r",
        file("peak.cjs"),
        CLI,
        "approximate",
        corpus(circuit),
        ...flags,
      ]);
      const took = ((performance.now() - started) / 1000).toFixed(1);
      const { bound, proof } = JSON.parse(stdout);
      const [exact, { area, word }] = [
        judge(corpus(circuit)).area,
        verdictOf(corpus(circuit), file("out.blif"), "wce", bound),
      ];
      row(
        circuit,
        exact,
        area,
        `${(area / exact).toFixed(3)}×`,
        took,
        Math.round(Number(stderr.trim().split("\n").at(-1)) / 1024),
        proof,
        word,
      );
    }
  },
};

const FIXED_POINT = [
  ["16 × 16, upper half", "input [15:0] a, b, output [15:0] y", "(32'd0 + a * b) >> 16"],
  ["32 × 32, upper half", "input [31:0] a, b, output [31:0] y", "(64'd0 + a * b) >> 32"],
  [
    "Signed Q15, rounded",
    "input signed [15:0] a, b, output signed [16:0] y",
    "(a * b + 16384) >>> 15",
  ],
  [
    "The same in 16 bits, which wraps",
    "input signed [15:0] a, b, output signed [15:0] y",
    "(a * b + 16384) >>> 15",
  ],
  [
    "Signed filter of three taps, scaled",
    "input signed [11:0] a, b, c, output signed [14:0] y",
    "(a * 77 - b * 57 + c * 201) >>> 7",
  ],
  [
    "Squared distance",
    "input signed [9:0] a, b, c, d, output signed [22:0] y",
    "(a - b) * (a - b) + (c - d) * (c - d)",
  ],
];

const fixedPoint = {
  needs: ["judge"],
  run() {
    const row = tableOf("`--wce 1% --time 10`, µm²", "Exact", "Inexact", "Proof", "Judge");
    for (const [name, ports, value] of FIXED_POINT) {
      const file = scratch({ "m.v": `module m(${ports}); assign y = ${value}; endmodule\n` });
      const flags = [
        "--wce",
        "1%",
        "--flatten",
        "--delay-margin",
        "none",
        "--time",
        10,
        "-o",
        file("out.v"),
      ];
      const { bound, proof } = inexactJson("approximate", file("m.v"), ...flags);
      const signed = ports.includes("signed") ? ["--signed"] : [];
      const { area, word } = verdictOf(file("m.v"), file("out.v"), "wce", bound, ...signed);
      row(name, judge(file("m.v")).area, area, proof, word);
    }
  },
};

export const search = { approximate, fronts, multipliers, large, "fixed-point": fixedPoint };
