// What a design costs once it is synthesised.
import { constantVector, type Vector } from "../netlist/bit-vectors";
import { FREEPDK45 } from "../netlist/cost/standard-cells";
import { coneOf, FALSE, type Literal, TRUE, type Xag } from "../netlist/xag";
import { type Datapath, type Memory, type Node, sourcesOf } from "./datapath";
import type { Design } from "./design";
import { choose } from "./lower";
import { type Possible, type StoredBit, UNSET } from "./synthesis/constant-bits";
import { isMark, MuxGraph, realOperands, synthesise } from "./synthesis/gates";
import { priceOf } from "./synthesis/price";
import { type ClockedGates, withoutNeedlessBits } from "./synthesis/stored-bits";

/** In µm², in FreePDK45. */
export const FLIP_FLOP_AREA = 7.978;

const MUX_AREA = FREEPDK45.widths.mux * FREEPDK45.siteArea;

export interface DesignArea {
  /** In µm², with the flip-flops and without the memories. */
  area: number;
  /** Of two inputs. `depth` counts those on the longest path within a cycle. */
  gates: number;
  depth: number;
  flipFlops: number;
  /** In µm²: their storage and their ports, as flip-flops and multiplexers. */
  memoryArea: number;
}

interface PricedBit extends StoredBit {
  memory?: Memory;
  position: number;
}

const rounded = (area: number): number => Math.round(area * 100) / 100;

/** Marks cost nothing, and neither do assumptions. Stored bits that are constant, repeated or unread are dropped. */
export function areaOfDesign(design: Design): DesignArea {
  const pins = design.pins.filter(({ kind }) => kind === "box" || kind === "clock");
  const shown = [...design.outputs, ...pins].map(({ node }) => node);
  const { graph, outputs, stored } = withoutNeedlessBits(gatesOf(design.datapath, shown));
  const flipFlops = stored.filter(({ memory }) => !memory);
  const inMemories = stored.filter(({ memory }) => memory);
  const roots = [
    ...outputs,
    ...flipFlops.flatMap(({ sources }) => sources),
    ...new Set(inMemories.flatMap(({ sources, ports = [] }) => [...sources, ...ports])),
  ];
  return {
    area: rounded(priceOf(graph, roots) + flipFlops.length * FLIP_FLOP_AREA),
    ...sizeOf(graph, roots),
    flipFlops: flipFlops.length,
    memoryArea: rounded(areaOfMemories(inMemories)),
  };
}

/** Of the logic of `roots` within one cycle, down to inputs, registers, reads and `isLeaf` nodes. */
export function areaOfCone(
  { cells }: Datapath,
  roots: Node[],
  isLeaf: (node: Node) => boolean = () => false,
): number {
  const isFree = (node: Node): boolean =>
    cells[node].op !== "constant" && (isOutside(cells[node].op) || isLeaf(node));
  const nodes = reached(roots, (node) => (isFree(node) ? [] : realOperands(cells[node])));
  const { graph, leaves } = graphOver(nodes.filter(isFree), (node) => cells[node].width);
  const bits = [...synthesise(graph, cells, nodes, roots, leaves).values()].flat();
  const driven = new Set(bits.filter((bit) => bit >> 1 > graph.inputCount));
  return rounded(priceOf(graph, [...driven]));
}

const isOutside = (op: string): boolean => op === "input" || op === "register" || op === "read";

function reached(roots: Node[], next: (node: Node) => Node[]): Node[] {
  const found = new Set(roots);
  for (const node of found) for (const source of next(node)) found.add(source);
  return [...Int32Array.from(found).sort()];
}

function graphOver(
  free: Node[],
  widthOf: (node: Node) => number,
): { graph: MuxGraph; leaves: Map<Node, Vector> } {
  const graph = new MuxGraph(free.reduce((sum, node) => sum + widthOf(node), 0));
  let next = 0;
  const fresh = (node: Node): Vector =>
    Array.from({ length: widthOf(node) }, () => graph.input(next++));
  return { graph, leaves: new Map(free.map((node) => [node, fresh(node)])) };
}

