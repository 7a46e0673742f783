import type { Vector } from "../../netlist/bit-vectors";
import { reduce } from "../../netlist/logic-builder";
import { type Pin, Table } from "../../netlist/netlist";
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import { quote } from "../../runtime/errors";
import { ReadFault } from "../diagnostics";
import { LIMITS } from "../limits";
import { CellModule, makeBlackbox } from "./cell";
import { CellParameters, type CellUse } from "./cell-parameters";

/** A built-in cell whose pins or logic depend on its parameters. */
export type Primitive = (cell: CellBuilder) => void;

/** What controls a stored bit. `set` and `reset` are asynchronous, and `reset` wins. */
export interface Storage {
  isLatch?: boolean;
  /** Absent for a flip-flop on the global clock. An inverted pin gives the falling edge. */
  clock?: Literal;
  next: Literal;
  set?: Literal;
  reset?: Literal;
  init?: number;
}

/** Nets that the primitives of one design may still make. */
export interface NetAllowance {
  nets: number;
}

/** Makes the module of a primitive, for one use of it. A pin exists once it is asked for. */
export class CellBuilder {
  readonly parameters: CellParameters;
  private readonly module: CellModule;
  private readonly inputs = new Map<string, Vector>();
  private readonly results: [net: number, value: Literal][] = [];

  private constructor(
    private readonly use: CellUse,
    private readonly allowance: NetAllowance,
  ) {
    this.parameters = new CellParameters(use);
    this.module = new CellModule(use.name);
  }

  /** Throws a `ReadFault` if the use is not understood in full. */
  static build(primitive: Primitive, use: CellUse, allowance: NetAllowance): CellModule {
    const cell = new CellBuilder(use, allowance);
    primitive(cell);
    cell.parameters.refuseUnread();
    const { module, results } = cell;
    for (const [net, value] of results) module.drive(net, value, results.length === 1);
    return module;
  }

  input(name: string): Literal {
    return this.bus(name, 1)[0];
  }

  bus(name: string, width: number): Vector {
    const bits = this.inputs.get(name) ?? this.port(name, "input", width);
    this.inputs.set(name, bits);
    if (width === 0) this.module.optionalPins.add(name);
    return bits;
  }

  /** An input that has this value if the instance leaves it open. */
  optional(name: string, whenOpen: Literal): Literal {
    const pin = this.input(name);
    if (this.use.pins?.get(name)) return pin;
    this.module.optionalPins.add(name);
    return whenOpen;
  }

  output(name: string, value: Literal | Vector): void {
    const values = [value].flat();
    this.port(name, "output", values.length).forEach((bit, position) =>
      this.results.push([bit >> 1, values[position]]),
    );
  }

  /** An output whose bits are stored. `storageOf` gets each bit's present value and position. */
  register(name: string, width: number, storageOf: (q: Literal, bit: number) => Storage): void {
    const { module } = this;
    this.port(name, "output", width).forEach((q, bit) => {
      const { isLatch, clock, next, set, reset, init = 3 } = storageOf(q, bit);
      const level = clock === undefined ? undefined : clock & ~1;
      const inputs = Object.entries({ D: next, C: level, S: set, R: reset }).flatMap(
        ([pin, value]): Pin[] =>
          value === undefined ? [] : [{ name: pin, net: module.netFor(value) }],
      );
      const kinds = isLatch ? (["ah", "al"] as const) : (["re", "fe"] as const);
      const kind = clock === undefined ? "global" : kinds[clock & 1];
      module.addBox({
        kind,
        model: module.name,
        init,
        inputs,
        outputs: [{ name: "Q", net: q >> 1 }],
      });
    });
  }

  /** Keeps the cell, with its parameters, as a black box that has these pins of these widths. */
  blackbox(inputs: Record<string, number>, outputs: Record<string, number>): void {
    for (const [name, width] of Object.entries(inputs)) this.bus(name, width);
    for (const [name, width] of Object.entries(outputs)) this.port(name, "output", width);
    makeBlackbox(this.module, this.parameters.all());
  }

  /** Marks a cell that is more than its logic, as a pad is, so that a rewrite leaves it. */
  fix(): void {
    this.module.isFixed = true;
  }

  /** Accounts for nets about to be made, so that a short text cannot ask for endless work. */
  spend(nets: number): void {
    if (nets <= this.allowance.nets) return void (this.allowance.nets -= nets);
    const limit = LIMITS.flatSize.toLocaleString("en-US");
    const message = `With this ${quote(this.use.name)} the design has more than ${limit} gates, which is the limit.`;
    throw new ReadFault("limit-exceeded", this.use.place, message);
  }

  refuse(reason: string): never {
    throw new ReadFault("unsupported", this.use.place, `${quote(this.use.name)} ${reason}.`);
  }

  gate(table: number, a: Literal, b: Literal): Literal {
    this.spend(1);
    return this.module.gate(table, a, b);
  }

  and(a: Literal, b: Literal): Literal {
    return this.gate(Table.And, a, b);
  }

  or(a: Literal, b: Literal): Literal {
    return this.gate(Table.Or, a, b);
  }

  xor(a: Literal, b: Literal): Literal {
    return this.gate(Table.Xor, a, b);
  }

  any(bits: Vector): Literal {
    return reduce(this, Table.Or, bits);
  }

  mux(select: Literal, whenTrue: Literal, whenFalse: Literal): Literal {
    if (whenTrue === whenFalse) return whenTrue;
    if ((whenTrue ^ whenFalse) === 1) return this.xor(select, whenFalse);
    if (whenTrue === TRUE) return this.or(select, whenFalse);
    if (whenFalse === TRUE) return this.or(select ^ 1, whenTrue);
    if (whenFalse === FALSE) return this.and(select, whenTrue);
    return this.or(this.and(select, whenTrue), this.and(select ^ 1, whenFalse));
  }

  private port(name: string, direction: "input" | "output", width: number): Vector {
    this.spend(width);
    const range = width > 1 ? { msb: width - 1, lsb: 0 } : undefined;
    const nets = width > 0 ? this.module.addPort(name, direction, range) : [];
    if (width === 0) this.module.optionalPins.add(name);
    return nets.map((net) => net * 2);
  }
}
