// A generated module as a design of words, without Yosys or the loader.
import type { DatapathBuilder } from "../../../server/src/datapath/builder";
import type { Node, Op } from "../../../server/src/datapath/datapath";
import type { Condition, Design, Pin, Port } from "../../../server/src/datapath/design";
import { COMPARISONS, parseExpression, SHIFTS, type Tree } from "./expression";
import { type Func, keptOf, type Module, type Reg, resetCondition, type Signal } from "./module";

const OPERATORS: Record<string, Op> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  "%": "mod",
  "&": "and",
  "|": "or",
  "^": "xor",
};

type Scope = Map<string, Signal & { node?: Node; size?: number }>;

class Elaboration {
  private scope: Scope = new Map();
  private readonly pins: Pin[] = [];
  private sites = 0;

  constructor(
    private readonly module: Module,
    private readonly builder: DatapathBuilder,
  ) {}

  design(): Design {
    const { module, builder, scope, pins } = this;
    const portOf = ({ name, width, signed }: Signal, node: Node): Port => {
      scope.set(name, { name, width, signed, node });
      return { name, node, signed, msb: width - 1, lsb: 0 };
    };
    const inputs = [{ name: "clk", width: 1, signed: false }, ...module.inputs].map((one) => ({
      ...portOf(one, builder.input(one.name, one.width)),
      role: ({ clk: "clock", rst: "reset", rst_n: "low-reset" } as const)[one.name as "clk"],
    }));
    for (const one of [...module.functions, ...module.memories]) scope.set(one.name, one);
    const finishers = module.registers.map((register) => this.declare(register));
    for (const { name, width, signed, size, start } of module.memories) {
      const words = Array.from({ length: size }, (_, at) =>
        start ? BigInt.asUintN(width, BigInt(start[at])) : undefined,
      );
      builder.datapath.memories.push({ name, width, size, start: words, writes: [], signed });
    }
    for (const wire of module.wires) portOf(wire, this.assigned(wire.value, wire.width));
    const outputs = module.outputs.map((one) => portOf(one, this.assigned(one.value, one.width)));
    for (const finish of finishers) finish();
    module.memories.forEach(({ name, width, write }, index) => {
      if (!write) return;
      const [enable, address] = [this.holds(write.enable), this.own(this.parse(write.address))];
      const data = this.assigned(write.data, width);
      builder.datapath.memories[index].writes.push({ enable, address, data });
      pins.push({ name: `${name} write enable`, node: enable, kind: "enable" });
      pins.push({ name: `${name} write address`, node: address, kind: "address" });
    });
    for (const { name } of keptOf(module))
      pins.push({ name, node: this.nodeOf(name), kind: "output" });

    const conditionOf = (text: string): Condition => ({ text, node: this.holds(text) });
    const words = module.lanes.map(({ name, port, from, width, signed, modulo, ...lane }) => {
      const position = outputs.findIndex((one) => one.name === port);
      const bits = Array.from({ length: width }, (_, at): [number, number] => [
        position,
        from + at,
      ]);
      const node = builder.slice(outputs[position].node, from, width);
      const when = lane.when === undefined ? undefined : conditionOf(lane.when);
      if (when) pins.push({ name: `${name} when`, node: when.node, kind: "condition" });
      const headroom = lane.headroom === undefined ? undefined : BigInt(lane.headroom);
      return { name, bits, node, signed, when, modulo, headroom };
    });
    const [assumptions, exactWhen] = [module.assumptions, module.exactWhen].map((texts) =>
      texts.map(conditionOf),
    );
    const named = [...scope.values()].filter(({ node }) => node !== undefined);
    const signals = new Map(named.map(({ name, node }) => [name, node as Node]));
    const { datapath } = builder;
    const lists = { inputs, outputs, words, pins, assumptions, exactWhen };
    return { name: "top", datapath, ...lists, cycles: module.cycles, signals };
  }

  /** What it gives makes the next value, once every name is known. */
  private declare({ name, width, signed, start, reset, branches }: Reg): () => void {
    const { builder } = this;
    const first = start === undefined ? undefined : BigInt.asUintN(width, BigInt(start));
    const register = builder.register(name, width, first, signed);
    const withReset = (node: Node): Node =>
      reset
        ? builder.mux(
            this.holds(resetCondition(reset.name)),
            this.assigned(reset.value, width),
            node,
          )
        : node;
    const node = reset?.isAsynchronous ? withReset(register.node) : register.node;
    this.scope.set(name, { name, width, signed, node });
    return () => {
      const next = branches.reduceRight((rest, [condition, text]) => {
        const value = this.assigned(text, width);
        return condition ? builder.mux(this.holds(condition), value, rest) : value;
      }, node);
      register.next = withReset(next);
    };
  }

  private nodeOf(name: string): Node {
    return this.scope.get(name)?.node as Node;
  }

