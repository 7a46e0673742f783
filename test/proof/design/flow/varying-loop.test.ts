import assert from "node:assert/strict";
import { compute } from "../../../../server/src/datapath/evaluate";
import { hull, point, reach, windowOf } from "../../../../server/src/datapath/interval";
import { simplify } from "../../../../server/src/datapath/simplify";
import { Corners } from "../../../../server/src/proof/design/flow/corners";
import { Cycle, Setting } from "../../../../server/src/proof/design/flow/cycle";
import { boundsOfForm } from "../../../../server/src/proof/design/flow/form";
import { heldName, nextOf } from "../../../../server/src/proof/design/flow/linear-steps";
import { Polytope } from "../../../../server/src/proof/design/flow/polytope";
import { Schedule } from "../../../../server/src/proof/design/flow/schedule";
import { Propagation } from "../../../../server/src/proof/design/propagation";
import { Job } from "../../../../server/src/runtime/job";
import { Random } from "../../../differential/random";
import { designOf } from "../../../support/designs";

const [TRIALS, SAMPLES] = [2, 60];
const CLAMP = "s > 127 ? 127 : s < -128 ? -128 : s";

const filter = (limited, a1 = 73, a2 = 26) => `reg signed [11:0] z;
  wire signed [17:0] t = 17 * x + ${a1} * y - ${a2} * z + 32; wire signed [11:0] s = t >>> 6;
  always @(posedge clk) if (rst) {y, z} <= 0; else if (en) begin y <= ${limited}; z <= y; end`;

const average = (next, wires = "") => `wire signed [11:0] u = 5 * x; wire signed [12:0] d = u - y;
  ${wires} always @(posedge clk) if (rst) y <= 0; else if (en) y <= ${next};`;

const scaled = (rate) => average("y + (p >>> 6)", `wire signed [18:0] p = d * $signed(${rate});`);

/** Each with the most error that may be proved of it, where every product is off by up to 2. */
const FORGETTING: Record<string, [body: string, most: number]> = {
  clamp: [filter(CLAMP), 6],
  masks: [filter("{{5{s[11]}}, s[11:7] != {5{s[11]}} ? {7{~s[11]}} : s[6:0]}"), 6],
  rectifier: [filter("s < 0 ? 0 : s"), 6],
  transposed: [
    `reg signed [17:0] p, q; wire signed [17:0] t = 17 * x + p; wire signed [11:0] s = t >>> 6;
    wire signed [7:0] v = ${CLAMP};
    always @(posedge clk) if (rst) {p, q, y} <= 0; else begin p <= 73 * v + q; q <= -26 * v; y <= v; end`,
    6,
  ],
  guarded: [
    `reg signed [7:0] v, z; wire signed [10:0] p = 2 * x + 5 * v, q = 3 * v - 3 * z;
    wire signed [7:0] a = p >>> 3, b = q >>> 3, s = a + b;
    always @(posedge clk) if (rst) {v, z, y} <= 0; else begin
      v <= a[7] == b[7] && s[7] != a[7] ? {a[7], {7{~a[7]}}} : s; z <= v; y <= v;
    end`,
    40,
  ],
  rate: [scaled("{2'b01, k}"), 8],
  blend: [
    average(
      "s >>> 6",
      `wire signed [7:0] w = k + 16, rest = 64 - w; wire signed [17:0] s = w * u + rest * y;`,
    ),
    8,
  ],
  shift: [average("y + (d >>> k[1:0])"), 10],
  quotient: [average("y + d / 5"), 14],
  modes: [
    average(
      "y + (k == 1 ? d >>> 1 : k == 2 ? d >>> 2 : k == 3 ? d : k == 4 ? d >>> 3 : k == 5 ? d - (d >>> 2) : d >>> 4)",
    ),
    18,
  ],
  envelope: [average("y + (d > 7 ? d >>> 1 : d >>> 3)"), 70],
  unsigned_envelope: [
    average("u > y ? y + (rise >> 1) : y - (fall >> 3)", "wire [11:0] rise = u - y, fall = y - u;"),
    50,
  ],
  switched_rate: [scaled("u > y + 4 ? 7'd60 : 7'd13"), 40],
};