function gatesOf(datapath: Datapath, shown: Node[]): ClockedGates<PricedBit> {
  const { cells, inputs, registers, memories } = datapath;
  const nodes = reached(shown, (node) =>
    isMark(cells[node]) ? realOperands(cells[node]) : sourcesOf(datapath, cells[node]),
  );
  const free = nodes.filter((node) => isOutside(cells[node].op));
  const { graph, leaves } = graphOver(free, (node) => cells[node].width);
  // A flip-flop needs no multiplexer to wait for its own clock.
  for (const { kind, node } of inputs) if (kind === "tick") leaves.set(node, [TRUE]);
  const roots = [...shown, ...free.flatMap((node) => sourcesOf(datapath, cells[node]))];
  const built = synthesise(graph, cells, nodes, roots, leaves);
  const bitsOf = (node: Node): Vector => (built.get(node) ?? leaves.get(node)) as Vector;

  const flipFlops = registers
    .filter(({ node }) => leaves.has(node))
    .flatMap(({ node, next, start }) =>
      bitsOf(node).map((bit, position): PricedBit => ({
        readers: [bit],
        sources: [bitsOf(next)[position]],
        start: startOf([start], position),
        position,
      })),
    );
  const reads = memories.map((): Node[] => []);
  for (const node of free) if (cells[node].op === "read") reads[cells[node].index].push(node);
  const columns = memories.flatMap((memory, index) => {
    if (reads[index].length === 0) return [];
    const ports = [
      ...reads[index].map((node) => cells[node].operands[0]),
      ...memory.writes.flatMap(({ enable, address }) => [enable, address]),
    ].flatMap(bitsOf);
    return Array.from({ length: memory.width }, (_, position): PricedBit => ({
      readers: reads[index].flatMap((node) => bitsOf(node)[position] ?? []),
      sources: memory.writes.map(({ data }) => bitsOf(data)[position] ?? FALSE),
      start: startOf(memory.start, position),
      ports,
      memory,
      position,
    }));
  });
  return { graph, outputs: shown.flatMap(bitsOf), stored: [...flipFlops, ...columns] };
}

function startOf(words: (bigint | undefined)[], position: number): Possible {
  const shift = BigInt(position);
  return words.reduce<Possible>(
    (all, word) => (word === undefined ? all : all | (1 << Number((word >> shift) & 1n))),
    UNSET,
  );
}

function sizeOf(graph: Xag, roots: Literal[]): { gates: number; depth: number } {
  const needed = coneOf(graph, roots);
  const levels = new Int32Array(graph.size);
  let [gates, depth] = [0, 0];
  for (let node = graph.inputCount + 1; node < graph.size; node++) {
    if (!needed[node]) continue;
    levels[node] = 1 + Math.max(levels[graph.left[node] >> 1], levels[graph.right[node] >> 1]);
    depth = Math.max(depth, levels[node]);
    gates++;
  }
  return { gates, depth };
}

function areaOfMemories(columns: PricedBit[]): number {
  const byMemory = new Map<Memory, PricedBit[]>();
  for (const column of columns) {
    const memory = column.memory as Memory;
    byMemory.set(memory, [...(byMemory.get(memory) ?? []), column]);
  }
  let area = 0;
  for (const [memory, used] of byMemory) {
    const { size, writes } = memory;
    const reads = used[0].readers.length;
    area +=
      writes.length === 0
        ? reads * areaOfTable(memory, used)
        : used.length *
          (size * (FLIP_FLOP_AREA + writes.length * MUX_AREA) + reads * (size - 1) * MUX_AREA);
  }
  return area;
}

/** A memory that nothing writes is logic of its address. */
function areaOfTable({ size, width, start }: Memory, used: PricedBit[]): number {
  const graph = new MuxGraph(Math.ceil(Math.log2(size)));
  let words = start.map((word) => constantVector(word ?? 0n, width));
  for (const select of graph.inputs()) {
    const pairs = words;
    words = Array.from({ length: Math.ceil(pairs.length / 2) }, (_, at) =>
      choose(graph, select, pairs[2 * at + 1] ?? pairs[2 * at], pairs[2 * at]),
    );
  }
  return priceOf(
    graph,
    used.map(({ position }) => words[0][position]),
  );
}
