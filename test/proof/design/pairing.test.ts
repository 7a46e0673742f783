import assert from "node:assert/strict";
import fc from "fast-check";
import { DatapathBuilder } from "../../../server/src/datapath/builder";
import type { Node } from "../../../server/src/datapath/datapath";
import type { Design, Port } from "../../../server/src/datapath/design";
import { Random } from "../../../server/src/engines/random";
import type { Paired } from "../../../server/src/proof/design/lemma";
import { pairDesigns } from "../../../server/src/proof/design/pairing/pair";
import { Job } from "../../../server/src/runtime/job";
import { allows, build, changed, type Formula, formulaOf, valuesOf } from "./formulas";

const job = new Job().counted();

/** Inputs a and b and a register r. `logic` gives the word y and the register's next value. */
function designOf(
  width: number,
  logic: (builder: DatapathBuilder, leaves: Node[]) => [word: Node, next: Node],
): Design {
  const builder = new DatapathBuilder();
  const portOf = (name: string, node: Node): Port => ({
    name,
    node,
    signed: false,
    msb: builder.widthOf(node) - 1,
    lsb: 0,
  });
  const inputs = ["a", "b"].map((name) => portOf(name, builder.input(name, width)));
  const register = builder.register("r", width, 0n);
  const [node, next] = logic(builder, [...inputs.map((port) => port.node), register.node]);
  register.next = builder.resize(next, width, false);
  const bits = Array.from({ length: builder.widthOf(node) }, (_, bit): [number, number] => [
    0,
    bit,
  ]);
  return {
    name: "m",
    datapath: builder.datapath,
    inputs,
    outputs: [portOf("y", node)],
    words: [{ name: "y", bits, node, signed: false, modulo: false }],
    pins: [{ name: "r", node: register.node, kind: "crossing" }],
    assumptions: [],
    exactWhen: [],
    signals: new Map(),
  };
}

function paired(exact: Design, approximate: Design): Paired {
  const result = pairDesigns(exact, approximate, job);
  assert.ok(!("reason" in result), "reason" in result ? result.reason : "");
  return result;
}

describe("pairing two datapaths", () => {
  const WIDTH = 3;
  const MOST_CHOICES = 1000;

  /** The word and the next state, from a pattern of all three leaves. `errors` are by site. */
  function step({ datapath, words }: Design, pattern: number, errors: bigint[] = []) {
    const values = valuesOf(datapath.cells, ({ op, index, operands, width }, known) => {
      if (op === "site") return BigInt.asUintN(width, known[operands[0]] + (errors[index] ?? 0n));
      if (op !== "input" && op !== "register") return undefined;
      return BigInt.asUintN(WIDTH, BigInt(pattern >> (WIDTH * (op === "input" ? index : 2))));
    });
    return { values, result: `${values[words[0].node]} ${values[datapath.registers[0].next]}` };
  }

  /** Every list of errors that the lemmas' intervals allow, unless there are too many. */
  function choicesOf({ lemmas }: Paired): bigint[][] | undefined {
    let choices: bigint[][] = [[]];
    for (const { low, high } of lemmas.map((lemma) => lemma?.error ?? { low: 0n, high: 0n })) {
      if (choices.length * Number(high - low + 1n) > MOST_CHOICES) return undefined;
      const own = Array.from({ length: Number(high - low + 1n) }, (_, at) => low + BigInt(at));
      choices = choices.flatMap((errors) => own.map((error) => [...errors, error]));
    }
    return choices;
  }

  it("gives the exact design with no errors, and the approximate one with some that the lemmas allow", () => {
    let inexact = 0;
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const random = new Random(seed);
        const formulas = [2, 2, 1].map((depth) => formulaOf(random, depth, 0.3));
        // The first formula is a leaf of the others, so that they share logic.
        const of = (own: Formula[], chance: number): Design =>
          designOf(WIDTH, (builder, leaves) => {
            const [first, ...rest] = own.map((formula) => changed(random, formula, chance));
            const shared = build(builder, first, leaves, true);
            const [word, next] = rest.map((one) =>
              build(builder, one, [...leaves, shared, shared], true),
            );
            return [builder.resize(word, 7, seed % 2 === 0), next];
          });
        const [exact, approximate] = [of(formulas, 0.02), of(formulas, 0.15)];
        const both = paired(exact, approximate);
        const sites = both.design.datapath.cells.flatMap((cell, node) =>
          cell.op === "site" ? { ...cell, node } : [],
        );
        const choices = choicesOf(both);
        if (choices && choices.length > 1) inexact++;
        for (let count = 0; count < 12; count++) {
          const pattern = random.below(2 ** (3 * WIDTH));
          assert.equal(step(both.design, pattern).result, step(exact, pattern).result);
          const wanted = step(approximate, pattern).result;
          const explains = (errors: bigint[]): boolean => {
            const { values, result } = step(both.design, pattern, errors);
            return (
              result === wanted &&
              sites.every(({ node, index, width, operands }) => {
                const lemma = both.lemmas[index];
                return !lemma || allows(lemma, width, values[operands[0]], values[node]);
              })
            );
          };
          assert.ok(choices?.some(explains) ?? true);
        }
      }),
    );
    assert.ok(inexact >= 20);
  });

  it("follows a chain of 10,000 sums", () => {
    const chainOf = (isCut: boolean): Design =>
      designOf(8, (builder, [a, b, r]) => {
        let sum = isCut ? builder.concat([builder.constant(0n, 1), builder.slice(a, 1, 7)]) : a;
        for (let count = 0; count < 10_000; count++) sum = builder.binary("add", sum, b);
        return [sum, r];
      });
    const { lemmas } = paired(chainOf(false), chainOf(true));
    assert.deepEqual(
      lemmas.map((lemma) => lemma?.error),
      [{ low: -1n, high: 0n }],
    );
  });

  it("gives a reason when the time is up", () => {
    const [exact, approximate] = (["add", "or"] as const).map((op) =>
      designOf(8, (builder, [a, b, r]) => [builder.binary(op, a, b), r]),
    );
    const result = pairDesigns(exact, approximate, job.counted().within(0));
    assert.match("reason" in result ? result.reason : "", /time ran out/);
  });
});
