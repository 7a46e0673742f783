import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import { generateTask } from "../../../server/src/arithmetic/design/generate";
import { compareTask } from "../../../server/src/metrics/compare-task";
import { Job } from "../../../server/src/runtime/job";
import { netlistOf } from "../../support/circuits";
import { pngOf } from "../../support/pictures";
import {
  abc,
  inexact,
  inexactJson,
  itWith,
  judge,
  output,
  scratch,
  yosys,
} from "../../support/tools";

const multiplier = (request) =>
  generateTask.run({ kind: "multiplier", format: "verilog", ...request }, new Job());
const generate = (line, ...more) => inexactJson("generate", ...line.split(" "), ...more);

describe("systematic multipliers", () => {
  it("give the paper's 4 × 4 example, at the cost of the cells that it needs", async () => {
    const { error, cost, cells } = await multiplier({ width: 4, med: "1" });
    assert.deepEqual(
      [error.med.value, cost, cells],
      ["0.8125", 382, ["16 and", "5 full", "3 half", "1 apfa", "1 apha"]],
    );
  });

  it("keep any target, and have the error that compare finds", async () => {
    const requests = fc.record({
      width: fc.integer({ min: 1, max: 7 }),
      med: fc.nat(2000).map((share) => `${share / 100}%`),
      probability: fc.tuple(fc.nat(10), fc.nat(10)).map(([a, b]) => [`a[*]=${a}/10 b[0]=${b}/10`]),
    });
    await fc.assert(
      fc.asyncProperty(requests, async (request) => {
        const { text, error } = await multiplier(request);
        const exact = netlistOf((await multiplier({ ...request, med: undefined })).text);
        const metrics = ["med", "wce"];
        const found = await compareTask.run(
          { exact, approximate: netlistOf(text), metrics },
          new Job(),
        );
        for (const name of metrics) assert.equal(error[name].value, found.error[name].value);
        assert.ok(error.med.value <= (parseFloat(request.med) / 100) * (4 ** request.width - 1));
      }),
      { numRuns: 40 },
    );
  });
});