  private parse(text: string): Tree {
    return parseExpression(text, (name) => {
      const signal = this.scope.get(name);
      if (!signal) throw new Error(`${name} is not declared in ${text}`);
      return signal;
    });
  }

  private assigned(value: string | Tree, width: number): Node {
    const tree = typeof value === "string" ? this.parse(value) : value;
    return this.builder.slice(this.emit(tree, Math.max(width, tree.width), tree.signed), 0, width);
  }

  private own(tree: Tree): Node {
    return this.emit(tree, tree.width, tree.signed);
  }

  private equals(node: Node, value: bigint): Node {
    const { builder } = this;
    return builder.add("eq", 1, [node, builder.constant(value, builder.widthOf(node))]);
  }

  private holds(value: string | Tree): Node {
    const tree = typeof value === "string" ? this.parse(value) : value;
    return tree.width === 1 ? this.own(tree) : this.builder.not(this.equals(this.own(tree), 0n));
  }

  private marked(node: Node): Node {
    const { op, width } = this.builder.cell(node);
    return op === "constant"
      ? node
      : this.builder.add("site", width, [node], { index: this.sites++ });
  }

  /** In a context of this width and sign. */
  private emit(tree: Tree, width: number, signed: boolean): Node {
    const { builder } = this;
    const { op, operands } = tree;
    const inContext = (at: number): Node => this.emit(operands[at], width, signed);
    if (op in OPERATORS) {
      const more = { signed: signed && "/%".includes(op) };
      return this.marked(builder.add(OPERATORS[op], width, [inContext(0), inContext(1)], more));
    }
    if (SHIFTS.includes(op)) {
      const pair = [inContext(0), this.own(operands[1])];
      const more = { signed: signed && op === ">>>" };
      return this.marked(builder.add(op.startsWith("<") ? "shl" : "shr", width, pair, more));
    }
    if (op === "?")
      return this.marked(builder.mux(this.holds(operands[0]), inContext(1), inContext(2)));
    if (op === "u~") return this.marked(builder.not(inContext(0)));
    if (op === "u-")
      return this.marked(builder.binary("sub", builder.constant(0n, width), inContext(0)));
    return builder.resize(this.selfDetermined(tree), width, signed);
  }

  private selfDetermined({ op, operands, name, value, width }: Tree): Node {
    const { builder, module } = this;
    const [a, b] = operands;
    if (COMPARISONS.includes(op)) return this.marked(this.compared(op, a, b));
    switch (op) {
      case "number":
        return builder.constant(BigInt(value as number), width);
      case "name":
        return this.nodeOf(name as string);
      case "select":
        return builder.slice(this.own(a), value as number, width);
      case "concat":
        return builder.concat(operands.map((part) => this.own(part)).reverse());
      case "cast":
        return this.own(a);
      case "&&":
      case "||":
        return builder.binary(op === "&&" ? "and" : "or", this.holds(a), this.holds(b));
      case "u!":
        return builder.not(this.holds(a));
      case "u|":
        return this.holds(a);
      case "u&":
        return this.equals(this.own(a), -1n);
      case "u^":
        return builder.add("parity", 1, [this.own(a)]);
      case "past": {
        const register = builder.register(`$past ${builder.datapath.registers.length}`, width);
        register.next = this.own(a);
        return register.node;
      }
      case "read": {
        const address = this.own(a);
        this.pins.push({
          name: `${name} read ${this.pins.length}`,
          node: address,
          kind: "address",
        });
        const index = module.memories.findIndex((one) => one.name === name);
        return builder.add("read", width, [address], { index });
      }
      default:
        return this.called(module.functions.find((one) => one.name === name) as Func, operands);
    }
  }

  private compared(op: string, a: Tree, b: Tree): Node {
    const { builder } = this;
    const [width, signed] = [Math.max(a.width, b.width), a.signed && b.signed];
    const pair = [a, b].map((one) => this.emit(one, width, signed));
    const plain =
      op === "==" || op === "!="
        ? builder.add("eq", 1, pair)
        : builder.add("less", 1, op === "<" || op === ">=" ? pair : pair.reverse(), { signed });
    return ["!=", "<=", ">="].includes(op) ? builder.not(plain) : plain;
  }

  private called({ inputs, body, width }: Func, given: Tree[]): Node {
    const nodes = inputs.map((input, at) => this.assigned(given[at], input.width));
    const outer = this.scope;
    this.scope = new Map(inputs.map((input, at) => [input.name, { ...input, node: nodes[at] }]));
    const result = this.assigned(body, width);
    this.scope = outer;
    return this.builder.add("call", width, [result, ...nodes]);
  }
}

/** Of one version, with a mark on each operator and each call, as the loader gives it. */
export function elaborate(module: Module, builder: DatapathBuilder): Design {
  return new Elaboration(module, builder).design();
}
