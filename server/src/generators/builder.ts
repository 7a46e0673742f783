import { fullAdder } from "../netlist/full-adder";
import { FALSE, type Literal, Xag } from "../netlist/xag";

/** Bits of one number by column, lowest first. An empty place holds `FALSE`. */
export type Row = Literal[];

/** A half or full adder of a compressor tree. Its sum stays in `column`, its carry goes one up. */
export interface AdderCell {
  column: number;
  inputs: Literal[];
  sum: Literal;
  carry: Literal;
}

/** A graph to add gates to, and a way to offer names for them. */
export interface Naming {
  readonly graph: Xag;
  /** Returns the literal. */
  named(name: string, literal: Literal): Literal;
}

/** For a graph whose signals need no names. */
export function unnamed(graph: Xag): Naming {
  return { graph, named: (_, literal) => literal };
}

/** A graph under construction, with a name for each signal and a record of its adder cells. */
export class Builder implements Naming {
  readonly graph: Xag;
  readonly cells: AdderCell[] = [];
  /** The named polarity of each node that has a name. */
  readonly names = new Map<Literal, string>();

  constructor(inputCount: number) {
    this.graph = new Xag(inputCount);
  }

  /** Names a signal, unless it has a name already. */
  named(name: string, literal: Literal): Literal {
    const isGate = literal >> 1 > this.graph.inputCount;
    if (isGate && !this.names.has(literal) && !this.names.has(literal ^ 1))
      this.names.set(literal, name);
    return literal;
  }

  /** Adds two or three bits of one column. */
  add(column: number, inputs: Literal[]): AdderCell {
    const [x, y, z = FALSE] = inputs;
    const name = `${inputs.length === 3 ? "fa" : "ha"}${this.cells.length}`;
    const { sum, carry } = fullAdder(this.graph, x, y, z);
    this.named(`${name}_s`, sum);
    this.named(`${name}_c`, carry);
    const cell = { column, inputs, sum, carry };
    this.cells.push(cell);
    return cell;
  }
}

export function emptyRow(columns: number): Row {
  return new Array<Literal>(columns).fill(FALSE);
}

/** The bits in each column of these rows. */
export function columnsOf(rows: Row[]): Literal[][] {
  return rows[0].map((_, column) => rows.map((row) => row[column]).filter((bit) => bit !== FALSE));
}

/** Columns of at most two bits as two rows. */
export function twoRows(columns: Literal[][]): [Row, Row] {
  return [columns.map((bits) => bits[0] ?? FALSE), columns.map((bits) => bits[1] ?? FALSE)];
}
