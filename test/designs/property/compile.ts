// One cycle of a design as JavaScript, written from the contract of the cells alone.
import type { Cell, Datapath, Node, Register } from "../../../server/src/datapath/datapath";
import type { Provisos } from "../../../server/src/proof/design/claim";
import { countingLines, loopsAmong } from "./sums";

/** One number of a state. It starts at `start`, or else at these bits of an unknown variable. */
export interface Slot {
  start?: number;
  unknown?: { variable: string; from: number; width: number };
  /** Its value in the next cycle, as code. */
  next: string;
}

const maskOf = (width: number): number => 2 ** width - 1;

/** A part of a variable is named with its bits, and a memory's word then with its address. */
export function partOf(name: string): { variable: string; from: number } {
  const [, whole = name, from = 0, address = ""] = /^(.*)\[\d+:(\d+)\](\[\d+\])?$/.exec(name) ?? [];
  return { variable: whole + address, from: Number(from) };
}

/** Code that reads the state from `s` at `at`. Designs that share `slots` run side by side. */
export class Compiled {
  readonly lines: string[] = [];
  /** The inputs that matter, with their widths. */
  readonly inputs = new Map<string, number>();
  private readonly nodes: Node[];
  private readonly memorySlots = new Map<number, { values: number; flags: number }>();
  /** For the stores that hold several sums: the code of the count of a node's word. */
  private readonly counts = new Map<Node, string>();

  /** With `provisos`, it also follows which values are undefined. */
  constructor(
    private readonly datapath: Datapath,
    roots: Node[],
    private readonly prefix: string,
    private readonly slots: Slot[],
    private readonly provisos: Provisos & { cycles?: number } = { unsettled: [], limited: [] },
  ) {
    const found = new Set(roots);
    for (const node of found) {
      const { op, operands, index } = datapath.cells[node];
      for (const operand of op === "call" ? [operands[0]] : operands) found.add(operand);
      if (op === "register") found.add(datapath.registers[index].next);
      for (const write of op === "read" ? datapath.memories[index].writes : [])
        for (const source of [write.enable, write.address, write.data]) found.add(source);
    }
    this.nodes = [...found].sort((a, b) => a - b);
    const limited = this.nodes.filter((node) => {
      const { op, index } = datapath.cells[node];
      const store = op === "read" ? datapath.memories[index] : datapath.registers[index];
      return (op === "read" || op === "register") && this.isListed(store.name, "limited");
    });
    const counting = loopsAmong(datapath, limited).flatMap((loop) => this.followSums(loop));
    for (const node of this.nodes) this.compile(node);
    this.lines.push(...counting);
    for (const node of this.nodes) {
      const { op, index } = datapath.cells[node];
      if (op === "register" && this.isListed(datapath.registers[index].name, "limited"))
        this.followOwnValue(datapath.registers[index]);
    }
  }

  /** Unsigned. */
  value(node: Node): string {
    return `${this.prefix}${node}`;
  }

  number(node: Node, signed: boolean): string {
    const spare = 32 - this.datapath.cells[node].width;
    return signed ? `(${this.value(node)} << ${spare} >> ${spare})` : this.value(node);
  }

  isUndefined(node: Node): string {
    return this.hasProvisos ? `${this.value(node)}u` : "0";
  }

  private get hasProvisos(): boolean {
    return this.provisos.unsettled.length + this.provisos.limited.length > 0;
  }

  private isListed(name: string, list: keyof Provisos): boolean {
    return this.provisos[list].some((one) => partOf(one).variable === partOf(name).variable);
  }

  private slot(slot: Slot): string {
    return `s[at + ${this.slots.push(slot) - 1}]`;
  }

  private compile(node: Node): void {
    const cell = this.datapath.cells[node];
    const { op, width, operands } = cell;
    if (width > 32) throw new Error(`The oracle has no words of ${width} bits.`);
    const flags = operands.map((operand) => this.isUndefined(operand));
    let [value, flag] = ["", op === "call" ? flags[0] : flags.join(" | ") || "0"];
    if (op === "register")
      [value, flag] = this.register(this.datapath.registers[cell.index], width);
    else if (op === "read") [value, flag] = this.read(cell);
    else value = this.formula(cell);
    if (this.counts.has(node))
      flag += ` | (${this.counts.get(node)} > ${this.provisos.cycles} ? 1 : 0)`;
    if (op === "mux")
      flag = `${flags[0]} | (${this.value(operands[0])} ? ${flags[1]} : ${flags[2]})`;
    const cut = width === 32 ? ">>> 0" : `& ${maskOf(width)}`;
    this.lines.push(`const ${this.value(node)} = (${value}) ${cut};`);
    if (this.hasProvisos) this.lines.push(`const ${this.isUndefined(node)} = ${flag};`);
  }

  private formula({ op, width, operands, signed, index, value }: Cell): string {
    const [a, b, c] = operands.map((operand) => this.value(operand));
    const [x, y] = operands.map((operand) => this.number(operand, signed));
    if (op === "input") {
      const { name } = this.datapath.inputs[index];
      this.inputs.set(name, width);
      return `input_${name}`;
    }
    let offset = 0;
    const parts = operands.map((part) => {
      const from = offset;
      offset += this.datapath.cells[part].width;
      return `${this.value(part)} << ${from}`;
    });
    const formulas = {
      constant: `${value}`,
      add: `${a} + ${b}`,
      sub: `${a} - ${b}`,
      mul: `Math.imul(${a}, ${b})`,
      div: `${b} ? ${x} / ${y} : ${x} < 0 ? 1 : -1`,
      mod: `${b} ? ${x} % ${y} : ${a}`,
      and: `${a} & ${b}`,
      or: `${a} | ${b}`,
      xor: `${a} ^ ${b}`,
      not: `~${a}`,
      eq: `${a} === ${b} ? 1 : 0`,
      less: `${x} < ${y} ? 1 : 0`,
      parity: `parity(${a})`,
      mux: `${a} ? ${b} : ${c}`,
      slice: `${a} >>> ${index}`,
      concat: parts.join(" | "),
      extend: x,
      shl: `${b} < ${width} ? ${a} << ${b} : 0`,
      shr: signed ? `${x} >> Math.min(${b}, 31)` : `${b} < ${width} ? ${a} >>> ${b} : 0`,
      call: a,
      site: a,
    };
    return formulas[op as keyof typeof formulas];
  }

