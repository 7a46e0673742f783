import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import { Proof } from "../../server/src/arithmetic/recognition/proof";
import { subjectOf } from "../../server/src/arithmetic/recognition/subject";
import { verify } from "../../server/src/arithmetic/recognition/verify";
import { allArchitectures } from "../../server/src/generators/architecture";
import { multiplierTemplate } from "../../server/src/generators/template";
import { templateNetlist } from "../../server/src/generators/to-netlist";
import { openNetlist } from "../../server/src/load/open";
import { constantVector, numberFromBits } from "../../server/src/netlist/bit-vectors";
import { evaluate } from "../../server/src/netlist/xag";
import { Job } from "../../server/src/runtime/job";
import { adderBlif } from "../support/circuits";
import {
  liveGates,
  mutant,
  optimise,
  readAiger,
  saveAiger,
  saveTemplate,
  SLIPS,
  spells,
  trapped,
} from "../support/multipliers";
import {
  corpus,
  example,
  inexact,
  inexactJson,
  itWith,
  output,
  scratch,
  yosys,
} from "../support/tools";

const ARCHITECTURES = allArchitectures();
const BOOTH = { ppg: "booth", tree: "dadda", adder: "sklansky" } as const;
const ARRAY = { ppg: "simple", tree: "array", adder: "ripple" } as const;

const verdictOn = (netlist, job = new Job<string>()) => verify({ netlist, seed: 1 }, job);
const verdictOnFile = async (file, options = {}) =>
  verdictOn(await openNetlist(file, options, new Job()));

function productBy({ builder, widths, outputs }, a, b) {
  const bits = [...constantVector(a, widths[0]), ...constantVector(b, widths[1])];
  return numberFromBits(evaluate(builder.graph, bits, outputs));
}

/** Stops after so many looks, which unlike a time is the same on every machine. */
function briefJob(looks) {
  return new Job<string>(() => looks-- < 0);
}

