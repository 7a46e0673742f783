import assert from "node:assert/strict";
import { DatapathBuilder } from "../../../server/src/datapath/builder";
import type { Node, Register } from "../../../server/src/datapath/datapath";
import type { Design } from "../../../server/src/datapath/design";
import { checkAssumptions, Control } from "../../../server/src/proof/design/control/control";
import { Job } from "../../../server/src/runtime/job";

/** A design without ports, which is all that its control needs. */
class Sketch extends DatapathBuilder {
  private readonly assumed: Design["assumptions"] = [];

  get design(): Design {
    const lists = { inputs: [], outputs: [], words: [], pins: [], exactWhen: [] };
    const { datapath, assumed } = this;
    return { name: "m", datapath, ...lists, assumptions: assumed, signals: new Map() };
  }

  get control(): Control {
    return new Control(this.design, new Job());
  }

  assume(text: string, node: Node): void {
    this.assumed.push({ text, node });
  }

  like(node: Node, value: number): Node {
    return this.constant(BigInt(value), this.widthOf(node));
  }

  is(node: Node, value: number): Node {
    return this.add("eq", 1, [node, this.like(node, value)]);
  }

  below(node: Node, value: number): Node {
    return this.add("less", 1, [node, this.like(node, value)]);
  }

  state(width: number, start: bigint | undefined, next: (own: Node) => Node): Register {
    const register = this.register(`r${this.datapath.registers.length}`, width, start);
    register.next = next(register.node);
    return register;
  }

  /** Through registers that start at 0, and stall without `enable`. */
  delayed(node: Node, cycles: number, enable = this.constant(1n, 1)): Node {
    for (let stage = 0; stage < cycles; stage++)
      node = this.state(this.widthOf(node), 0n, (own) => this.mux(enable, node, own)).node;
    return node;
  }

  product(name = "a"): Node {
    return this.binary("mul", this.input(name, 32), this.input(`${name}_factor`, 32));
  }

  accumulator(loads: Node, adds: Node): Register {
    const term = this.product();
    return this.state(32, 0n, (own) =>
      this.mux(loads, term, this.mux(adds, this.binary("add", own, term), own)),
    );
  }

  /** Of the cycles with `enable` since the last with `clear`. */
  counter(
    width: number,
    start: bigint | undefined,
    clear: (own: Node) => Node,
    enable: Node,
  ): Node {
    return this.state(width, start, (own) => {
      const counted = this.mux(enable, this.binary("add", own, this.like(own, 1)), own);
      return this.mux(clear(own), this.like(own, 0), counted);
    }).node;
  }
}

describe("the most adds of an accumulator", () => {
  for (const [width, last] of [
    [3, 5],
    [16, 49_999],
  ])
    it(`follow from a counter of ${width} bits, through stalls and a pipeline`, () => {
      const m = new Sketch();
      const valid = m.input("valid", 1);
      const ends = (count: Node): Node => m.binary("and", valid, m.is(count, last));
      const count = m.counter(width, 0n, ends, valid);
      const sum = m.accumulator(m.delayed(ends(count), 3), m.delayed(valid, 3));
      assert.equal(m.control.mostAdds(sum), last);
    });

  it("follow from a busy flag, although the counter runs on", () => {
    const m = new Sketch();
    const go = m.input("go", 1);
    const count = m.counter(12, 0n, () => go, m.constant(1n, 1));
    const busy = m.state(1, 0n, (own) =>
      m.binary("or", go, m.binary("and", own, m.below(count, 2999))),
    );
    const sum = m.accumulator(go, busy.node);
    assert.equal(m.control.mostAdds(sum), 3000);
  });

  it("are fewer after a load, if the counter starts from an unknown value", () => {
    const m = new Sketch();
    const always = m.constant(1n, 1);
    const count = m.counter(4, undefined, (own) => m.is(own, 5), always);
    const sum = m.accumulator(m.is(count, 5), always);
    assert.equal(m.control.mostAdds(sum), 15);
    assert.equal(m.control.mostAdds(sum, { afterLoad: true }), 5);
  });

  it("have no limit if an input ends the sum, until an assumption gives one", () => {
    const m = new Sketch();
    const [clear, valid] = [m.input("clear", 1), m.input("valid", 1)];
    const sum = m.accumulator(clear, valid);
    const count = m.counter(8, 0n, () => clear, valid);
    assert.equal(m.control.mostAdds(sum), undefined);
    m.assume("count < 20", m.below(count, 20));
    // The twentieth add is in a cycle that keeps the assumption.
    assert.equal(m.control.mostAdds(sum), 20);
  });

  it("count a hold that the sum itself decides", () => {
    const m = new Sketch();
    const term = m.input("term", 8);
    const most = m.state(8, 0n, (own) => m.mux(m.add("less", 1, [own, term]), term, own));
    const kept = m.state(8, 0n, (own) =>
      m.mux(m.input("load", 1), term, m.resize(m.slice(own, 0, 6), 8, true)),
    );
    assert.equal(m.control.mostAdds(most), undefined);
    assert.equal(m.control.mostAdds(kept), 0);
  });
});