const OTHERS = {
  resonant: filter(CLAMP, 116, 55),
  any_rate: scaled("{1'b0, k}"),
  wrapping_envelope: average(
    "u + 4 > y ? y + (rise >> 1) : y - (fall >> 3)",
    "wire [11:0] rise = u - y, fall = y - u;",
  ),
  rate_twice: average(
    "y + (q >>> 6)",
    "wire signed [5:0] w = k, rest = 8 - w; wire signed [23:0] p = d * w, q = p * rest;",
  ),
};

const BODIES = [
  ...Object.entries(FORGETTING).map(([name, [body]]) => [name, body]),
  ...Object.entries(OTHERS),
];

describe("a loop with varying factors", () => {
  let marked;
  before(() => {
    const ports = "input clk, rst, en, input signed [7:0] x, input [3:0] k";
    marked = designOf(`
      ${BODIES.map(([name, body]) => `module m_${name} (${ports}, output reg signed [11:0] y); ${body} endmodule`).join("\n")}
      module top (${ports}, output signed [11:0] ${BODIES.map(([name]) => name).join(", ")});
        ${BODIES.map(([name]) => `m_${name} u_${name} (clk, rst, en, x, k, ${name});`).join("\n")}
      endmodule`);
  });

  /** One loop, with a site at each product, and the lemmas that give them all this error. */
  const loopOf = (name, error) => {
    const words = marked.words.filter((word) => word.name === name);
    const { cells } = marked.datapath;
    const { design } = simplify(
      { ...marked, words, outputs: [], pins: [] },
      ({ op, operands }) => op === "site" && cells[operands[0]].op === "mul",
    );
    const lemmas = [];
    for (const { op, index } of design.datapath.cells) if (op === "site") lemmas[index] = { error };
    return { design, lemmas };
  };
  const boundOf = (name) => {
    const { design, lemmas } = loopOf(name, { low: -2n, high: 2n });
    return new Propagation(design, new Job()).run(lemmas, { settles: true }).words[0];
  };

  for (const [name, [, most]] of Object.entries(FORGETTING))
    it(`is bounded for all time: ${name}`, () => {
      const { error } = boundOf(name);
      assert.ok(reach(error) >= 2n && reach(error) <= most, String(reach(error)));
    });

  it("blames the loop, and not the clamped word, where it finds no bound", () => {
    const { kind, coefficients } = boundOf("resonant").obstacle;
    assert.deepEqual([kind, coefficients], ["loop", []]);
  });

  it("names a coefficient that may be 0", () => {
    const { kind, coefficients, isCountable } = boundOf("any_rate").obstacle;
    assert.deepEqual([kind, coefficients, isCountable], ["accumulates", ["k"], true]);
  });

  it("takes steps that lie between its corners", () => {
    const random = Random.of(1);
    const within = ({ low, high }) =>
      random.pick([low, high, BigInt(random.between(Number(low), Number(high)))]);
    for (const [name] of BODIES) {
      const error = { low: 0n, high: random.pick([1n, 3n]) };
      const { design, lemmas } = loopOf(name, error);
      const { datapath } = design;
      const { cells, inputs } = datapath;
      const schedule = new Schedule(design);
      const ranges = new Map();
      const setting = new Setting(datapath, schedule, ranges, new Job());
      const all = schedule.groups.flatMap(({ nodes }) => nodes).sort((a, b) => a - b);
      const loop = schedule.groups.reduce((a, b) =>
        b.nodes.length > a.nodes.length ? b : a,
      ).nodes;
      const stores = loop.filter((node) => cells[node].op === "register");
      const [rst, en, x, k] = ["rst", "en", "x", "k"].map(
        (port) => inputs.find((one) => one.name === port).node,
      );
      // A hold and a reset would be corners too, between which nearly any step lies.
      const selects = new Map([
        [rst, false],
        [en, true],
      ]);
      for (let trial = 0; trial < TRIALS; trial++) {
        const least = BigInt(random.between(0, 100));
        const given = new Map([
          [rst, point(0n)],
          [en, point(1n)],
          [x, { low: least, high: least + 1n }],
          [k, { low: 1n, high: random.pick([2n, 3n, 7n]) }],
        ]);
        for (const node of [x, k])
          ranges.set(node, { signed: given.get(node), unsigned: given.get(node) });
        const size = (node) => (windowOf(cells[node].width, true).high * 3n) / 4n;
        const guess = (node) => {
          const range = { low: -size(node), high: size(node) };
          return {
            exact: range,
            approximate: range,
            error: { low: -size(node) / 4n, high: size(node) / 4n },
          };
        };
        const cycle = new Cycle(setting, selects);
        [cycle.lemmas, cycle.keepsForms] = [lemmas, true];
        cycle.evaluate(all, guess);
        const nodes = all.filter((node) => !schedule.isControl(node));
        const found = new Corners(cycle, nodes, new Set(loop), guess);
        const corners = found.of(
          stores.map((node) => nextOf(cycle, node).form),
          false,
        );
        for (let sample = 0; sample < SAMPLES; sample++) {
          const free = inputs.map(({ node }) => within(given.get(node) ?? point(0n)));
          const held = new Map(
            stores.map((node) => {
              const half = size(node) / 2n;
              const near = 5n * least + BigInt(random.between(-9, 9));
              const exact =
                random.chance(0.5) && near < half
                  ? near
                  : BigInt(random.between(-Number(half), Number(half)));
              const most = random.pick([2, 12, Number(half / 2n)]);
              const moved = BigInt(random.between(-most, most));
              return [node, { exact, approximate: exact + moved, error: moved }];
            }),
          );
          const [exact, approximate] = ["exact", "approximate"].map((side) => {
            const words = [];
            cells.forEach((cell, node) => {
              const word =
                cell.op === "input"
                  ? free[cell.index]
                  : cell.op === "register"
                    ? (held.get(node)?.[side] ?? 0n)
                    : cell.op === "site"
                      ? words[cell.operands[0]] + (side === "exact" ? 0n : within(error))
                      : compute(cells, cell, (one) => words[one]);
              words.push(BigInt.asUintN(cell.width, word));
            });
            return stores.map((node) =>
              BigInt.asIntN(cells[node].width, words[datapath.registers[cells[node].index].next]),
            );
          });
          stores.forEach((store, at) => {
            const bounds = corners.map((corner) => {
              const terms = new Map(corner[at].terms);
              for (const [node, { exact, approximate, error }] of held) {
                const factor = terms.get(heldName(node))?.factor ?? 0n;
                const atom = {
                  exact: point(exact),
                  approximate: point(approximate),
                  error: point(error),
                };
                terms.set(heldName(node), { factor, atom });
              }
              return boundsOfForm({ ...corner[at], terms });
            });
            const real = {
              exact: exact[at],
              approximate: approximate[at],
              error: approximate[at] - exact[at],
            };
            for (const [side, value] of Object.entries(real)) {
              const { low, high } = bounds.map((one) => one[side]).reduce(hull);
              const isInside = low + BigInt.asUintN(cells[store].width, value - low) <= high;
              assert.ok(isInside, `${name}: the ${side} ${value} is outside [${low}, ${high}]`);
            }
          });
        }
      }
    }
  });
});

