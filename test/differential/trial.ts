// All that one seed decides: a design, the parent that it sits in, and the ways that it is written.
import { anyDesign, type Design } from "./generator/design";
import { type Binding, byName } from "./generator/nets";
import type { Port } from "./generator/scope";
import { Random } from "./random";

/** Up to this many input bits, a design without registers gets every vector. */
const MOST_EXHAUSTIVE = 7;
const SAMPLES = 64;

export interface Parent {
  /** The top's ports in the order of its header, each with the width of the parent's signal. */
  pins: (Port & { width: number })[];
  isByPosition: boolean;
  /** What stands in `#(…)`, and the same with one value changed. */
  overrides: string[];
  otherOverrides?: string[];
  /** For each vector, the value of each input but the clock. A clock edge follows every vector. */
  vectors: Record<string, number>[];
  /** The level that the clock takes first. Until then it is unknown, so that is an edge too. */
  firstClock?: number;
}

export interface Trial {
  seed: number;
  design: Design;
  parent: Parent;
  isByBlif: boolean;
  approximation?: { wce: number; record: boolean };
}

export function anyTrial(random: Random, seed: number): Trial {
  const design = anyDesign(random.fork(), String(seed));
  const [approximation] = random.some(1, 0.15, (one) => ({
    wce: one.between(1, 6),
    record: one.chance(0.5),
  }));
  const parent = anyParent(random.fork(), design);
  return { seed, design, parent, isByBlif: random.chance(0.3), approximation };
}

export function trialsFrom(firstSeed: number, count: number): Trial[] {
  const seeds = Array.from({ length: count }, (_, index) => firstSeed + index);
  return seeds.map((seed) => anyTrial(Random.of(seed), seed));
}

function anyParent(random: Random, design: Design): Parent {
  const { top, dialect } = design;
  // A wire that is wider than its output shows whether the port is signed.
  const spare = random.pick([0, 2]);
  const pins = top.ports.map((port) => ({
    ...port,
    width: (port.range?.width.value ?? 1) + (port.direction === "output" ? spare : 0),
  }));
  const given = top.parameters.flatMap(({ name, setting, literal }) =>
    literal && (random.chance(0.3) || setting) ? [{ name, value: literal }] : [],
  );
  const isPositional = random.chance(0.5);
  const spell = (bindings: Binding[]): string[] =>
    isPositional && bindings.every(({ name }, index) => name === top.parameters[index].name)
      ? bindings.map(({ value }) => value)
      : byName(random, bindings);
  const [otherOverrides] = random.some(Math.min(top.parameters.length, 1), 0.15, (one) => {
    const changed = one.pick(top.parameters);
    return spell(
      top.parameters.flatMap(({ name }) =>
        name === changed.name
          ? [{ name, value: changed.other }]
          : given.filter((binding) => binding.name === name),
      ),
    );
  });
  return {
    pins,
    isByPosition: random.chance(0.5),
    overrides: spell(given),
    otherOverrides,
    vectors: vectorsFor(random.between(0, 2 ** 30), pins, design),
    firstClock: dialect.clocking && random.between(0, 1),
  };
}

/** They come from a seed of their own, so that shrinking does not try them one by one. */
function vectorsFor(seed: number, pins: Parent["pins"], design: Design): Parent["vectors"] {
  const random = Random.of(seed);
  const { clocking } = design.dialect;
  const inputs = pins.filter(({ direction, isControl }) => direction === "input" && !isControl);
  const bits = inputs.reduce((sum, { width }) => sum + width, 0);
  const isExhaustive = !clocking && bits <= MOST_EXHAUSTIVE;
  return Array.from({ length: isExhaustive ? 2 ** bits : SAMPLES }, (_, index) => {
    const vector: Record<string, number> = {};
    let rest = index;
    for (const { name, width } of inputs) {
      const most = 2 ** width - 1;
      const sample = random.chance(0.2) ? random.pick([0, most]) : random.between(0, most);
      vector[name] = isExhaustive ? rest & most : sample;
      rest >>= width;
    }
    if (!clocking) return vector;
    const isReset = index === 0 ? clocking.startsInReset : random.chance(0.12);
    return { ...vector, rst: Number(isReset !== clocking.isResetLow) };
  });
}
