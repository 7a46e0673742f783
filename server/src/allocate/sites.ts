// The ways to cut a design's expressions into sites.
import type { Design } from "../datapath/design";
import type { Expression, Site } from "../datapath/expression";
import { alikeOf } from "./alike";
import { curveOf } from "./operators/curve";
import type { Curve } from "./operators/points";

/** Evaluations of one expression that no edit can tell apart, so that they share an operator. */
export interface SiteClass {
  sites: Site[];
  curve: Curve;
  /** Whether it has a product or a quotient. If not, all it can do is drop low bits. */
  multiplies: boolean;
}

/** A sum of products is one site, or each product is one and their sum another. */
export type Style = "whole" | "apart";

/** How far below its root a site reaches. */
type Reach = "choice" | "nested-products" | "products" | "own";

const REACHES: Record<Style, Reach[]> = {
  whole: ["choice", "nested-products", "products", "own"],
  apart: ["choice", "own"],
};

const SUMS = new Set<string | undefined>(["+", "-", "neg"]);
const PRODUCTS = new Set<string | undefined>(["*", "**"]);
const QUOTIENTS = new Set<string | undefined>(["/", "%"]);
const COMPARISONS = new Set<string | undefined>(["<", "<=", ">", ">="]);
const SHIFTS_UP = new Set<string | undefined>(["<<", "<<<"]);

/** A function with more arguments is hard to read, and slow to prove. */
const MOST_LEAVES = 48;
/** In µm². Less than a few full adders is not worth a change to the text. */
export const LEAST_AREA = 30;

function isArithmetic({ operator }: Expression): boolean {
  return SUMS.has(operator) || QUOTIENTS.has(operator) || PRODUCTS.has(operator);
}

export class SiteFinder {
  /** The operators that something reads, by their key. */
  readonly families = new Map<string, Expression[]>();
  private readonly offers = new Map<string, SiteClass[]>();
  private readonly editable = new Set<string>();
  /** Shifts by a constant, and products with a power of two. They are only wiring. */
  private readonly scalings = new Set<string>();

  /** Without `mayChange`, it also offers what no edit could replace. */
  constructor(
    readonly design: Design,
    readonly roots: Expression[],
    private readonly mayChange?: (expression: Expression) => boolean,
  ) {
    const stack = roots.toReversed();
    for (let next; (next = stack.pop());) {
      if (next.operator === undefined) continue;
      stack.push(...next.operands.toReversed());
      if (next.used > 0) addTo(this.families, next.key, next);
    }
    for (const [key, family] of this.families) {
      if (!mayChange || family.every(mayChange)) this.editable.add(key);
      if (family.every((one) => this.isScaling(one))) this.scalings.add(key);
    }
  }

  /** Sites that do not overlap. Where all that one expression offers is refused, its parts are tried. */
  cut(style: Style, isRefused: (offer: SiteClass) => boolean): SiteClass[] {
    const chosen: SiteClass[] = [];
    const seen = new Set<string>();
    const stack = this.roots.toReversed();
    for (let next; (next = stack.pop());) {
      const family = this.families.get(next.key);
      if (!family || next.operator === undefined || seen.has(next.key)) continue;
      seen.add(next.key);
      let classes: SiteClass[] = [];
      for (const reach of this.editable.has(next.key) ? REACHES[style] : []) {
        classes = this.classesOf(family, reach).filter((one) => !isRefused(one));
        if (classes.length > 0) break;
      }
      for (const one of classes) chosen.push(one);
      const below =
        classes.length > 0
          ? classes.flatMap(({ sites }) => sites.flatMap(({ leaves }) => leaves))
          : family.flatMap(({ operands }) => operands);
      for (const one of below.toReversed()) stack.push(one);
    }
    return chosen;
  }

  /** Whether it is a product or a quotient that takes logic. */
  multiplies({ operator, key }: Expression): boolean {
    return (PRODUCTS.has(operator) && !this.scalings.has(key)) || QUOTIENTS.has(operator);
  }

  /** Whether we know cheaper circuits for these evaluations, but none that they could share. */
  isUneven(family: Expression[]): boolean {
    if (family.length < 2 || !this.leavesOf(family[0], "own")) return false;
    const sites = family.map((root) => ({ root, leaves: root.operands }));
    return (
      sites.every((site) => curveOf(this.design, site)) &&
      alikeOf(this.design, sites, true).length === 0
    );
  }

