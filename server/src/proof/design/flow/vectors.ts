// Pairs of words that are turned together, as in a CORDIC, and what each pair is made from. Any pair
// gives a sound bound, so what is chosen here only decides whether that bound is of use.
import type { Cell, Datapath, Node } from "../../../datapath/datapath";
import { isAdder } from "../../../datapath/sum-loops";

export type Pair = [Node, Node];

/** How a pair is computed for one setting of some selects. The cases of a vector cover all settings. */
export interface Case {
  /** No bit here is the inverse of another. */
  selects: Map<Node, boolean>;
  /** In order. All else that they read is a leaf. */
  inner: Node[];
  /** The leaves that are words, if those are two. In order. */
  source?: Pair;
  /** Whether both words are computed from both of those. */
  mixes: boolean;
}

export interface Vector {
  /** In order. */
  nodes: Pair;
  /** The next values if both are registers, and else the nodes themselves. */
  roots: Pair;
  cases: Case[];
}

const MOST_CASES = 48;
const MOST_INNER = 64;

/** The bit that a select is or inverts, and whether it inverts it. */
export function bitOf(cells: Cell[], select: Node): [Node, boolean] {
  let [bit, inverts] = [select, false];
  while (cells[bit].op === "not") [bit, inverts] = [cells[bit].operands[0], !inverts];
  return [bit, inverts];
}

/** The vectors that the marked nodes are part of, by node. There are none unless some case mixes. */
export function vectorsOf(
  datapath: Datapath,
  isWanted: (node: Node) => boolean,
): Map<Node, Vector[]> {
  const { cells, registers } = datapath;
  const bases = basesOf(cells);
  const [seen, pairs] = [new Set<string>(), new Map<string, Pair>()];
  // A turn adds a part of each word to the other, so two adders read the same two words.
  cells.forEach((cell, node) => {
    if (!isAdder(cell) || !isWanted(node)) return;
    const pair = pairOf(cell.operands.flatMap((operand) => bases[operand] ?? []));
    if (pair && seen.has(pair.join())) pairs.set(pair.join(), pair);
    else if (pair) seen.add(pair.join());
  });
  const vectors: Vector[] = [];
  for (const nodes of pairs.values()) {
    const areStored = nodes.every((node) => cells[node].op === "register");
    const roots = nodes.map((node) => (areStored ? registers[cells[node].index].next : node));
    const cases = casesOf(cells, bases, roots as Pair);
    if (!cases || (!areStored && cases[0].inner.length === 0)) continue;
    vectors.push({ nodes, roots: roots as Pair, cases });
    for (const { source } of cases) if (source) pairs.set(source.join(), source);
  }
  const byNode = new Map<Node, Vector[]>();
  if (!vectors.some(({ cases }) => cases.some(({ mixes }) => mixes))) return byNode;
  for (const vector of vectors)
    for (const node of vector.nodes.filter(isWanted))
      byNode.set(node, [...(byNode.get(node) ?? []), vector]);
  return byNode;
}

function pairOf(nodes: Node[]): Pair | undefined {
  const distinct = [...new Set(nodes)].sort((a, b) => a - b);
  return distinct.length === 2 ? (distinct as Pair) : undefined;
}

/** The bit that decides a choice, or that a mask repeats. */
function selectOf(cells: Cell[], { op, operands }: Cell): Node | undefined {
  if (op === "mux") return operands[0];
  if (!/^(and|or|xor)$/.test(op)) return undefined;
  const isMask = ({ op: own, signed, operands: [bit] }: Cell): boolean =>
    own === "extend" && signed && cells[bit].width === 1;
  return operands.map((operand) => cells[operand]).find(isMask)?.operands[0];
}

/** Whether it is a sum of multiples of its operands, but for rounding, once its select is known. */
function isLinear(cells: Cell[], cell: Cell): boolean {
  const { op, width, operands } = cell;
  if (op === "constant") return true;
  if (width === 1) return false;
  if (op === "mul") return operands.some((operand) => cells[operand].op === "constant");
  return /^(add|sub|not|slice|extend|concat|site)$/.test(op) || selectOf(cells, cell) !== undefined;
}

/** For each node, the one word that it is a linear function of, or itself. Undefined if it reads none. */
function basesOf(cells: Cell[]): (Node | undefined)[] {
  const bases: (Node | undefined)[] = [];
  cells.forEach((cell, node) => {
    const read = new Set(cell.operands.flatMap((operand) => bases[operand] ?? []));
    bases.push(
      cell.width === 1 ? undefined : isLinear(cells, cell) && read.size < 2 ? [...read][0] : node,
    );
  });
  return bases;
}

/** Goes back from two roots through linear nodes, until both are made of the same two words. */
function casesOf(cells: Cell[], bases: (Node | undefined)[], roots: Pair): Case[] | undefined {
  const cases: Case[] = [];
  const open = [
    { selects: new Map<Node, boolean>(), inner: [] as Node[], rows: roots.map((root) => [root]) },
  ];
  for (let path; (path = open.pop());) {
    if (cases.length + open.length >= MOST_CASES) return undefined;
    const { selects, inner, rows } = path;
    const words = rows.map((row) => row.filter((node) => bases[node] !== undefined));
    const source = pairOf(words.flat());
    const linear = rows.flat().filter((node) => isLinear(cells, cells[node]));
    const mixes = !!source && words.every((row) => row.length === 2);
    const node = linear.find((one) => bases[one] !== one) ?? (mixes ? -1 : Math.max(-1, ...linear));
    if (node < 0 || inner.length === MOST_INNER) {
      cases.push({ selects, inner: [...new Set(inner)].sort((a, b) => a - b), source, mixes });
      continue;
    }
    const { op, operands } = cells[node];
    const select = selectOf(cells, cells[node]);
    const [bit, inverts] = select === undefined ? [] : bitOf(cells, select);
    if (bit !== undefined && !selects.has(bit)) {
      for (const value of [false, true])
        open.push({ ...path, selects: new Map(selects).set(bit, value) });
      continue;
    }
    const read = op === "mux" ? [operands[selects.get(bit as Node) === inverts ? 2 : 1]] : operands;
    open.push({
      selects,
      inner: [...inner, node],
      rows: rows.map((row) => [...new Set(row.flatMap((one) => (one === node ? read : one)))]),
    });
  }
  return cases;
}
