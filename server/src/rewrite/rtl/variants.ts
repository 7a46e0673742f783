// Which operators each instance needs. Instances of a module that need the same are one variant of it.
import type { Operator, Replacement } from "../../allocate/operator";
import { type Cell, coneOfNodes, type Datapath, type Node } from "../../datapath/datapath";
import { compute } from "../../datapath/evaluate";
import type { Site } from "../../datapath/expression";
import type { Call, DesignText, Written } from "../../load/datapath/text/design-text";

/** An operator, and the values of the leaves for which it is used. Undefined allows any. */
export interface Case {
  operator: Operator;
  values: (bigint | undefined)[];
  /** Those in which the leaves have these values. */
  passes: Set<number>;
  sites: Site[];
}

/** What replaces one expression in one variant. */
export interface Choice {
  site: Site;
  root: Written;
  leaves: Written[];
  cases: Case[];
  /** Set if the number of the pass chooses among the cases, since a front end cannot by the values. */
  pass?: Call["pass"];
  /** Equal for choices that can be written as one call. */
  signature: string;
}

export interface Variants {
  /** By route. 0 is the exact module. */
  numbers: number[];
  choices: Choice[][];
}

export function variantsOf(
  text: DesignText,
  datapath: Datapath,
  replacements: Replacement[],
): Variants {
  const { routes } = text;
  const choices = routes.map((): Choice[] => []);
  for (const choice of choicesOf(text, datapath, replacements))
    choices[choice.root.route].push(choice);
  // Children first, since a parent's variant includes theirs.
  const needs = choices.map((own) => own.map(({ signature }) => signature));
  const kinds = routes.map(() => 0);
  const known = new Map<string, number>();
  for (let route = routes.length - 1; route >= 0; route--) {
    if (needs[route].length === 0) continue;
    const { parent, statements } = routes[route];
    kinds[route] = numberIn(known, needs[route].sort().join("\n"));
    if (parent !== undefined)
      needs[parent].push(`${statements[0].file} ${statements[0].at} ${kinds[route]}`);
  }
  const ofUnits = text.units.map(() => new Map<number, number>());
  const numbers = kinds.map((kind, route) => kind && numberIn(ofUnits[routes[route].unit], kind));
  return { numbers, choices };
}

/** Numbers keys from 1, as they are met. */
export function numberIn<Key>(numbers: Map<Key, number>, key: Key): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size + 1);
  return numbers.get(key) as number;
}

function choicesOf(text: DesignText, datapath: Datapath, replacements: Replacement[]): Choice[] {
  const found = new Map<string, { choice: Choice; cases: Map<string, Case> }>();
  const operators = new Map<Operator, number>();
  for (const { site, operator } of replacements) {
    const [root, ...leaves] = [site.root, ...site.leaves].map(({ key, text: shown }) => {
      const written = text.written.get(key);
      if (!written || site.root.fixed) throw new Error(`'${shown}' cannot be replaced.`);
      return written;
    });
    let entry = found.get(site.root.key);
    if (!entry) {
      entry = { choice: { site, root, leaves, cases: [], signature: "" }, cases: new Map() };
      found.set(site.root.key, entry);
    }
    // One text has one list of arguments. The last check judges what that makes of this evaluation.
    if (leaves.some((leaf, at) => leaf !== entry.choice.leaves[at])) continue;
    const values = operator.operands.map(({ constant, width, signed }, at) => {
      if (constant === undefined || leaves[at].argument.kind === "literal") return undefined;
      const value =
        constantOf(datapath, site.leaves[at].node) ??
        (signed ? BigInt.asIntN(width, constant) : constant);
      return BigInt.asUintN(leaves[at].argument.width, value);
    });
    const key = `${values} ${site.isByPass ? numberIn(operators, operator) : ""}`;
    const known = entry.cases.get(key) ?? { operator, values, passes: new Set(), sites: [] };
    entry.cases.set(key, known);
    known.sites.push(site);
    known.passes.add(site.root.pass ?? 0);
  }
  return [...found.values()].map(({ choice, cases }) => {
    const isSignal = (value: bigint | undefined, at: number): boolean =>
      value !== undefined && choice.leaves[at].argument.kind === "signal";
    const { isByPass } = choice.site;
    const needsPass =
      isByPass ||
      (cases.size > 1 && [...cases.values()].some(({ values }) => values.some(isSignal)));
    const pass = needsPass ? choice.root.call?.pass : undefined;
    const all = isByPass
      ? [...cases.values()]
      : distinguishable(datapath, [...cases.values()], pass !== undefined);
    const used = all.map(({ values, operator, passes }) =>
      [values, numberIn(operators, operator), pass ? [...passes] : []].join(" "),
    );
    const parts = [choice.root, ...choice.leaves].map(({ span, argument }) => [span, argument]);
    const signature = JSON.stringify([parts, choice.root.call?.result, pass, used.sort()]);
    return { ...choice, cases: all, pass, signature };
  });
}

/**
 * Leaves out each case that only narrows another. Its test would be of a signal that is not constant
 * in the other's evaluations, which would then have both operators and a multiplexer.
 */
function distinguishable(datapath: Datapath, cases: Case[], hasPasses: boolean): Case[] {
  const isFree = (value: bigint | undefined): boolean => value === undefined;
  const freeIn = ({ values }: Case): number => values.filter(isFree).length;
  const kept: Case[] = [];
  for (const one of cases.toSorted((a, b) => freeIn(b) - freeIn(a))) {
    const wider = kept.find(
      ({ values, passes, sites }) =>
        values.every((value, at) => isFree(value) || value === one.values[at]) &&
        (!hasPasses || [...one.passes].some((pass) => passes.has(pass))) &&
        sites.some(({ leaves }) =>
          leaves.some(
            ({ node }, at) =>
              isFree(values[at]) && !isFree(one.values[at]) && isFree(constantOf(datapath, node)),
          ),
        ),
    );
    if (wider) for (const pass of one.passes) wider.passes.add(pass);
    else kept.push(one);
  }
  return kept;
}

/** With all its bits, of which an operator may have taken only those that are read. */
function constantOf(datapath: Datapath, node: Node): bigint | undefined {
  const { cells } = datapath;
  const isFree = ({ op }: Cell): boolean => op === "input" || op === "register" || op === "read";
  const values = new Map<Node, bigint>();
  for (const one of coneOfNodes(datapath, [node])) {
    if (isFree(cells[one])) return undefined;
    values.set(
      one,
      compute(cells, cells[one], (operand) => values.get(operand) ?? 0n),
    );
  }
  return values.get(node);
}
