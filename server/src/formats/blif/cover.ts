import { reduce } from "../../netlist/logic-builder";
import { Table } from "../../netlist/netlist";
import { type Literal, TRUE } from "../../netlist/xag";
import { quote } from "../../runtime/errors";
import type { Diagnostics } from "../diagnostics";
import type { Module } from "../module";
import type { Scanner } from "./scanner";

const [ZERO, ONE, DASH] = [48, 49, 45];
/** The rows of a two-input truth table in which each fan-in is 1. */
const FANIN_ROWS = [0b1010, 0b1100];

/** The `.names` being read. One object serves them all, since there are millions. */
export class Cover {
  readonly fanins: number[] = [];
  /** The driven net, or 0 when no cover is open. */
  output = 0;
  /** 1 when rows list the on-set, 0 for the off-set, −1 before the first row. */
  private phase = -1;
  private table = 0;
  /** The fan-ins that some row of a wide cover tests. */
  private readonly tested = new Set<number>();
  private readonly cubes: Literal[] = [];

  constructor(private readonly diagnostics: Diagnostics) {}

  /** Starts a cover over the nets that are in `fanins`. */
  open(output: number): void {
    this.output = output;
    this.phase = -1;
    this.table = 0;
  }

  addRow(module: Module, line: Scanner): void {
    const { text } = line.source;
    const width = this.fanins.length;
    const last = line.count - 1;
    const value = text.charCodeAt(line.starts.data[last]) - ZERO;
    // A continuation may split the input plane into several words.
    let cube = text;
    let from = line.start;
    let length = last === 0 ? 0 : line.ends.data[0] - from;
    if (last > 1) {
      cube = Array.from({ length: last }, (_, word) => line.word(word)).join("");
      [from, length] = [0, cube.length];
    }
    if (length !== width || line.end - line.starts.data[last] !== 1 || value >>> 1 !== 0) {
      const shape = width === 0 ? "just 0 or 1" : `${width} of 0, 1 or -, a space, then 0 or 1`;
      const inputs = width === 1 ? "1 input" : `${width} inputs`;
      return this.reject(line, `This gate has ${inputs}, so each row must be ${shape}.`);
    }
    if (this.phase >= 0 && value !== this.phase) {
      const message = `This row ends in ${value}, the rows above in ${this.phase}.`;
      return this.reject(line, `${message} A cover lists either the on-set or the off-set.`);
    }
    let rows = 0b1111;
    const literals: Literal[] = [];
    for (let input = 0; input < width; input++) {
      const code = cube.charCodeAt(from + input);
      if (code === DASH) continue;
      if (code !== ZERO && code !== ONE) {
        return this.reject(line, `${quote(cube[from + input])} is not one of 0, 1 and -.`);
      }
      if (width > 2) this.tested.add(this.fanins[input]);
      if (width > 2) literals.push(this.fanins[input] * 2 + (ONE - code));
      else rows &= code === ONE ? FANIN_ROWS[input] : ~FANIN_ROWS[input];
    }
    this.phase = value;
    if (width > 2) this.cubes.push(reduce(module, Table.And, literals));
    else this.table |= rows;
  }

  /** Adds the open cover's gate to the module. */
  close(module: Module): void {
    if (this.output === 0) return;
    const { fanins } = this;
    const offSet = this.phase === 0;
    if (fanins.length > 2) {
      let value = reduce(module, Table.Or, this.cubes) ^ Number(offSet);
      // A fan-in that the rows ignore is still wired to the gate, and could still close a loop.
      for (const fanin of fanins.filter((net) => value <= TRUE || !this.tested.has(net))) {
        const net = module.addNet("");
        module.addOperation(net, Table.Buffer, value >> 1, fanin);
        value = net * 2 + (value & 1);
      }
      module.drive(this.output, value, true);
      this.tested.clear();
      this.cubes.length = 0;
    } else {
      const [a, b] = [fanins.length > 0 ? fanins[0] : 0, fanins.length > 1 ? fanins[1] : 0];
      module.addOperation(this.output, offSet ? this.table ^ 15 : this.table, a, b);
    }
    this.output = 0;
  }

  private reject(line: Scanner, message: string): void {
    this.diagnostics.add("malformed-cover", line.linePlace(), message);
  }
}
