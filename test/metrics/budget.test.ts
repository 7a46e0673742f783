import assert from "node:assert/strict";
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { fraction } from "../../common/fraction";
import { readTrace } from "../../server/src/formats/trace";
import { numberFromBits } from "../../server/src/netlist/bit-vectors";
import { inputWords } from "../../server/src/netlist/ports";
import { miterOf } from "../../server/src/proof/claim";
import { ruleOnEach } from "../../server/src/proof/rulings";
import { Job } from "../../server/src/runtime/job";
import { adderBlif, netlistOf } from "../support/circuits";
import { rippleAdder } from "../support/datapaths";
import { startServer } from "../support/lsp";
import {
  abc,
  example,
  inexact,
  inexactJson,
  itWith,
  judge,
  output,
  run,
  scratch,
  until,
} from "../support/tools";

const stating = (budget, text) =>
  `# inexact: reference exact.blif\n# inexact: budget ${budget}\n${text}`;

describe("a stated budget", () => {
  it("makes check exit 1 with a failing input, at any width", () => {
    for (const width of [4, 70]) {
      const file = scratch({
        "exact.blif": adderBlif(width),
        "ok.blif": stating("wce=4 er=3/8", adderBlif(width, [2])),
        "bad.blif": stating("wce=3 med=1.5", adderBlif(width, [2])),
      });
      assert.equal(inexactJson("check", file("ok.blif")).budgets[0].verdict, "holds");
      const { status, stdout } = inexact("check", file("bad.blif"), "--json");
      const [broken, ...others] = JSON.parse(stdout).diagnostics.filter(
        ({ severity }) => severity === "error",
      );
      const [a, b, expected, given] = /a=(\d+) b=(\d+): (\d+) expected, (\d+) given/
        .exec(broken.message)
        .slice(1)
        .map(BigInt);
      assert.deepEqual(
        [status, broken.code, broken.line, others, expected, given],
        [1, "budget-broken", 2, [], a + b, a + b - 4n],
      );
    }
  });

  it("does not blame a wrong kept output on a worst case that holds", async () => {
    const [exact, faulty] = ["1 1", "0 1"].map((row) =>
      netlistOf(
        `.inputs a b\n.outputs s[0] s[1] ok\n.names a s[0]\n${row}\n.names b s[1]\n1 1\n.names a ok\n${row}\n`,
      ),
    );
    const verdictsAt = async (wce, maxhd) => {
      const limits = Object.entries({ wce, maxhd }).map(([metric, most]) => ({
        metric,
        most: fraction(most, 1n),
      }));

      // A sampled worst case leaves the limit itself to be proved.
      const claim = { exact, approximate: faulty, readAs: exact, limits };
      const rulings = await ruleOnEach(claim, miterOf(claim), { engine: "sampling" }, new Job());
      return rulings.map(({ verdict }) => verdict);
    };
    assert.deepEqual(await verdictsAt(1n, 2n), ["holds", "holds"]);
    assert.deepEqual(await verdictsAt(0n, 1n), ["broken", "broken"]);
  });

  it("is broken by a kept output, and needs a reference that fits", () => {
    const file = scratch({
      "exact.blif": adderBlif(4),
      "kept.blif": `# inexact: keep s[2]\n${stating("wce=99", adderBlif(4, [2]))}`,
      "wide.blif": stating("wce=1", adderBlif(5)),
    });
    assert.match(
      inexact("check", file("kept.blif")).stdout,
      /must stay exact differs.*s\[2\] \d expected/,
    );
    assert.match(
      inexact("check", file("wide.blif")).stdout,
      /wide.blif:1:22 error: .*'a' has a width of 5.*bad-reference/,
    );
    assert.match(
      inexact("check", file("wide.blif"), "--reference", file("absent.blif")).stdout,
      /no such file.*missing-file/,
    );
  });

  it("is recorded by approximate, so that a second run cannot add up past it", () => {
    const file = scratch({ "sub/.keep": "" });
    const exact = example("multiplier6.blif");
    inexactJson(
      "approximate",
      exact,
      "--wce",
      20,
      "--signed",
      "--effort",
      0.3,
      "--record",
      "-o",
      file("one.blif"),
    );
    inexactJson("approximate", file("one.blif"), "--effort", 0.3, "-o", file("sub/two.blif"));
    assert.equal(inexactJson("check", file("sub/two.blif")).budgets[0].verdict, "holds");
    assert.ok(
      Number(inexactJson("compare", exact, file("sub/two.blif"), "--signed").error.wce.value) <= 20,
    );
    assert.match(
      inexact("approximate", file("one.blif"), "--wce", 0, "-o", file("no.blif")).stderr,
      /already over this budget/,
    );
  });

  itWith(["judge"], "on means is kept by approximate", () => {
    const file = scratch();
    for (const limits of [{ med: 6 }, { er: 0.3, wce: 64 }, { mse: 100 }]) {
      const flags = Object.entries(limits).flatMap(([name, most]) => [`--${name}`, most]);
      inexactJson(
        "approximate",
        example("multiplier6.blif"),
        ...flags,
        "--effort",
        0.3,
        "-o",
        file("o.blif"),
      );
      const verdict = judge(example("multiplier6.blif"), file("o.blif"));
      assert.ok(
        verdict.approxArea < verdict.area &&
          Object.entries(limits).every(([name, most]) => Number(verdict[name]) <= most),
        JSON.stringify(verdict),
      );
    }
  });

  it("is rechecked in the editor at each edit, and when the reference changes or goes", async () => {
    const file = scratch({ "exact.blif": adderBlif(4) });
    const server = await startServer();
    const document = server.open(file("m.blif"), stating("wce=4", adderBlif(4, [2])));
    const lensSays = (pattern) =>
      until(
        async () => pattern.test((await document.request("codeLens"))[0].command.title),
        pattern,
      );
    const touch = () =>
      server.connection.sendNotification("workspace/didChangeWatchedFiles", {
        changes: [{ uri: pathToFileURL(file("exact.blif")).href, type: 2 }],
      });
    try {
      await lensSays(/^✓ Within budget, proved · wce 4 ≤ 4$/);
      await document.edit("wce=4", "wce=3");
      await lensSays(/^✗ Over budget · wce 4 > 3$/);
      assert.match(
        (await document.diagnostics()).at(-1).message,
        /a=\d+ b=\d+: \d+ expected, \d+ given/,
      );
      fs.writeFileSync(file("exact.blif"), adderBlif(4, [2]));
      await touch();
      await lensSays(/wce 0 ≤ 3/);
      fs.rmSync(file("exact.blif"));
      await touch();
      await lensSays(/reference cannot be used/);
    } finally {
      await server.stop();
    }
  });

  itWith(["iverilog"], "becomes a testbench that passes in Icarus exactly when it holds", () => {
    for (const [width, budget, verdict] of [
      [5, "wce=4 er=0.375 med=1.5 mse=6", "PASS"],
      [5, "wce=3", "FAIL"],
      [5, "er=0.37", "FAIL"],
      [12, "wce=4", "PASS"],
      [40, "maxhd=2", "FAIL"],
    ]) {
      const file = scratch({
        "exact.blif": adderBlif(width),
        "m.blif": stating(budget, adderBlif(width, [2])),
      });
      inexactJson("testbench", file("m.blif"), "-o", file("bench.v"));
      inexactJson("convert", file("m.blif"), "-o", file("m.v"));
      for (const extra of [[], ["-DDUT=adder", file("m.v")]]) {
        output("iverilog", [
          "-o",
          file("sim"),
          "-s",
          "adder_testbench",
          ...extra.slice(0, 1),
          file("bench.v"),
          ...extra.slice(1),
        ]);
        const { status, stdout } = run("vvp", [file("sim")]);
        assert.deepEqual(
          [status === 0, stdout.includes(verdict)],
          [verdict === "PASS", true],
          `${budget}: ${stdout}`,
        );
      }
    }
  });

  itWith(["berkeley-abc"], "can be rechecked by another solver from the miter", () => {
    const file = scratch({ "exact.v": rippleAdder(24), "loa.v": rippleAdder(24, "loa", 6) });
    for (const [name, check] of [
      ["m.aig", `read ${file("m.aig")}; dsat`],
      ["m.cnf", `dsat ${file("m.cnf")}`],
    ]) {
      assert.equal(
        inexactJson("compare", file("exact.v"), file("loa.v"), "--miter", file(name)).error.wce
          .value,
        "32",
      );
      assert.match(abc(check), /UNSATISFIABLE/);
      inexactJson("compare", file("exact.v"), file("loa.v"), "--miter", file(name), "--wce", 31);
      assert.match(abc(check), /(?<!UN)SATISFIABLE/);
    }
  });
});