describe("inexact generate", () => {
  itWith(["iverilog", "vvp"], "writes Verilog in which Icarus finds the stated error", () => {
    for (const [line, operator, port, bits] of [
      ["adder --width 6 --med 3", "+", "sum", 7],
      ["adder --width 6 --cells exact,x1b6d,axa1,ama2,zero,xff00", "+", "sum", 7],
      ["multiplier --width 6 --med 30", "*", "product", 12],
      ["multiplier --width 6 --med 30 --refine --effort 0.1", "*", "product", 12],
      ["multiplier --width 6 --ppg booth --tree dadda --adder sklansky", "*", "product", 12],
    ]) {
      const at = scratch();
      const { name, error } = generate(line, "-o", at("design.v"));
      fs.writeFileSync(
        at("bench.v"),
        `module bench;
           integer a, b, error, total = 0;
           wire [${bits - 1}:0] result;
           ${name} design_ (.a(a[5:0]), .b(b[5:0]), .${port}(result));
           initial begin
             for (a = 0; a < 64; a = a + 1) for (b = 0; b < 64; b = b + 1) begin
               #1 error = result - (a ${operator} b);
               total = total + (error < 0 ? -error : error);
             end
             $display("%0d", total);
           end
         endmodule`,
      );
      output("iverilog", ["-o", at("bench"), at("bench.v"), at("design.v")]);
      assert.equal(Number(output("vvp", [at("bench")])) / 4096, Number(error.med.value), line);
    }
  });

  itWith(["judge"], "states the judge's error, in both languages", () => {
    for (const [circuit, flags, ending] of [
      ["adder --width 11", "--med 40", "v"],
      ["adder --width 11", "--baseline axa2 --bits 5", "blif"],
      ["multiplier --width 11", "--med 500", "blif"],
    ]) {
      const at = scratch();
      generate(circuit, "-o", at("exact.blif"));
      const { error } = generate(`${circuit} ${flags}`, "-o", at(`rough.${ending}`));
      const verdict = judge(at("exact.blif"), at(`rough.${ending}`));
      for (const [name, { value }] of Object.entries(error))
        assert.ok(
          Math.abs(verdict[name] - value) <= 1e-9 * value,
          `${name} of ${circuit} ${flags}`,
        );
    }
  });

  itWith(["yosys", "berkeley-abc"], "writes exact circuits in every format", () => {
    const at = scratch({
      "plain.v":
        "module plain(input [4:0] a, b, output [9:0] product); assign product = a * b; endmodule",
    });
    yosys(`read_verilog ${at("plain.v")}; synth; write_blif ${at("plain.blif")}`);
    for (const file of ["out.blif", "out.aig", "out.v"].map(at)) {
      generate("multiplier --width 5 --tree compressor --adder han-carlson", "-o", file);
      if (file.endsWith(".v")) yosys(`read_verilog ${file}; synth; write_blif ${at("out.blif")}`);
      assert.match(
        abc(`cec ${at("plain.blif")} ${file.replace(/\.v$/, ".blif")}`),
        /are equivalent/,
      );
    }
  });

  it("refines within the target, counted from the exact circuit", () => {
    const at = scratch();
    const request = "multiplier --width 6 --med 8 --probability a[5]=0.2";
    const plain = generate(request, "-o", at("plain.blif"));
    const refined = generate(`${request} --refine --effort 0.2`, "-o", at("refined.blif"));
    generate("multiplier --width 6 --probability a[5]=0.2", "-o", at("exact.blif"));
    const { error } = inexactJson(
      "compare",
      at("exact.blif"),
      at("refined.blif"),
      "--metrics",
      "med",
    );
    assert.ok(refined.area < plain.area && error.med.value <= 8);
    assert.ok(fs.readFileSync(at("refined.blif"), "utf8").includes(`med ${error.med.value}`));
  });

  it("counts probabilities in a trace and in images", () => {
    const at = scratch({
      "trace.csv": "\ufefftime;b;a\r\n0;0;1\r\n1;2;1\r\n2;0;3\r\n3;0;0\r\n",
      "a.png": pngOf(2, 2, (x, y) => (x + y > 0 ? 255 : 0)),
      "b.png": pngOf(4, 1, (x) => (x === 0 ? 128 : 64)),
    });
    const counted = (...flags) =>
      generate("adder --width 2 --med 1", "-o", at("out.v"), ...flags).probability;
    assert.deepEqual(counted("--trace", at("trace.csv")), [
      "a[0]=0.75 a[1]=0.25",
      "b[0]=0 b[1]=0.25",
    ]);
    assert.deepEqual(counted("--images", at("a.png"), at("b.png")), [
      "a[0]=0.75 a[1]=0.75",
      "b[0]=0.75 b[1]=0.25",
    ]);
  });

  it("writes a search into a folder, and replaces no file there unasked", () => {
    const at = scratch();
    const line = [
      "generate",
      ..."adder --width 4 --search --format blif --time 600 -o".split(" "),
      at("new/set"),
    ];
    const { points, baselines } = inexactJson(...line);
    assert.deepEqual(
      fs.readdirSync(at("new/set")),
      points.map(({ name }) => `${name}.blif`),
    );
    assert.equal(baselines.length, 10);
    const edited = points.at(-1).file;
    fs.writeFileSync(edited, "mine");
    assert.match(inexact(...line).stderr, /exists\. Give another folder, or --force/);
    assert.equal(fs.readFileSync(edited, "utf8"), "mine");
    assert.equal(inexact(...line, "--force").status, 0);
  });

  for (const [line, message] of [
    ["adder --width 8 --med -1", /The nearest is 0/],
    ["adder --width 0", /The nearest is 1\./],
    ["multiplier --width 200 --med 5", /The nearest is 128/],
    ["adder --width 8 --baseline loa --bits 9", /the nearest is 8/],
    ["adder --width 8 --cells 7*exact", /8 bits, but there are cells for 7/],
    ["adder --width 1 --cells exakt", /Did you mean 'exact'/],
    ["adder --width 8 --med 2 --costs apad9=1", /'apad9=1' is not a cost/],
    ["adder --width 8 --med 2 --probability c[0]=0.1", /c\[0\]/],
    ["adder --width 8 --tree dadda", /--tree is only for multipliers/],
    ["adder --width 8 --er 0.5", /--er is only for/],
    ["multiplier --width 8 --tree dadda --med 4", /Add --refine/],
  ]) {
    it(`refuses ${line}`, () => {
      const file = scratch()("out.v");
      const { status, stderr } = inexact("generate", ...line.split(" "), "-o", file);
      assert.match(stderr, message);
      assert.deepEqual([status, fs.existsSync(file)], [2, false]);
    });
  }
});
