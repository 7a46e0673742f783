// What the logic around a site saves when low bits of its result are 0, or of its operands unread.
import { areaOfDesign } from "../datapath/area";
import type { Design, Pin } from "../datapath/design";
import type { Site } from "../datapath/expression";
import type { Group } from "./group";
import { demandOf } from "./manner";
import { type StandIn, withStandIns } from "./splice";

/** More groups than this get one price, since each price takes a synthesis of the design. */
const MOST_APART = 4;

interface Trim {
  zeros: number;
  unread: number[];
}

/**
 * Sets each group's prices, from the design's area with its sites cut out. A register's bit only
 * goes if all that feed it are 0, so all groups are trimmed at once and share the saving.
 */
export function setPrices(design: Design, groups: Group[]): void {
  const usual = groups.map(({ curve, finding }): Trim => {
    const point = curve.within(demandOf(curve, "free", finding.usual));
    return {
      zeros: Math.max((point?.constantBits ?? 0) - 1, 0),
      unread: curve.operands.map((_, at) => point?.unreadBits[at] ?? 0),
    };
  });
  const before = areaAround(design, groups, usual);
  const pricesOf = (further: (trim: Trim) => Trim, bits: (group: Group) => number): number[] => {
    const areaWithout = (left?: number): number =>
      areaAround(
        design,
        groups,
        usual.map((trim, at) => (at === left ? trim : further(trim))),
      );
    const after = areaWithout();
    const isApart = groups.length > 1 && groups.length <= MOST_APART && after < before;
    const parts = groups.map((group, at) =>
      isApart ? Math.max(areaWithout(at) - after, 0) : bits(group),
    );
    const whole = parts.reduce((sum, part) => sum + part, 0) || 1;
    return groups.map(
      (group, at) => (Math.max(before - after, 0) * parts[at]) / whole / bits(group),
    );
  };
  const outputs = pricesOf(
    (trim) => ({ ...trim, zeros: trim.zeros + 1 }),
    ({ count }) => count,
  );
  const operands = pricesOf(
    (trim) => ({ ...trim, unread: trim.unread.map((bits) => bits + 1) }),
    ({ count, curve }) => count * (curve.operands.filter(isVariable).length || 1),
  );
  groups.forEach((group, at) => {
    const operandBits = group.curve.operands.map((one) => (isVariable(one) ? operands[at] : 0));
    group.prices = { outputBit: outputs[at], operandBits };
  });
}

const isVariable = ({ constant }: { constant?: bigint }): boolean => constant === undefined;

function areaAround(design: Design, groups: Group[], trims: Trim[]): number {
  const pins: Pin[] = [];
  const standIns = groups.flatMap(({ curve, classes }, position) => {
    const { zeros, unread } = trims[position];
    const box: StandIn = (builder, leaves) => {
      curve.operands.forEach(({ width, signed }, at) => {
        if (unread[at] >= width) return;
        const leaf = builder.resize(leaves[at], width, signed);
        pins.push({
          name: "",
          kind: "box",
          node: builder.slice(leaf, unread[at], width - unread[at]),
        });
      });
      if (zeros >= curve.width) return builder.constant(0n, curve.width);
      const high = builder.input("", curve.width - zeros, "box");
      return zeros === 0 ? high : builder.concat([builder.constant(0n, zeros), high]);
    };
    return classes.flatMap(({ sites }) => sites.map((site): [Site, StandIn] => [site, box]));
  });
  const around = withStandIns(design, standIns);
  return areaOfDesign({ ...around, pins: [...around.pins, ...pins] }).area;
}