describe("a trace", () => {
  const words = inputWords(netlistOf(adderBlif(8)));
  const vectors = (text, radix = "decimal") =>
    readTrace({ path: "t.csv", text }, words, 16, radix).map((bits) =>
      Number(numberFromBits(bits)),
    );

  it("reads the same however it was saved", () => {
    for (const text of [
      "201,77\n0,255",
      "a;b\r\n201;77\r\n\r\n0;-1\r\n",
      'My run\nsep=\t\ntime\tB\tA\n0.5\t"0x4D"\t8\'hc9\n1\t255\t0.0\n',
      "# note\n a , b ,\n201, 77,\n,,\n0,0b11111111,",
    ]) {
      assert.deepEqual(vectors(text), [77 * 256 + 201, 255 * 256], text);
    }
    assert.deepEqual(vectors("a,b\nc9,4d\n0a,0b", "hex"), [77 * 256 + 201, 11 * 256 + 10]);
  });

  it("names the line and the cause of a fault", () => {
    assert.throws(() => vectors("a,b\n1,2\n3,256"), /t.csv:3 256 does not fit the 8 bits of 'b'/);
    assert.throws(
      () => vectors("a,b\n1,ff"),
      /t.csv:2 'ff' is not a whole number for 'b'.*--trace-radix hex/,
    );
    assert.throws(() => vectors("x,y\n1,2"), /t.csv:1 .*must name all of a, b/);
    assert.throws(() => vectors("1,2,3"), /Expected 2 columns, found 3/);
    assert.throws(() => vectors("a,b\n1.5,2"), /not a whole number/);
    assert.throws(() => vectors("a,b\n"), /no input vectors/);
  });

  it("is what compare then measures on", () => {
    const file = scratch({
      "exact.blif": adderBlif(8),
      "m.blif": adderBlif(8, [2]),
      "t.csv": "a,b\n3,1\n0,1\n4,4\n",
    });
    const { er, wce } = inexactJson(
      "compare",
      file("exact.blif"),
      file("m.blif"),
      "--trace",
      file("t.csv"),
    ).error;
    assert.deepEqual([er.fraction, wce.example], ["1/3", "a=3 b=1: 4 expected, 0 given"]);
  });
});
