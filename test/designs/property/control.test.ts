// Each fact about a generated design's control becomes a monitor, which the oracle must never see set.
import assert from "node:assert/strict";
import { accumulatorOf } from "../../../server/src/datapath/accumulator";
import { DatapathBuilder } from "../../../server/src/datapath/builder";
import type { Node } from "../../../server/src/datapath/datapath";
import type { Design } from "../../../server/src/datapath/design";
import { Control } from "../../../server/src/proof/design/control/control";
import { Job } from "../../../server/src/runtime/job";
import { Random } from "../../differential/random";
import { WiringBuilder } from "../generator/builders";
import { elaborate } from "../generator/elaborate";
import { generate } from "../generator/generate";
import { versionOf } from "../generator/module";
import { Oracle } from "./oracle";

const RUNS = Number(process.env.INEXACT_RUNS ?? 20);
const MOST_STEPS = 100_000;

/** Whether some run sets the node. Undefined if there are too many states to tell. */
function canBeSet(design: Design, node: Node): boolean | undefined {
  const builder = new DatapathBuilder();
  const never = { name: "monitor", node: builder.constant(0n, 1), kind: "condition" as const };
  const watched = { ...design, words: [], exactWhen: [], pins: [{ ...never, node }] };
  const seen = new Oracle(watched, {
    ...watched,
    datapath: builder.datapath,
    pins: [never],
  }).search(MOST_STEPS);
  return seen && seen.breach !== undefined;
}

/** `check` gives how many facts it could put to the test, and some designs must have one. */
function itHolds(
  title: string,
  feature: string,
  check: (design: Design, control: Control, builder: DatapathBuilder) => number,
): void {
  it(title, () => {
    let facts = 0;
    for (let [seed, runs] = [1, 0]; runs < RUNS; seed++) {
      const { module, features } = generate(Random.of(seed));
      if (!features.includes(feature)) continue;
      runs++;
      const design = elaborate(versionOf(module, "exact"), new WiringBuilder());
      const control = new Control(structuredClone(design), new Job());
      try {
        facts += check(design, control, new DatapathBuilder(design.datapath));
      } catch (error) {
        assert.fail(`Seed ${seed}: ${String(error)}`);
      }
    }
    assert.ok(facts >= RUNS / 4, `Only ${facts} facts were checked.`);
  });
}

function refuteAny(design: Design, builder: DatapathBuilder, monitors: Node[]): number {
  if (monitors.length === 0) return 0;
  const any = monitors.reduce((a, b) => builder.binary("or", a, b));
  const isSet = canBeSet(design, any);
  assert.notEqual(isSet, true);
  return Number(isSet === false);
}

describe("facts about the control of generated designs", () => {
  itHolds("have ranges that no run leaves", "assume", (design, control, builder) => {
    const monitors = [...control.ranges()].flatMap(([node, ranges]) =>
      [true, false].flatMap((signed) => {
        const { low, high } = signed ? ranges.signed : ranges.unsigned;
        const [least, most] = [low, high].map((end) =>
          builder.constant(end, builder.widthOf(node)),
        );
        return [
          [node, least],
          [most, node],
        ].map((pair) => builder.add("less", 1, pair, { signed }));
      }),
    );
    return refuteAny(design, builder, monitors);
  });

  itHolds("count no fewer adds than a run makes", "accumulator", (design, control, builder) => {
    const monitors = [...design.datapath.registers].flatMap((register) =>
      [false, true].flatMap((afterLoad) => {
        const most = control.mostAdds(register, { afterLoad });
        if (most === undefined) return [];
        const { adds, loads } = accumulatorOf(builder, register);
        const [count, counts] = [
          builder.register("count", 12, 0n),
          builder.register("counts", 1, BigInt(!afterLoad)),
        ];
        const step = builder.resize(builder.binary("and", adds, counts.node), 12, false);
        count.next = builder.mux(
          loads,
          builder.constant(0n, 12),
          builder.binary("add", count.node, step),
        );
        counts.next = builder.binary("or", counts.node, loads);
        return [builder.add("less", 1, [builder.constant(BigInt(most), 12), count.node])];
      }),
    );
    return refuteAny(design, builder, monitors);
  });

  itHolds("imply only the selects that every run had", "when", (design, control, builder) => {
    const { cells } = design.datapath;
    const candidates = cells.flatMap(({ op, operands }) => (op === "mux" ? [operands[0]] : []));
    const condition = design.words.find(({ when }) => when)?.when?.node as Node;
    const monitors = control.selects(condition, candidates, 3).flatMap((implied, frame) =>
      [...implied].map(([select, value]) => {
        let wrong = value ? builder.not(select) : select;
        for (let cycle = 0; cycle < frame; cycle++)
          wrong = Object.assign(builder.register("past", 1, 0n), { next: wrong }).node;
        return builder.binary("and", condition, wrong);
      }),
    );
    return refuteAny(design, builder, monitors);
  });

  itHolds("hide only nodes whose value never shows", "exact-when", (design, control) => {
    const [word, when] = [design.words[0], design.exactWhen[0]];
    const twin = structuredClone(design);
    const hidden = [...design.datapath.cells.entries()].filter(
      ([node, { op }]) => op === "site" && !control.reaches(node, word.node, when.node),
    );
    for (const [node, cell] of hidden) twin.datapath.cells[node] = { ...cell, op: "not" };
    const words = [{ ...word, when, headroom: undefined }];
    const seen = new Oracle({ ...design, words, pins: [] }, twin).search(MOST_STEPS);
    assert.equal(seen?.total ?? 0, 0);
    return Number(seen !== undefined && hidden.length > 0);
  });
});