describe("verifying a multiplier", () => {
  itWith(
    ["berkeley-abc"],
    "proves optimised templates of a width that training left out",
    async () => {
      const file = scratch()("m.aig");
      for (const [index, architecture] of ARCHITECTURES.filter((_, i) => i % 11 === 0).entries()) {
        optimise(saveTemplate(file, 23, architecture), index % 2 ? "dc2" : "resyn3", file);
        const { verdict, template } = await verdictOn(readAiger(file));
        assert.deepEqual(
          [verdict, template?.ppg, template?.tree],
          ["correct", architecture.ppg, architecture.tree],
        );
      }
    },
  );

  it("proves any widths, also where the second operand is the one that is multiplied", async () => {
    for (const [width, other] of [
      [1, 1],
      [2, 2],
      [1, 9],
      [7, 30],
      [30, 7],
    ]) {
      const netlist = templateNetlist(multiplierTemplate(width, BOOTH, other));
      assert.equal((await verdictOn(netlist)).verdict, "correct");
      const [a, b, product] = netlist.ports;
      assert.equal((await verdictOn({ ...netlist, ports: [b, a, product] })).verdict, "correct");
    }
  });

  it("is right about every mutant by each method, without simulation and whatever the classifier says", () => {
    const methods = new Set();
    const architecture = fc.constantFrom(...ARCHITECTURES);
    const operand = fc.bigInt(0n, 15n);
    const fault = fc.oneof(fc.constantFrom(...SLIPS), fc.tuple(operand, operand));
    const property = fc.property(
      architecture,
      fc.option(architecture, { freq: 2 }),
      fc.nat(),
      fault,
      (own, guess, place, change) => {
        const template = multiplierTemplate(4, own);
        const gates = liveGates(template);
        const target = gates[place % gates.length];
        const changed = Array.isArray(change)
          ? trapped(template, target, ...change)
          : mutant(template, target, change);
        const multiplies = Array.from({ length: 256 }, (_, i) => [
          BigInt(i & 15),
          BigInt(i >> 4),
        ]).every(([a, b]) => productBy(changed, a, b) === a * b);
        const proof = new Proof(subjectOf(templateNetlist(changed)), 1, new Job());
        for (const { attempt } of proof.steps([guess ?? own])) {
          const outcome = attempt(new Job());
          if (!outcome) continue;
          assert.equal(outcome.verdict, multiplies ? "correct" : "wrong");
          if (outcome.verdict === "correct") methods.add(outcome.method);
          else
            assert.equal(
              productBy(changed, outcome.failure.a, outcome.failure.b),
              outcome.failure.actual,
            );
        }
      },
    );
    fc.assert(property, { numRuns: 2 * fc.readConfigureGlobal().numRuns });
    assert.ok(methods.has("template") && methods.has("algebraic"), [...methods].join());
  });

  itWith(
    ["berkeley-abc"],
    "finds the single pair of operands on which a 32-bit multiplier fails",
    async () => {
      const [a, b] = [0xdeadbeefn, 0x12345679n];
      for (const [architecture, share] of [
        [ARRAY, 0.5],
        [BOOTH, 0.999],
      ] as const) {
        const template = multiplierTemplate(32, architecture);
        const gates = liveGates(template).filter((gate) => template.builder.graph.isXor[gate]);
        const faulty = trapped(template, gates[Math.floor(gates.length * share)], a, b);
        const file = saveAiger(scratch()("m.aig"), faulty);
        const { verdict, counterexample } = await verdictOn(readAiger(optimise(file, "dc2", file)));
        assert.deepEqual(
          [verdict, counterexample?.a, counterexample?.b, counterexample?.actual],
          ["wrong", String(a), String(b), String(productBy(faulty, a, b))],
        );
      }
    },
  );

  it("never calls correct a fault that only factoring would find", async () => {
    const template = multiplierTemplate(32, ARRAY);
    const { graph } = template.builder;
    const trap = spells(graph, template.outputs, 4294967291n * 3000000019n);
    const outputs = template.outputs.with(40, graph.xor(template.outputs[40], trap));
    const { verdict } = await verdictOn(
      templateNetlist({ ...template, outputs }),
      briefJob(60_000),
    );
    assert.equal(verdict, "unknown");
  });

  it("says unknown, wherever it is stopped, unless the proof is whole", async () => {
    const template = multiplierTemplate(12, BOOTH);
    const faulty = templateNetlist(trapped(template, template.outputs[9] >> 1, 1234n, 3001n));
    for (let looks = 0; looks < 20_000; looks = 2 * looks + 1)
      assert.notEqual((await verdictOn(faulty, briefJob(looks))).verdict, "correct");
    assert.equal((await verdictOn(templateNetlist(template), briefJob(0))).verdict, "unknown");
  });

  itWith(["yosys"], "proves Yosys's own multipliers: signed, truncated and widened", async () => {
    for (const [ports, reading] of [
      ["input [19:0] a, b, output [39:0] p", "p = a × b, 20 × 20 bits, unsigned"],
      ["input [23:0] a, b, output [23:0] p", "p = a × b modulo 2^24, 24 × 24 bits, unsigned"],
      ["input [17:0] a, input [20:0] b, output [41:0] p", "p = a × b, 18 × 21 bits, unsigned"],
      ["input signed [19:0] a, b, output signed [39:0] p", "p = a × b, 20 × 20 bits, signed"],
    ]) {
      const file = scratch({ "m.v": `module m(${ports}); assign p = a * b; endmodule\n` });
      yosys(`read_verilog ${file("m.v")}; synth; write_blif ${file("m.blif")}`);
      const result = await verdictOnFile(file("m.blif"), { signed: ports.includes("signed") });
      assert.deepEqual([result.verdict, result.reading], ["correct", reading]);
    }
  });

  itWith(["corpus"], "proves multipliers that fit no template by algebra", async () => {
    for (const name of ["bacs/mult16.blif", "epfl/multiplier.blif"]) {
      const { verdict, method } = await verdictOnFile(corpus(name));
      assert.deepEqual([verdict, method], ["correct", "algebraic"], name);
    }
  });

  itWith(
    ["corpus"],
    "takes ports as they are declared, and says how they may be meant",
    async () => {
      const signed = corpus("evoapprox/mul8s/mul8s_1KV8.v");
      assert.match((await verdictOnFile(signed)).notices.join(), /seems to multiply signed/);
      assert.equal((await verdictOnFile(signed, { signed: true })).verdict, "correct");
      const { verdict, notices } = await verdictOnFile(corpus("iscas/c6288.blif"));
      assert.equal(verdict, "wrong");
      const [, word] = /G6288gat, G6287gat in another order.*with: (.*)/.exec(notices.join("\n"));
      assert.equal(
        inexactJson("verify", corpus("iscas/c6288.blif"), "--word", word).verdict,
        "correct",
      );
    },
  );
});

