import assert from "node:assert/strict";
import fs from "node:fs";
import { splitLimits } from "../../server/src/metrics/limits";
import { adderBlif } from "../support/circuits";
import { example, inexactJson, scratch } from "../support/tools";

function approximated(file, ...flags) {
  const out = scratch()("out.blif");
  const result = inexactJson("approximate", file, "--effort", 0.3, "-o", out, ...flags);
  return { ...result, text: fs.readFileSync(out, "utf8") };
}

const multiplier = example("multiplier6.blif");

describe("goals of a search", () => {
  it("gives one result for one effort and seed, on any number of threads", () => {
    const [one, two, other] = [
      [1, 5],
      [2, 5],
      [2, 6],
    ].map(
      ([jobs, seed]) =>
        approximated(multiplier, "--med", 9, "--wce", 60, "--jobs", jobs, "--seed", seed).text,
    );
    assert.equal(one, two);
    assert.notEqual(two, other);
  });

  it("lowers the delay when asked to, and else keeps it within the margin", () => {
    const small = approximated(multiplier, "--wce", 5, "--delay-margin", "0%");
    const fast = approximated(multiplier, "--wce", 5, "--objective", "delay");
    assert.ok(small.outcome === "smaller" && small.after.delay <= small.before.delay);
    assert.ok(fast.after.delay < small.after.delay);
  });

  it("spends no area on the inputs that a trace never has", () => {
    const rows = Array.from({ length: 64 }, (_, row) => `${row & 7},${row >> 3}`);
    const file = scratch({ "t.csv": ["a,b", ...rows].join("\n"), "a.blif": adderBlif(8) });
    const { before, after, error } = approximated(
      file("a.blif"),
      "--er",
      0,
      "--trace",
      file("t.csv"),
      "--objective",
      "power",
    );
    assert.ok(error.er.value === "0" && after.area < before.area / 2);
  });

  it("meets a mean that it cannot prove by the upper end of its interval, and says so", () => {
    const { outcome, error } = approximated(
      scratch({ "a.blif": adderBlif(24) })("a.blif"),
      "--mred",
      "0.1%",
    );
    assert.deepEqual([outcome, error.mred.status], ["smaller", "estimated"]);
    assert.ok(Number(error.mred.interval[1]) <= 0.001);
  });

  it("bounds the errors that a sample misses, so that a wide multiplier can meet a mean", () => {
    const file = scratch();
    inexactJson("generate", "multiplier", "--width", 24, "-o", file("exact.blif"));
    const flags = ["--med", 1e6, "--effort", 0.1, "-o", file("out.blif")];
    const { before, after, error } = inexactJson("approximate", file("exact.blif"), ...flags);
    assert.ok(after.area < before.area * 0.8);
    assert.deepEqual([error.med.status, error.wce.status], ["estimated", "proved"]);
    assert.ok(error.med.interval[1] <= 1e6 && error.wce.value <= 8e6);
  });

  it("reads several limits from one line", () => {
    assert.deepEqual(splitLimits("1 %"), { wce: "1 %" });
    assert.deepEqual(splitLimits(" WCE = 1 %, er=0.3;med=1,5"), {
      wce: "1%",
      er: "0.3",
      med: "1,5",
    });
    for (const text of ["wc=1", "er=1 er=0", "3 er=1"])
      assert.throws(() => splitLimits(text), { name: "InputError" });
  });
});
