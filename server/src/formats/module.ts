import { IntList } from "../netlist/int-list";
import type { LogicBuilder } from "../netlist/logic-builder";
import { type Box, type CellFigures, invertFanins, Table } from "../netlist/netlist";
import { type Literal, TRUE } from "../netlist/xag";
import { firstIndex } from "../runtime/bisect";
import type { Place, Source, Span } from "./source";

export enum Role {
  Declares,
  Drives,
  Reads,
}

export interface ModulePort {
  name: string;
  direction: "input" | "output";
  /** Least significant first. */
  nets: number[];
  range?: { msb: number; lsb: number };
  signed: boolean;
  span: Span;
}

export interface ModuleParameter {
  name: string;
  /** The value in use, as a Verilog constant of its width and sign: `8`, `4'b1010`, `"on"`. */
  value: string;
  /** As it is declared, if it has one: `integer`, `real`, `signed` or `signed [3:0]`. */
  type?: string;
  /** Whether the text already stops a tool that gives it another value. */
  isGuarded: boolean;
  /** Whether anything but a delay uses it. */
  isRead: boolean;
  /** If it has no type of its own: whether the same number at another width or sign matters. */
  dependsOnType?: () => boolean;
}

/** An `inout` port that feeds only supply pins. It carries no logic, so it is not among the ports. */
export interface SupplyPort {
  name: string;
  /** Its place in the header, counted over all ports. */
  position: number;
  range?: { msb: number; lsb: number };
}

/** A Verilog vector. Its nets are consecutive, least significant first. */
export interface VectorNets {
  name: string;
  firstNet: number;
  width: number;
}

/** A Verilog `wire` line, from which a rewrite takes the names that it leaves unused. */
export interface WireDeclaration extends Span {
  names: (Span & { net: number })[];
}

/** A power, ground or well pin of an instance. */
export interface Supply {
  pin: string;
  /** What it is connected to, as the format spells that. */
  text: string;
  /** Its value, if it is a constant or a `supply0` or `supply1` net. */
  level?: number;
  /** The macro under which it is connected, as with `USE_POWER_PINS`. */
  condition?: string;
}

export interface Instance {
  name: string;
  module: Module;
  /** Pairs of a port net of `module` and the net it is connected to. */
  connections: number[];
  statement: number;
  /** Where the module's name is written. */
  span: Span;
  /** Where each pin is named. */
  pins: Span[];
  supplies?: Supply[];
}

const NO_MACROS = new Map<string, { body: string }>();

/** Every place where the text names a net: one row for each bit. */
class Mentions {
  readonly net = new IntList();
  readonly start = new IntList();
  readonly end = new IntList();
  readonly role = new IntList();
  /** The statement it is part of, or −1. */
  readonly statement = new IntList();

  get count(): number {
    return this.net.length;
  }
}

/**
 * One model of BLIF, module of Verilog or library cell, at bit level: what the readers of all
 * formats produce. Net 0 is the constant 0, and literals are over nets. A net without a name lies
 * inside a gate.
 */
export class Module implements LogicBuilder {
  readonly netNames: string[] = [""];
  readonly ports: ModulePort[] = [];
  readonly supplyPorts: SupplyPort[] = [];
  /** Those that an instance can override, in their declared order. */
  readonly parameters: ModuleParameter[] = [];
  /** The guards that this set of parameter values, or the macros, do not pass. */
  readonly brokenGuards: { place: Place; message: string }[] = [];
  /** In the order of their nets. */
  readonly vectors: VectorNets[] = [];
  /** Rows of four: the span of a `wire` line, and the range of its mentions. */
  private readonly wireLines = new IntList();
  /** Where Verilog's `endmodule` starts. */
  bodyEnd = 0;
  /** Rows of four: the driven net, a truth table and two fan-in nets. */
  readonly operations = new IntList();
  /** The statement of each operation. */
  readonly operationStatements = new IntList();
  readonly instances: Instance[] = [];
  readonly boxes: (Box & { statement: number })[] = [];
  readonly mentions = new Mentions();
  /** A statement is the unit of text that makes logic: a `.names`, an `assign`, an instance. */
  readonly statementStarts = new IntList();
  readonly statementEnds = new IntList();
  /** Statements that a rewrite must leave as they are, because a macro or include made them. */
  readonly fixedStatements = new Set<number>();
  /** Nets that must keep a declaration and a driver, for supply pins or for text that is not read. */
  readonly heldNets = new Set<number>();
  /** Nets whose value may differ in another reading of the text, which new logic must not use. */
  readonly varyingNets = new Set<number>();
  /** The macros that its logic depends on: whether one is tested, and its value if that is used. */
  readonly macroUses = new Map<string, { isTested?: boolean; value?: string }>();
  /** All that are defined at its `endmodule`. */
  macros: ReadonlyMap<string, { body: string }> = NO_MACROS;
  /** Text elsewhere that goes when a statement does: the `defparam` lines of an instance. */
  readonly attachments = new Map<number, Span[]>();
  /** Nets on the pins of an unknown cell, about which nothing can be said. */
  readonly uncertainNets = new Set<number>();
  /** Nets that have a value although no statement drives them, such as a black box's outputs. */
  readonly implicitNets = new Set<number>();
  /** The whole definition. */
  extent: Span;
  /** A cell is built in or comes from a library: it has no text of its own. */
  isCell = false;
  figures?: CellFigures;
  private statement = -1;