  /** The code of its value, and of whether that is undefined. */
  private register({ name, node, next, start }: Register, width: number): [string, string] {
    const first =
      start === undefined ? { unknown: { ...partOf(name), width } } : { start: Number(start) };
    const value = this.slot({ ...first, next: this.value(next) });
    if (!this.hasProvisos) return [value, "0"];
    const unsettled = Number(this.isListed(name, "unsettled"));
    const flag = this.slot({ start: unsettled, next: this.isUndefined(next) });
    if (!this.isListed(name, "limited") || this.counts.has(node)) return [value, flag];
    const most = this.provisos.cycles as number;
    const [count, own] = [`s[at + ${this.slots.length}]`, `${this.value(node)}_${next}`];
    const counted = `${own}holds ? ${count} : Math.min(${count} + 1, ${most + 1})`;
    this.slot({ start: 0, next: `${own}depends ? (${counted}) : 0` });
    return [value, `${flag} | (${count} > ${most} ? 1 : 0)`];
  }

  /** Gives each word of a loop's stores a count, and returns the lines that work out the next ones. */
  private followSums(loop: Node[]): string[] {
    const { cells, registers, memories } = this.datapath;
    const name = (node: Node): string => `${this.value(loop[0])}_sum${node}`;
    const stored = (node: Node): string =>
      `Math.max(0, Math.min(${name(node)}, ${Number(this.provisos.cycles) + 1}))`;
    for (const store of loop) {
      const { op, index } = cells[store];
      if (op === "register")
        this.counts.set(store, this.slot({ start: 0, next: stored(registers[index].next) }));
      if (this.counts.has(store)) continue;
      const first = this.slots.length;
      for (let word = 0; word < memories[index].size; word++)
        this.slot({ start: 0, next: this.written(index, word, stored) });
      for (const node of this.nodes)
        if (cells[node].op === "read" && cells[node].index === index)
          this.counts.set(node, `s[at + ${first} + ${this.value(cells[node].operands[0])}]`);
    }
    const own = new Map(loop.map((store) => [store, this.counts.get(store) as string]));
    return countingLines(this.datapath, this.nodes, own, name, (node) => this.value(node));
  }

  /** The next value of the slot that is made next, which is written whenever a word of a memory is. */
  private written(memory: number, word: number, of: (data: Node) => string): string {
    return this.datapath.memories[memory].writes.reduce((old, { enable, address, data }) => {
      const hits = `${this.value(enable)} && ${this.value(address)} === ${word}`;
      return `(${hits} ? ${of(data)} : ${old})`;
    }, `s[at + ${this.slots.length}]`);
  }

  /** Whether each node depends on the register along the branches that are taken, and is just its value. */
  private followOwnValue(register: Register): void {
    const own = (node: Node, what: string): string => `${this.value(register.node)}_${node}${what}`;
    for (const node of this.nodes) {
      const { op, operands, index } = this.datapath.cells[node];
      const [a, b, c] = operands;
      const passes = ["site", "call", "extend"].includes(op) || (op === "slice" && index === 0);
      const of = (what: string): string => {
        if (node === register.node) return "1";
        if (passes) return own(a, what);
        if (op !== "mux")
          return (what === "depends" && operands.map((one) => own(one, what)).join(" | ")) || "0";
        const taken = `(${this.value(a)} ? ${own(b, what)} : ${own(c, what)})`;
        return `${own(a, "depends")} ? ${Number(what === "depends")} : ${taken}`;
      };
      for (const what of ["depends", "holds"])
        this.lines.push(`const ${own(node, what)} = ${of(what)};`);
    }
  }

  private read({ index, operands: [address] }: Cell): [string, string] {
    const { name, width, start, writes } = this.datapath.memories[index];
    if (writes.length === 0 && !start.includes(undefined))
      return [
        start.map((word, at) => `${this.value(address)} === ${at} ? ${word} : `).join("") + "0",
        this.isUndefined(address),
      ];
    if (!this.memorySlots.has(index)) {
      this.memorySlots.set(index, {
        values: this.slots.length,
        flags: this.slots.length + start.length,
      });
      start.forEach((first, word) => {
        const unknown = { ...partOf(`${name}[${word}]`), width };
        const next = this.written(index, word, (node) => this.value(node));
        this.slot(first === undefined ? { unknown, next } : { start: Number(first), next });
      });
      const steering = writes.flatMap((one) => [one.enable, one.address]);
      for (let word = 0; this.hasProvisos && word < start.length; word++) {
        const flags = [
          this.written(index, word, (node) => this.isUndefined(node)),
          ...steering.map((node) => this.isUndefined(node)),
        ];
        this.slot({ start: Number(this.isListed(name, "unsettled")), next: flags.join(" | ") });
      }
    }
    const { values, flags } = this.memorySlots.get(index) as { values: number; flags: number };
    const wordAt = (first: number): string => `s[at + ${first} + ${this.value(address)}]`;
    return [wordAt(values), `${this.isUndefined(address)} | ${wordAt(flags)}`];
  }
}
