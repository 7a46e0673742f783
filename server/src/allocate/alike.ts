// Which evaluations of one expression share an operator.
import type { Design } from "../datapath/design";
import type { Site } from "../datapath/expression";
import { holds, point, windowOf } from "../datapath/interval";
import { TRUE } from "../netlist/xag";
import type { Operand } from "./operator";
import { curveOf } from "./operators/curve";
import type { Curve } from "./operators/points";

/** Sites, and a curve whose operators are right for all of them. */
export interface Alike {
  sites: Site[];
  curve: Curve;
}

/**
 * The passes of a loop get their own operators where no one is right for all. So do those of a plain
 * sum that grows: its range is all that keeps it from wrapping, and the widest has too large a one.
 */
export function alikeOf(design: Design, sites: Site[], multiplies: boolean): Alike[] {
  const offers: Offer[] = [];
  for (const site of sites) {
    const curve = curveOf(design, site);
    if (!curve) return [];
    offers.push({ site, curve });
  }
  const parts = byConstants(offers);
  const shared = parts.flatMap(covering);
  const isEven = (part: Offer[]): boolean => part.every(({ curve }) => curve === part[0].curve);
  const isEnough = shared.length === parts.length && (multiplies || parts.every(isEven));
  if (isEnough) return shared;
  if (sites.some(({ root }) => root.pass === undefined))
    return parts.flatMap((part) => covering(part).at(0) ?? widened(design, part));
  const ofPasses = partsOf(offers, ({ site }) => site.root.pass)
    .flatMap(byConstants)
    .flatMap(covering);
  return partsOf(ofPasses, ({ curve }) => curve).map((part) => ({
    sites: part.flatMap((one) => one.sites.map((site) => ({ ...site, isByPass: true }))),
    curve: part[0].curve,
  }));
}

function partsOf<One>(all: One[], keyOf: (one: One) => unknown): One[][] {
  const parts = new Map<unknown, One[]>();
  for (const one of all) if (!parts.get(keyOf(one))?.push(one)) parts.set(keyOf(one), [one]);
  return [...parts.values()];
}

/** By the operands that are constant in all of them, since a guard on those costs nothing. */
function byConstants(offers: Offer[]): Offer[][] {
  const tied = offers[0].site.leaves
    .map((_, at) => at)
    .filter((at) => offers.every(({ curve }) => curve.operands[at].constant !== undefined));
  return partsOf(offers, ({ curve }) => tied.map((at) => constantOf(curve.operands[at])).join());
}

/** The sites with the curve of one that covers the others, or nothing. */
function covering(part: Offer[]): Alike[] {
  const widest = part.reduce((best, next) => (covers(best, next) ? best : next));
  if (!part.every((other) => covers(widest, other))) return [];
  return [{ sites: part.map(({ site }) => site), curve: widest.curve }];
}

/** The sites with a curve for operands that hold those of all, as for 4 × 10 bits and 10 × 4. */
function widened(design: Design, part: Offer[]): Alike[] {
  const { site, curve } = part.reduce((a, b) => (b.curve.width > a.curve.width ? b : a));
  const wider = site.leaves.map(({ node }, at): Operand | undefined => {
    const all = part.map((one) => one.curve.operands[at]);
    const value = constantOf(curve.operands[at]);
    if (value !== undefined && all.every((one) => constantOf(one) === value)) return undefined;
    const signed = all.some((one) => one.signed);
    const most = all.reduce((a, one) => Math.max(a, one.width + Number(signed !== one.signed)), 0);
    return { width: Math.min(most, design.datapath.cells[node].width), signed };
  });
  const wide = curveOf(design, site, wider);
  if (!wide || !part.every((other) => covers({ site, curve: wide }, other))) return [];
  return [{ sites: part.map((one) => one.site), curve: wide }];
}

interface Offer {
  site: Site;
  curve: Curve;
}

function constantOf({ width, signed, constant }: Operand): bigint | undefined {
  return constant !== undefined && signed ? BigInt.asIntN(width, constant) : constant;
}

/** Whether an operator for one site is right for the other too. */
function covers(wide: Offer, narrow: Offer): boolean {
  if (wide.curve === narrow.curve) return true;
  const nodesOf = ({ site }: Offer): number[] => site.leaves.map(({ node }) => node);
  const [ours, theirs] = [nodesOf(wide), nodesOf(narrow)];
  return (
    wide.curve.width >= narrow.curve.width &&
    wide.curve.operands.every((operand, at) => {
      const other = narrow.curve.operands[at];
      const value = constantOf(other);
      if (operand.constant !== undefined) return constantOf(operand) === value;
      const values = value === undefined ? windowOf(other.width, other.signed) : point(value);
      const isRepeated = theirs[at] === theirs[ours.indexOf(ours[at])];
      const known = narrow.curve.local.bits[at];
      const hasConstants = wide.curve.local.bits[at].every(
        (bit, place) => bit > TRUE || bit === known[place],
      );
      return isRepeated && hasConstants && holds(windowOf(operand.width, operand.signed), values);
    })
  );
}
