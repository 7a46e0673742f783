import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import { diffOf } from "../../server/src/drawing/diff";
import { countMarks } from "../../server/src/drawing/export";
import { operandMap } from "../../server/src/drawing/operand-map";
import { Model } from "../../server/src/drawing/scene";
import { Job } from "../../server/src/runtime/job";
import {
  adderBlif,
  asBlif,
  distanceOf,
  netlistAt,
  netlistOf,
  outputsOf,
  randomCircuits,
} from "../support/circuits";
import { abc, example, itWith, scratch } from "../support/tools";

const EXACT = fs.readFileSync(example("multiplier6.blif"), "utf8");
const NO_MARKS = { removed: 0, tied: 0, rewired: 0, added: 0 };

function withGate(text, name, statement) {
  const pattern = new RegExp(`^\\.names .* ${name}\\n([01-]+ 1\\n)+`, "m");
  assert.match(text, pattern);
  return text.replace(pattern, statement);
}

/** One gate tied, which leaves two unread, and one that reads another net. */
const APPROXIMATE = [
  ["carry1_4", ".names carry1_4\n"],
  ["both1_3", ""],
  ["pass1_3", ""],
  ["a4b4", ".names a[4] b[3] a4b4\n11 1\n"],
].reduce((text, [name, statement]) => withGate(text, name, statement), EXACT);

/** The inner nets numbered afresh, and the gates in the opposite order. */
function renamed(text) {
  const numbers = new Map();
  const [head, ...gates] = text.replace(".end", "").split(/^(?=\.names)/m);
  const numbered = (name) => numbers.get(name) ?? numbers.set(name, `n${numbers.size}`).get(name);
  return (
    head +
    gates
      .reverse()
      .join("")
      .replace(/\b(a\db\d|[a-z]+\d_\d+)\b/g, numbered)
  );
}

const partsOf = (exact, approximate) =>
  diffOf(netlistOf(exact), netlistOf(approximate), new Job()).parts;
const marksOf = (parts) =>
  Object.fromEntries(parts.flatMap(({ name, mark }) => (mark ? [[name, mark]] : [])));
const pairOf = (exact, approximate) => ({ exact, approximate, named: exact });

describe("the visual diff", () => {
  const expected = { carry1_4: "tied", both1_3: "removed", pass1_3: "removed", a4b4: "rewired" };

  it("marks removed, tied and rewired gates, and none that only read them", () => {
    assert.deepEqual(marksOf(partsOf(EXACT, APPROXIMATE)), expected);
  });

  it("finds the same changes after every net is renamed", () => {
    assert.deepEqual(marksOf(partsOf(EXACT, renamed(APPROXIMATE))), expected);
  });

  it("is not misled by names that now mean other nets", () => {
    const [first, second] = [
      renamed(EXACT),
      renamed(renamed(EXACT).replaceAll(/\bn(\d+)\b/g, "x1_$1")),
    ];
    assert.deepEqual(countMarks(partsOf(first, second)), NO_MARKS);
  });

  itWith(["berkeley-abc"], "finds nothing changed in ABC's copy of a circuit", () => {
    const copy = scratch()("copy.blif");
    abc(`read ${example("multiplier6.blif")}; write_blif ${copy}`);
    assert.deepEqual(
      countMarks(diffOf(netlistOf(EXACT), netlistAt(copy), new Job()).parts),
      NO_MARKS,
    );
  });

  it("marks nothing between any circuit and itself", () => {
    fc.assert(
      fc.property(randomCircuits(), (circuit) =>
        assert.deepEqual(countMarks(partsOf(asBlif(circuit), asBlif(circuit))), NO_MARKS),
      ),
    );
  });

  it("shows both circuits' values on an input, with the inputs declared in another order", () => {
    const swapped = renamed(APPROXIMATE).replace(
      /^\.inputs (.*)$/m,
      (_, list) => `.inputs ${list.split(" ").reverse().join(" ")}`,
    );
    const [exact, approximate] = [netlistOf(EXACT), netlistOf(swapped)];
    const right = outputsOf(netlistOf(APPROXIMATE), 15 + 64 * 11).join("");
    for (const named of [exact, approximate]) {
      const model = new Model({ exact, approximate, named }, new Job());
      const { picture, diff } = model.frame({ input: { a: "15", b: "11" } }, new Job());
      const outputs = picture.parts.filter(({ shape }) => shape === "output");
      assert.equal(
        parseInt(
          outputs
            .map(({ value }) => value)
            .reverse()
            .join(""),
          2,
        ),
        165,
      );
      assert.equal(outputs.map(({ after }) => after.value).join(""), right);
      assert.match(diff.example, /: 165 expected, \d+ given/);
    }
  });
});

describe("the error over the operands", () => {
  it("is that of a plain simulation in every cell", () => {
    const [exact, approximate] = [EXACT, APPROXIMATE].map((text) => netlistOf(text));
    const map = operandMap(pairOf(exact, approximate), new Job());
    const distances = map.means.map((_, pattern) =>
      Number(distanceOf(exact.words, outputsOf(exact, pattern), outputsOf(approximate, pattern))),
    );
    assert.deepEqual([map.isExhaustive, map.inputsEach, map.means.length], [true, 1, 4096]);
    assert.deepEqual(map.means, distances);
  });

  it("starts a signed operand at its least value, and averages over a carry", () => {
    const module = (y) =>
      netlistOf(`module m(input signed [1:0] a, input [1:0] b, input c, output [1:0] y);
        assign y = {${y}, b[0]}; endmodule`);
    const map = operandMap(pairOf(module("1'b0"), module("a[1] & c")), new Job());
    assert.deepEqual([map.x.least, map.y.least, map.inputsEach], ["-2", "0", 2]);
    assert.deepEqual(map.means.slice(0, 4), [1, 1, 0, 0]);
  });

  it("samples wide operands, and loses no small error under large outputs", () => {
    const map = operandMap(
      pairOf(netlistOf(adderBlif(80)), netlistOf(adderBlif(80, [1]))),
      new Job(),
    );
    const sizes = new Set(map.means.map((mean) => (mean * map.inputsEach) % 2));
    const mean = map.means.reduce((sum, one) => sum + one) / map.means.length;
    assert.deepEqual([map.isExhaustive, [...sizes]], [false, [0]]);
    assert.ok(
      Math.abs(mean - 0.5) < 0.02,
      `a carry of 2 is lost on a quarter of the inputs: ${mean}`,
    );
  });

  it("is absent for other circuits", () => {
    const netlist = netlistOf(".model m\n.inputs a0 a1\n.outputs y\n.names a0 a1 y\n11 1\n");
    assert.equal(operandMap(pairOf(netlist, netlist), new Job()), undefined);
  });
});