  constructor(
    readonly name: string,
    readonly place: Place,
  ) {
    this.extent = { start: place.start, end: place.end };
  }

  get source(): Source {
    return this.place.source;
  }

  get statementCount(): number {
    return this.statementStarts.length;
  }

  statementSpan(statement: number): Span {
    return { start: this.statementStarts.data[statement], end: this.statementEnds.data[statement] };
  }

  mentionPlace(row: number): Place {
    const { start, end } = this.mentions;
    return { source: this.source, start: start.data[row], end: end.data[row] };
  }

  vectorOf(net: number): VectorNets | undefined {
    const { vectors } = this;
    const vector = vectors[firstIndex(vectors.length, (i) => vectors[i].firstNet > net) - 1];
    return vector && net < vector.firstNet + vector.width ? vector : undefined;
  }

  get wires(): WireDeclaration[] {
    return Array.from({ length: this.wireLines.length / 4 }, (_, line) => {
      const [start, end, first, last] = this.wireLines.data.subarray(line * 4, line * 4 + 4);
      const nameAt = (row: number): Span & { net: number } => ({
        ...this.mentionPlace(row),
        net: this.mentions.net.data[row],
      });
      return {
        start,
        end,
        names: Array.from({ length: last - first }, (_, index) => nameAt(first + index)),
      };
    });
  }

  /** Notes a `wire` line whose names are the mentions from `firstRow` on. */
  addWireLine({ start, end }: Span, firstRow: number): void {
    for (const value of [start, end, firstRow, this.mentions.count]) this.wireLines.push(value);
  }

  addNet(name: string): number {
    return this.netNames.push(name) - 1;
  }

  /** What is added from now on belongs to this new statement. */
  beginStatement(start: number, end: number): number {
    this.statementStarts.push(start);
    this.statementEnds.push(end);
    return (this.statement = this.statementCount - 1);
  }

  resumeStatement(statement: number): void {
    this.statement = statement;
  }

  mention(net: number, start: number, end: number, role: Role): void {
    const { mentions } = this;
    mentions.net.push(net);
    mentions.start.push(start);
    mentions.end.push(end);
    mentions.role.push(role);
    mentions.statement.push(role === Role.Declares ? -1 : this.statement);
  }

  addOperation(net: number, table: number, a: number, b: number): void {
    this.operations.push(net);
    this.operations.push(table);
    this.operations.push(a);
    this.operations.push(b);
    this.operationStatements.push(this.statement);
  }

  /** A new unnamed gate. Only constant operands are folded. */
  gate(table: number, a: Literal, b: Literal): Literal {
    const folded = invertFanins(table, a & 1, b & 1);
    if (a <= TRUE) return unary(folded & 1, (folded >> 2) & 1, b & ~1);
    if (b <= TRUE) return unary(folded & 1, (folded >> 1) & 1, a & ~1);
    const net = this.addNet("");
    this.addOperation(net, folded, a >> 1, b >> 1);
    return net * 2;
  }

  /** Makes `net` carry `value`. If nothing else uses the value, its last gate moves to `net`. */
  drive(net: number, value: Literal, soleUse: boolean): void {
    const { data, length } = this.operations;
    const from = value >> 1;
    if (value <= TRUE) {
      this.addOperation(net, value ? Table.One : Table.Zero, 0, 0);
    } else if (soleUse && this.netNames[from] === "" && data[length - 4] === from) {
      data[length - 4] = net;
      if (value & 1) data[length - 3] ^= 15;
      if (from === this.netNames.length - 1) this.netNames.pop();
    } else {
      this.addOperation(net, value & 1 ? Table.Not : Table.Buffer, from, 0);
    }
  }

  /** A net that carries `value`. */
  netFor(value: Literal): number {
    if ((value & 1) === 0) return value >> 1;
    const net = this.addNet("");
    this.drive(net, value, false);
    return net;
  }

  addBox(box: Box): void {
    this.boxes.push({ ...box, statement: this.statement });
  }

  addInstance(name: string, module: Module, connections: number[], span: Span, pins: Span[]): void {
    this.instances.push({ name, module, connections, span, pins, statement: this.statement });
  }
}

const boxCache = new WeakMap<Module, number[]>();

/** The statements that hold a latch or a black box, at any depth. */
export function statementsWithBoxes(module: Module): number[] {
  let found = boxCache.get(module);
  if (!found) {
    const holders = module.instances.filter((one) => statementsWithBoxes(one.module).length > 0);
    found = [...module.boxes, ...holders].map((holder) => holder.statement);
    boxCache.set(module, found);
  }
  return found;
}

function unary(atZero: number, atOne: number, literal: Literal): Literal {
  return atZero === atOne ? atZero : literal ^ atZero;
}
