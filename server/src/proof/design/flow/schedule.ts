// Which nodes the error of the words depends on, in what order, and how each is read.
import { components } from "../../../datapath/components";
import { type Cell, fanoutOf, type Node, sourcesOf } from "../../../datapath/datapath";
import type { Design } from "../../../datapath/design";
import { twinsAt } from "../../../datapath/synthesis/twins";
import { alwaysDefined } from "./definedness";
import { type Glue, glueOf } from "./glue-cut";
import type { Reading } from "./value";

/** Nodes that depend on each other through registers, or a single one. */
export interface Group {
  /** In order. */
  nodes: Node[];
  /** The later groups that read one of them. */
  readers: number[];
}

/** These only add to what their operands can be. */
const WIRING = new Set(["slice", "extend", "not", "eq", "less"]);

const BITWISE = new Set(["and", "or", "xor"]);

export class Schedule {
  readonly sites: Node[];
  /** Marks the nodes that some site can reach. */
  readonly mayDiffer: Uint8Array;
  /** Marks the stores for which no proviso may be made. */
  readonly alwaysDefined: Uint8Array;
  readonly glue = new Map<Node, Glue>();
  /** Each comes after those that it reads. */
  readonly groups: Group[] = [];
  readonly groupOf: Int32Array;
  readonly readings: Reading[];
  private readonly cells: Cell[];

  constructor(private readonly design: Design) {
    const { datapath } = design;
    const cells = (this.cells = datapath.cells);
    this.sites = cells.flatMap(({ op }, node) => (op === "site" ? [node] : []));
    this.mayDiffer = fanoutOf(datapath, this.sites);
    this.alwaysDefined = alwaysDefined(datapath, this.mayDiffer);
    this.groupOf = new Int32Array(cells.length).fill(-1);
    this.readings = readingsOf(design);
    const needs = new Map<Node, Node[]>();
    const wanted = new Set(
      design.words.map(({ node }) => node).filter((node) => this.mayDiffer[node]),
    );
    for (const node of wanted) {
      needs.set(node, this.needsOf(node));
      for (const source of needs.get(node) as Node[]) wanted.add(source);
    }
    for (const nodes of components(needs)) {
      const index = this.groups.push({ nodes: nodes.sort((a, b) => a - b), readers: [] }) - 1;
      for (const node of nodes) this.groupOf[node] = index;
      const read = new Set(
        nodes.flatMap((node) => needs.get(node) as Node[]).map((one) => this.groupOf[one]),
      );
      for (const other of read) if (other !== index) this.groups[other].readers.push(index);
    }
  }

  /** An exact bit can be 0 or 1, and what it comes from is control, which need not be looked at. */
  isControl(node: Node): boolean {
    const { op, width } = this.cells[node];
    return width === 1 && op !== "constant" && !this.mayDiffer[node];
  }

  private needsOf(node: Node): Node[] {
    const { cells, design, mayDiffer } = this;
    const cell = cells[node];
    if (this.isControl(node)) return [];
    const sources = sourcesOf(design.datapath, cell);
    if (cell.op === "read") {
      const data = design.datapath.memories[cell.index].writes.map((write) => write.data);
      return [...data, ...sources.filter((source) => mayDiffer[source])];
    }
    // An exact select only takes one of its branches, but an exact clamp has a narrower range than they.
    const mayGain =
      cell.op === "mux"
        ? mayDiffer[cell.operands[0]] === mayDiffer[node]
        : mayDiffer[node] && !WIRING.has(cell.op);
    const glue = mayGain && cell.width > 1 ? glueOf(cells, node) : undefined;
    // Where something else chooses between a + b and a − b, a slow diagram would only show that they differ.
    if (glue && !glue.isClamp && twinsAt(cells, node)) return sources;
    // Sums, shifts and exact selects alone are followed well enough without.
    const decides = (one: Node): boolean =>
      mayDiffer[one] === mayDiffer[node] &&
      cells[one].op !== "constant" &&
      (cells[one].width === 1 || BITWISE.has(cells[one].op));
    const isSteered = (one: Node): boolean =>
      cells[one].op === "mux" && mayDiffer[cells[one].operands[0]] === 1;
    if (!glue?.inside.some((one) => decides(one) || isSteered(one))) return sources;
    this.glue.set(node, glue);
    return [...sources, ...glue.leaves];
  }
}

/** From the nearest reader that cares. A wrong guess only loosens a bound. */
function readingsOf({ datapath, words }: Design): Reading[] {
  const { cells, registers, memories } = datapath;
  const found = new Map<Node, Reading>();
  const give = (node: Node, signed: boolean, isDirect: boolean): void => {
    if (!found.has(node)) found.set(node, { width: cells[node].width, signed, isDirect });
  };
  for (const { node, signed, modulo } of words) give(node, signed, !modulo);
  for (const { op, operands, signed } of cells) {
    if (/^(extend|shr)$/.test(op)) give(operands[0], signed, true);
    if (/^(less|div|mod)$/.test(op)) for (const operand of operands) give(operand, signed, true);
  }
  for (const isDirect of [true, false]) {
    for (const [node, reading] of found) {
      const cell = cells[node];
      const passes = /^(mux|register|read|site)$/.test(cell.op);
      if (isDirect && !passes) continue;
      for (const source of sourcesOf(datapath, cell))
        give(source, reading.signed && cells[source].width > 1, isDirect && reading.isDirect);
    }
  }
  return cells.map(({ op, width, index }, node) => {
    const reading = found.get(node);
    const store =
      op === "register" ? registers[index] : op === "read" ? memories[index] : undefined;
    if (reading?.isDirect) return reading;
    return { width, signed: store?.signed || (reading?.signed ?? false), isDirect: false };
  });
}