describe("the polytope of some matrices", () => {
  /** Over 16. */
  const filterOf = (a1, a2) => [
    [a1, a2],
    [16n, 0n],
  ];
  const inputs = [{ column: [16n, 0n], range: { low: -1000n, high: 1000n } }];
  const reachOf = (...matrices) =>
    Polytope.of(matrices, 4n, [16, 16])?.reach(
      [point(0n), point(0n)],
      matrices.map((_, matrix) => ({ matrix, inputs })),
    );

  it("holds the sum of an impulse response, and little more", () => {
    let [now, before, total] = [1000, 0, 0];
    for (let step = 0; step < 500; step++)
      [now, before, total] = [1.5 * now - 0.75 * before, now, total + Math.abs(now)];
    const [{ low, high }] = reachOf(filterOf(24n, -12n));
    assert.ok(high >= Math.floor(total) && high < 1.1 * total, `${high} for ${total}`);
    assert.equal(low, -high);
  });

  it("is not found where each matrix fades, and a product of them does not", () => {
    const [a, b] = [filterOf(24n, -12n), filterOf(-24n, -12n)];
    assert.deepEqual([!!reachOf(a), !!reachOf(b), !!reachOf(a, b)], [true, true, false]);
  });

  it("lets a state be held, but not be held and added to", () => {
    const matrices = [
      filterOf(8n, 0n),
      [
        [16n, 0n],
        [0n, 16n],
      ],
    ];
    const reachWith = (added) =>
      Polytope.of(matrices, 4n, [16, 16]).reach(
        [point(0n), point(0n)],
        [
          { matrix: 0, inputs },
          { matrix: 1, inputs: added },
        ],
      );
    assert.deepEqual(reachWith([])[0], { low: -2000n, high: 2000n });
    assert.equal(reachWith(inputs), undefined);
  });
});
