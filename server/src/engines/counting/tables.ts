import { coneOf, type Literal, type XagData } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import { GivesWay, type InputWeights } from "../oracle";

/** Counted time for each entry of a table. */
const ENTRY_MS = 1e-3;

/** What a table's entries hold. `times` joins independent parts, and `plus` alternatives. */
export interface Semiring<Value> {
  one: Value;
  weight(weight: bigint): Value;
  plus(a: Value, b: Value): Value;
  times(a: Value, b: Value): Value;
}

/** A value that depends on a few literals: bit i of `row` is the value of literal i. */
export interface Observation<Value> {
  literals: Literal[];
  valueAt(row: number): Value;
}

/** The consistent assignments of some nodes, with bit i of a key for node i. */
interface Table<Value> {
  nodes: number[];
  entries: Map<number, Value>;
}

const MOST_NODES = 30;
const MOST_ENTRIES = 1 << 19;

/**
 * Sums the product of the observations over all inputs. Each gate starts as a table. Tables that
 * share a node are merged, the smallest first, and the node is summed out; so each result is a
 * message up a tree whose root holds the answer. Throws `GivesWay` if a table grows too large.
 */
export function passMessages<Value>(
  graph: XagData,
  inputs: InputWeights,
  observations: Observation<Value>[],
  ring: Semiring<Value>,
  job: Job,
): Value {
  const needed = coneOf(
    graph,
    observations.flatMap(({ literals }) => literals),
  );
  const tables = observations.map(({ literals, valueAt }) => tableOver(literals, valueAt));
  for (let input = 0; input < graph.inputCount; input++) {
    tables.push(tableOver([(input + 1) * 2], (value) => ring.weight(inputs.of(input, value))));
  }
  for (let node = graph.inputCount + 1; node < graph.size; node++) {
    if (!needed[node]) continue;
    const holds = (row: number): boolean =>
      row >> 2 === ((graph.isXor[node] ? row ^ (row >> 1) : row & (row >> 1)) & 1);
    tables.push(
      tableOver([graph.left[node], graph.right[node], node * 2], (row) =>
        holds(row) ? ring.one : undefined,
      ),
    );
  }
  const open = new Set(tables);
  const tablesOf = new Map<number, Set<Table<Value>>>();
  const enter = (table: Table<Value>): void =>
    table.nodes.forEach((node) => tablesOf.set(node, (tablesOf.get(node) ?? new Set()).add(table)));
  tables.forEach(enter);
  for (const node of eliminationOrder(tables, job)) {
    const parts = [...(tablesOf.get(node) ?? [])]
      .filter((table) => open.delete(table))
      .sort((a, b) => a.entries.size - b.entries.size);
    tablesOf.delete(node);
    const message = sumOut(
      parts.reduce((a, b) => merge(a, b, ring, job)),
      node,
      ring,
    );
    for (const part of parts) part.entries = new Map();
    open.add(message);
    enter(message);
  }
  return [...open].reduce(
    (product, table) => ring.times(product, table.entries.get(0) as Value),
    ring.one,
  );
}

function tableOver<Value>(
  literals: Literal[],
  valueAt: (row: number) => Value | undefined,
): Table<Value> {
  const nodes = [...new Set(literals.map((literal) => literal >> 1))].filter((node) => node !== 0);
  const entries = new Map<number, Value>();
  for (let key = 0; key < 1 << nodes.length; key++) {
    const bitOf = (literal: Literal): number =>
      ((literal > 1 ? key >> nodes.indexOf(literal >> 1) : 0) ^ literal) & 1;
    const value = valueAt(
      literals.reduce((row, literal, index) => row | (bitOf(literal) << index), 0),
    );
    if (value !== undefined) entries.set(key, value);
  }
  return { nodes, entries };
}

/** Always the node with the fewest neighbours. It is planned first, so that a hopeless case costs little. */
function eliminationOrder(tables: Table<unknown>[], job: Job): number[] {
  const neighbours = new Map<number, Set<number>>();
  const byDegree: Set<number>[] = [];
  const connect = (nodes: Iterable<number>, gone = -1): void => {
    for (const node of nodes) {
      const own = neighbours.get(node) ?? new Set();
      byDegree[own.size]?.delete(node);
      for (const other of nodes) if (other !== node) own.add(other);
      own.delete(gone);
      neighbours.set(node, own);
      (byDegree[own.size] ??= new Set()).add(node);
    }
  };
  for (const { nodes } of tables) connect(nodes);
  const order: number[] = [];
  while (order.length < neighbours.size) {
    const degree = byDegree.findIndex((nodes) => nodes?.size > 0);
    if (degree >= MOST_NODES || job.spend(ENTRY_MS * degree ** 2)) throw new GivesWay();
    const [node] = byDegree[degree];
    byDegree[degree].delete(node);
    connect(neighbours.get(node) as Set<number>, node);
    order.push(node);
  }
  return order;
}

/** The bits of `key` at these positions, packed. */
function pick(key: number, positions: number[]): number {
  let packed = 0;
  for (let index = 0; index < positions.length; index++)
    packed |= ((key >> positions[index]) & 1) << index;
  return packed;
}

function merge<Value>(
  a: Table<Value>,
  b: Table<Value>,
  ring: Semiring<Value>,
  job: Job,
): Table<Value> {
  const [shared, added] = [true, false].map((isShared) =>
    b.nodes.filter((node) => a.nodes.includes(node) === isShared),
  );
  const [sharedInA, sharedInB] = [a, b].map(({ nodes }) =>
    shared.map((node) => nodes.indexOf(node)),
  );
  const addedInB = added.map((node) => b.nodes.indexOf(node));
  const index = new Map<number, [number, Value][]>();
  for (const [key, value] of b.entries) {
    const common = pick(key, sharedInB);
    if (!index.has(common)) index.set(common, []);
    index.get(common)?.push([pick(key, addedInB) << a.nodes.length, value]);
  }
  const entries = new Map<number, Value>();
  for (const [key, value] of a.entries) {
    for (const [rest, other] of index.get(pick(key, sharedInA)) ?? []) {
      entries.set(
        key | rest,
        value === ring.one ? other : other === ring.one ? value : ring.times(value, other),
      );
      if (entries.size > MOST_ENTRIES || (entries.size % 256 === 0 && job.spend(256 * ENTRY_MS)))
        throw new GivesWay();
    }
  }
  return { nodes: [...a.nodes, ...added], entries };
}

function sumOut<Value>(table: Table<Value>, node: number, ring: Semiring<Value>): Table<Value> {
  const position = table.nodes.indexOf(node);
  const entries = new Map<number, Value>();
  for (const [key, value] of table.entries) {
    const rest = (key & ((1 << position) - 1)) | ((key >> (position + 1)) << position);
    const other = entries.get(rest);
    entries.set(rest, other === undefined ? value : ring.plus(other, value));
  }
  return { nodes: table.nodes.toSpliced(position, 1), entries };
}