describe("the ranges under assumptions", () => {
  it("narrow a difference, a word by its slice, and a forced bit", () => {
    const m = new Sketch();
    const [a, b, c, mode] = [m.input("a", 16), m.input("b", 16), m.input("c", 8), m.input("m", 1)];
    const difference = m.binary("sub", m.resize(a, 17, false), m.resize(b, 17, false));
    m.assume("a >= b", m.not(m.add("less", 1, [a, b])));
    m.assume("c[7:4] == 9 && mode", m.binary("and", m.is(m.slice(c, 4, 4), 9), mode));
    const ranges = m.control.ranges();
    assert.deepEqual(ranges.get(difference)?.signed, { low: 0n, high: 65_535n });
    assert.deepEqual(ranges.get(c), {
      signed: { low: -112n, high: -97n },
      unsigned: { low: 144n, high: 159n },
    });
    assert.deepEqual(ranges.get(mode)?.unsigned, { low: 1n, high: 1n });
    assert.equal(ranges.get(a), undefined);
  });
});

describe("a condition", () => {
  it("implies selects in the cycles that it came from", () => {
    const m = new Sketch();
    const [mode, other] = [m.input("mode", 2), m.input("other", 1)];
    const [isSum, isProduct] = [m.is(mode, 0), m.is(mode, 1)];
    const twin = m.delayed(isSum, 1);
    const implied = m.control.selects(m.delayed(isProduct, 2), [isSum, isProduct, twin, other], 4);
    assert.deepEqual(
      implied.map((frame) => Object.fromEntries(frame)),
      [{}, { [twin]: false }, { [isSum]: false, [isProduct]: true }, {}],
    );
  });

  it("hides a product that a multiplexer passes over, however long the pipeline stalls", () => {
    const m = new Sketch();
    const [mode, enable] = [m.input("mode", 3), m.input("enable", 1)];
    const [whole, fraction] = [m.product("whole"), m.product("fraction")];
    const isFraction = m.delayed(m.is(mode, 5), 2, enable);
    const chosen = m.mux(isFraction, m.delayed(fraction, 2, enable), m.delayed(whole, 2, enable));
    const word = m.delayed(chosen, 6, enable);
    const [inTime, early] = [8, 7].map((cycles) => m.is(m.delayed(mode, cycles, enable), 1));
    const { control } = m;
    assert.equal(control.reaches(fraction, word, inTime), false);
    assert.equal(control.reaches(whole, word, inTime), true);
    assert.equal(control.reaches(fraction, word, early), true);
  });

  it("does not hide what steers a multiplexer, or lies in a memory", () => {
    const m = new Sketch();
    const [mode, steering, stored] = [m.input("mode", 1), m.product("s"), m.product("t")];
    const address = m.input("address", 1);
    const writes = [{ enable: m.not(mode), address, data: stored }];
    const start = [0n, 0n];
    m.datapath.memories.push({ name: "kept", width: 32, size: 2, start, writes, signed: false });
    const word = m.mux(m.below(steering, 9), m.add("read", 32, [address]), m.like(stored, 0));
    assert.equal(m.control.reaches(steering, word, mode), true);
    assert.equal(m.control.reaches(stored, word, mode), true);
  });
});

describe("assumptions", () => {
  const check = (m: Sketch) => (): void => checkAssumptions(m.design, new Job());

  it("are refused by name if they contradict each other", () => {
    const m = new Sketch();
    const a = m.input("a", 8);
    m.assume("a < 9", m.below(a, 9));
    m.assume("a != 3", m.not(m.is(a, 3)));
    check(m)();
    m.assume("a == 20", m.is(a, 20));
    assert.throws(check(m), /No input meets the assumptions 'a < 9' and 'a == 20' together, so/);
  });

  it("are refused if they only hold while the past is unknown", () => {
    const m = new Sketch();
    const a = m.input("a", 8);
    const past = m.state(8, undefined, () => a).node;
    m.assume("$past(a) == 3", m.is(past, 3));
    check(m)();
    m.assume("a > $past(a)", m.add("less", 1, [past, a]));
    assert.throws(check(m), /together for more than 1 cycle,/);
  });

  it("are refused if a register starts against them", () => {
    const m = new Sketch();
    m.assume("ready", m.delayed(m.input("a", 1), 1));
    assert.throws(check(m), /the assumption 'ready' in the first cycle, .* Correct or remove it/);
  });
});
