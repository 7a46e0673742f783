import assert from "node:assert/strict";
import fc from "fast-check";
import { fraction } from "../../common/fraction";
import { write } from "../../server/src/formats/formats";
import { inputNames } from "../../server/src/netlist/netlist";
import { wholeRegion } from "../../server/src/netlist/region";
import { Job } from "../../server/src/runtime/job";
import { METHODS } from "../../server/src/search/methods";
import { search } from "../../server/src/search/search";
import { adderBlif, asBlif, netlistOf, randomCircuits, truthOf } from "../support/circuits";
import { errorsOf } from "../support/pairs";

const wce = (bound) => [{ metric: "wce", most: fraction(bound, 1n) }];
const worstOf = (exact, other) =>
  errorsOf(exact, other).reduce((most, { distance }) => (distance > most ? distance : most), 0n);

describe("the search", () => {
  it("gives netlists that keep the budget and the ports, and that can be written", async () => {
    let found = 0;
    await fc.assert(
      fc.asyncProperty(
        randomCircuits(),
        fc.bigInt(0n, 6n),
        fc.constantFrom(...Object.keys(METHODS)),
        fc.option(fc.nat()),
        async (circuit, bound, method, frozen) => {
          const exact = netlistOf(asBlif(circuit));
          const region = wholeRegion(exact);
          // Some runs freeze the last gates, outputs among them.
          if (frozen !== null) region.mutable.fill(0, exact.size - 1 - (frozen % 6));
          const { candidates } = await search(
            exact,
            { limits: wce(bound), region, method, effort: 0.002, jobs: 1 },
            new Job(),
          );
          for (const { netlist } of candidates) {
            found++;
            assert.ok(worstOf(exact, netlist) <= bound);
            assert.deepEqual(
              [netlist.ports, inputNames(netlist)],
              [exact.ports, inputNames(exact)],
            );
            assert.deepEqual(
              truthOf(netlistOf(write(netlist, "blif").toString())),
              truthOf(netlist),
            );
          }
        },
      ),
      { numRuns: 60 },
    );
    assert.ok(found >= 20, `${found} candidates`);
  });

  it("keeps the names of the nets that survive", async () => {
    const exact = netlistOf(adderBlif(4));
    const [{ netlist }] = (
      await search(exact, { limits: wce(1n), method: "prune", effort: 1 }, new Job())
    ).candidates;
    assert.deepEqual(
      Array.from(netlist.outputs, (node) => netlist.names[node]),
      exact.outputNames,
    );
    assert.ok(netlist.names.includes("c3"), netlist.names.join());
  });

  it("measures against a reference, and starts from a seed that keeps the budget", async () => {
    const [exact, rough] = [adderBlif(4), adderBlif(4, [1])].map((text) => netlistOf(text));
    const request = { limits: wce(4n), reference: exact, jobs: 1 };
    const [first] = (await search(rough, { ...request, effort: 0.02 }, new Job())).candidates;
    assert.ok(worstOf(exact, first.netlist) <= 4n);
    const [again] = (
      await search(rough, { ...request, effort: 1e-6, seeds: [first.netlist] }, new Job())
    ).candidates;
    assert.ok(again.area <= first.area);
  });

  it("gives the same netlists when several run at once on shared threads", async () => {
    const adders = [3, 4, 5].map((width) => netlistOf(adderBlif(width)));
    const best = async (netlist, jobs) =>
      (await search(netlist, { limits: wce(2n), effort: 0.02, jobs }, new Job())).candidates[0]
        .netlist;
    const together = await Promise.all(adders.map((adder) => best(adder, 2)));
    for (const [index, adder] of adders.entries())
      assert.deepEqual(together[index], await best(adder, 1));
  });
});