  private classesOf(family: Expression[], reach: Reach): SiteClass[] {
    const first = this.leavesOf(family[0], reach);
    if (!first) return [];
    return this.classesAt(
      family.map((root) => ({ root, leaves: this.leavesOf(root, reach) ?? root.operands })),
    );
  }

  private classesAt(sites: Site[]): SiteClass[] {
    const [{ root, leaves }] = sites;
    const name = `${root.key} ${leaves.map(({ extent }) => `${extent.start}-${extent.end}`).join()}`;
    let classes = this.offers.get(name);
    if (!classes) {
      const multiplies = operatorsOf(sites[0]).some((one) => this.multiplies(one));
      classes = alikeOf(this.design, sites, multiplies)
        .filter(({ curve }) => curve.exactArea >= LEAST_AREA)
        .map((alike) => ({ ...alike, multiplies }));
      const most = Math.min(...operatorsOf(sites[0]).map((one) => one.mostConstants ?? Infinity));
      if (this.mayChange && classes.length > most)
        classes = classes.sort((a, b) => areaOf([b]) - areaOf([a])).slice(0, most);
      this.offers.set(name, classes);
    }
    return classes;
  }

  /** Undefined if no site of this reach starts here. */
  private leavesOf(root: Expression, reach: Reach): Expression[] | undefined {
    if (reach === "choice" ? root.operator !== "?:" : !isArithmetic(root)) return undefined;
    if (this.scalings.has(root.key)) return undefined;
    const leaves: Expression[] = [];
    let hasSum = false;
    const stack = root.operands.toReversed().map((operand) => [operand, root]);
    for (let next; (next = stack.pop());) {
      const [one, parent] = next;
      if (!this.joins(one, parent, reach)) leaves.push(one);
      else for (const operand of one.operands.toReversed()) stack.push([operand, one]);
      hasSum ||= SUMS.has(one.operator);
      if (leaves.length + stack.length > MOST_LEAVES) return undefined;
    }
    return reach !== "choice" || (hasSum && leaves[0] !== root.operands[0]) ? leaves : undefined;
  }

  /** Whether an operand is a part of its parent's site. */
  private joins(one: Expression, parent: Expression, reach: Reach): boolean {
    const { operator, key } = one;
    if (operator === undefined || !this.editable.has(key)) return false;
    const isLinear = SUMS.has(operator) || this.scalings.has(key);
    if (reach === "choice") return isLinear || COMPARISONS.has(operator);
    if (QUOTIENTS.has(parent.operator) || parent.operator === "**") return false;
    if (SHIFTS_UP.has(parent.operator) && one === parent.operands[1]) return false;
    if (parent.operator === "*" && !this.scalings.has(parent.key))
      return reach === "nested-products" && (operator === "*" || this.isComplement(one));
    return isLinear || (PRODUCTS.has(operator) && reach !== "own");
  }

  /** Such as 255 - w or 256 - w, by which a blend weighs its second value. */
  private isComplement({ operator, operands }: Expression): boolean {
    const { op, value } = this.design.datapath.cells[operands[0].node];
    const isRound = (value & (value - 1n)) === 0n || (value & (value + 1n)) === 0n;
    return operator === "-" && op === "constant" && value > 1n && isRound;
  }

  private isScaling({ operator, operands }: Expression): boolean {
    const cells = operands.map(({ node }) => this.design.datapath.cells[node]);
    if (SHIFTS_UP.has(operator)) return cells[1].op === "constant";
    return (
      operator === "*" &&
      cells.some(({ op, value }) => op === "constant" && (value & (value - 1n)) === 0n)
    );
  }
}

export function addTo<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** In µm², as they are written. */
export function areaOf(classes: SiteClass[]): number {
  return classes.reduce((sum, { sites, curve }) => sum + sites.length * curve.exactArea, 0);
}

/** The root and what lies between it and the leaves. */
export function operatorsOf({ root, leaves }: Site): Expression[] {
  const [found, ends] = [[root], new Set(leaves)];
  for (const { operands } of found) found.push(...operands.filter((one) => !ends.has(one)));
  return found;
}