describe("inexact verify", () => {
  it("exits 0 with the template", () => {
    const { verdict, template } = inexactJson(
      "verify",
      saveTemplate(scratch()("m.aig"), 32, BOOTH),
    );
    assert.deepEqual([verdict, template], ["correct", BOOTH]);
    assert.match(inexact("verify", example("multiplier6.blif")).stdout, /^Correct on all operands/);
  });

  itWith(["iverilog"], "exits 1 with operands on which Icarus sees the same wrong product", () => {
    const template = multiplierTemplate(40, BOOTH);
    const file = scratch();
    saveAiger(file("m.aig"), mutant(template, template.outputs[33] >> 1, SLIPS[2]));
    const { status, stdout } = inexact("verify", file("m.aig"), "--json");
    const { a, b, expected, actual } = JSON.parse(stdout).counterexample;
    assert.deepEqual([status, BigInt(expected)], [1, BigInt(a) * BigInt(b)]);
    assert.notEqual(actual, expected);
    inexactJson("convert", file("m.aig"), "-o", file("m.v"));
    const [, name] = /module (\S+?)\s*\(/.exec(fs.readFileSync(file("m.v"), "utf8"));
    fs.writeFileSync(
      file("tb.v"),
      `module tb; wire [79:0] p; ${name} m(.a(40'd${a}), .b(40'd${b}), .product(p));
       initial #1 $display("%0d", p); endmodule\n`,
    );
    output("iverilog", ["-o", file("tb"), file("tb.v"), file("m.v")]);
    assert.equal(output("vvp", [file("tb")]).trim(), actual);
  });

  it("exits 3 when the time is up", () => {
    const { status, stdout } = inexact(
      "verify",
      saveTemplate(scratch()("m.aig"), 32, BOOTH),
      "--time",
      0.001,
    );
    assert.deepEqual([status, stdout.split(":")[0]], [3, "Unknown"]);
  });

  it("tells an adder that it is no multiplier, and refuses ports that cannot be one's", () => {
    const file = scratch({
      "plain.v": "module m(input [3:0] a, b, output [3:0] s); assign s = a ^ b; endmodule\n",
      "three.v": "module m(input [3:0] a, b, c, output [3:0] s); assign s = a ^ b ^ c; endmodule\n",
      "wide.blif": adderBlif(300),
    });
    const [plain, three, wide] = ["plain.v", "three.v", "wide.blif"].map((name) =>
      inexact("verify", file(name)),
    );
    assert.deepEqual([plain.status, three.status, wide.status], [1, 2, 2]);
    assert.match(plain.stdout, /It is no multiplier/);
    assert.match(three.stderr, /no multiplier. It has 3 inputs \(a, b, c\)/);
    assert.match(wide.stderr, /up to 512 inputs/);
  });
});

describe("comparing equivalent multipliers", () => {
  const worstCase = (...files) =>
    inexactJson("compare", ...files, "--metrics", "wce", "--time", 3000).error.wce;

  itWith(["berkeley-abc"], "proves an optimised one equal by fraiging", () => {
    const file = scratch();
    optimise(
      saveTemplate(file("m.aig"), 24, { ...BOOTH, adder: "kogge-stone" }),
      "dc2",
      file("small.aig"),
    );
    const { value, status, engine } = worstCase(file("m.aig"), file("small.aig"));
    assert.deepEqual([value, status, engine], ["0", "proved", "equivalence"]);
  });

  it("proves two architectures equal by their polynomials", () => {
    const file = scratch();
    const { value, status } = worstCase(
      saveTemplate(file("a.aig"), 24, ARRAY),
      saveTemplate(file("b.aig"), 24, BOOTH),
    );
    assert.deepEqual([value, status], ["0", "proved"]);
  });
});
