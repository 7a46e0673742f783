// What kind of number each node seems to be. These are guesses from its logic, and no proof rests on them.
import { type Cell, type Datapath, type Node, sourcesOf } from "../../datapath/datapath";
import {
  holds,
  hull,
  type Interval,
  minus,
  plus,
  point,
  times,
  windowOf,
} from "../../datapath/interval";
import { signOfInterpolation } from "./interpolation";

export interface Guess {
  /** The node equals one of these integers, modulo 2^width. */
  range?: Interval;
  sign?: "signed" | "unsigned";
  /** If it lies between two words, how those are read. */
  between?: "signed" | "unsigned";
  /** Whether it is the whole of a variable that is declared signed. */
  isDeclared?: boolean;
  /** Whether it comes from the middle of a register, whose sign may have been left behind. */
  isCut?: boolean;
  /** Whether it comes from a bus or a memory, and whether arithmetic has worked on that. */
  isData?: boolean;
  isComputed?: boolean;
}

/** A range, moved by whole turns to lie nearest to another. */
function movedNear(range: Interval, other: Interval, width: number): Interval {
  const apart = (other.low + other.high - range.low - range.high) >> 1n;
  return plus(range, point(apart - BigInt.asIntN(width, apart)));
}

function within({ range }: Guess, width: number, signed: boolean): Interval | undefined {
  const window = windowOf(width, signed);
  const moved = range && movedNear(range, window, width);
  return moved && holds(window, moved) ? moved : undefined;
}

/** How to read a number, and why that is unsure if it is. */
export function readingFor(guess: Guess, width: number): { signed: boolean; doubt?: string } {
  const [asSigned, asUnsigned] = [true, false].map((signed) => within(guess, width, signed));
  if (!asSigned !== !asUnsigned) return { signed: !!asSigned };
  if (guess.isDeclared) return { signed: true };
  if (asSigned) return { signed: asSigned.low < 0n };
  if (guess.between) return { signed: guess.between === "signed" };
  const signed = guess.sign === "signed";
  if (signed && guess.isCut) return { signed, doubt: "it is cut from a wider signed value" };
  return guess.sign ? { signed } : { signed, doubt: "nothing in its logic shows a sign" };
}

const RANGES = { add: plus, sub: minus, mul: times };

export class Numbers {
  private readonly cells: Cell[];
  private readonly guesses: (Guess | undefined)[] = [];
  /** What each register can take, other than its own value. */
  private readonly arms: Node[][];
  /** The sums that only move a register by a constant. */
  private readonly counts = new Set<Node>();

  /** Its only marks are the sites of signed operators. `declared` names what is declared signed. */
  constructor(
    private readonly datapath: Datapath,
    private readonly declared: (name: string) => boolean,
  ) {
    const { cells, registers } = datapath;
    this.cells = cells;
    this.arms = registers.map(({ node, next }) => this.armsOf(next).filter((arm) => arm !== node));
    registers.forEach(({ node }, index) => {
      for (const sum of this.arms[index].map((arm) => this.core(arm))) {
        const { op, operands } = cells[sum];
        const varying = operands.filter((one) => cells[one].op !== "constant");
        const isStep = (op === "add" || op === "sub") && varying.length === 1;
        if (isStep && this.armsOf(this.core(varying[0])).includes(node)) this.counts.add(sum);
      }
    });
    const order = this.order();
    // The second pass takes what the first has found round the loops.
    for (const pass of [0, 1]) {
      for (const node of pass > 0 ? order : [])
        this.guesses[node] = { ...this.of(node), range: undefined };
      for (const node of order) {
        const guess = this.guess(node);
        const isFull =
          guess.range &&
          (guess.range.high - guess.range.low + 1n) >> BigInt(cells[node].width) > 0n;
        this.guesses[node] = isFull ? { ...guess, range: undefined } : guess;
      }
    }
  }

  of(node: Node): Guess {
    return this.guesses[node] ?? {};
  }

  /** Each node after its sources, as far as loops allow. */
  private order(): Node[] {
    const { cells, registers } = this.datapath;
    const [order, seen] = [[] as Node[], new Uint8Array(cells.length)];
    const stack = [...cells.keys(), ...registers.map(({ node }) => node)];
    for (let node; (node = stack.pop()) !== undefined;) {
      if (node < 0) order.push(~node);
      if (node < 0 || seen[node]) continue;
      seen[node] = 1;
      stack.push(~node);
      const cell = cells[node];
      for (const source of cell.op === "register"
        ? this.arms[cell.index]
        : sourcesOf(this.datapath, cell))
        stack.push(source);
    }
    return order;
  }

  /** Without marks, extensions and cuts from the top. */
  private core(node: Node): Node {
    for (;;) {
      const { op, index, operands } = this.cells[node];
      if (op !== "site" && op !== "extend" && (op !== "slice" || index > 0)) return node;
      [node] = operands;
    }
  }

  private armsOf(root: Node): Node[] {
    const reached = new Set([root]);
    const isChoice = (node: Node): boolean =>
      this.cells[node].op === "mux" && !this.rectifies(this.cells[node]);
    for (const node of reached)
      if (isChoice(node))
        reached.add(this.cells[node].operands[1]).add(this.cells[node].operands[2]);
    return [...reached].filter((node) => !isChoice(node));
  }

  private readonly takenBy = (node: Node): Node[] => {
    const { op, index, operands } = this.cells[node];
    return op === "register" ? this.arms[index] : operands.slice(1);
  };

  /** Whether a multiplexer takes a magnitude, or clamps at an end of the unsigned numbers. */
  private rectifies({ operands, width }: Cell): boolean {
    const { cells } = this;
    const [select, ...arms] = operands.map((node) => cells[this.core(node)]);
    const isConstant = ({ op, value }: Cell, wanted: bigint): boolean =>
      op === "constant" && value === BigInt.asUintN(width, wanted);
    const isZero = (node: Node): boolean => isConstant(cells[node], 0n);
    const test = select.op === "not" ? cells[this.core(select.operands[0])] : select;
    if (test.op !== "less" && test.op !== "slice") return false;
    const isTop = test.op === "slice" && test.index === cells[test.operands[0]].width - 1;
    const tested =
      isTop || test.operands.some(isZero) ? test.operands.map((node) => this.core(node)) : [];
    const subtracted = arms.map((arm) =>
      arm.op === "sub" ? arm.operands.map((node) => this.core(node)) : [],
    );
    const [[a, b], [c, d]] = subtracted;
    if (a !== undefined && a === d && b === c) return true;
    if (
      subtracted.some(
        ([from, value]) => from !== undefined && isZero(from) && tested.includes(value),
      )
    )
      return true;
    const passesTested = operands.slice(1).some((arm) => {
      const passed = this.armsBelow(arm);
      return passed.some((node) => tested.includes(node));
    });
    return passesTested && arms.some((arm) => isConstant(arm, 0n));
  }

  /** The numbers that a node is some bits of, through one more multiplexer at most. */
  private armsBelow(node: Node): Node[] {
    const { cells } = this;
    const own = this.core(node);
    const arms = cells[own].op === "mux" ? cells[own].operands.slice(1) : [own];
    return arms
      .map((arm) => this.core(arm))
      .flatMap((arm) =>
        cells[arm].op === "slice" ? [arm, this.core(cells[arm].operands[0])] : arm,
      );
  }

  private guess(node: Node): Guess {
    const { registers, memories, inputs } = this.datapath;
    const cell = this.cells[node];
    const { op, width, operands, index, signed } = cell;
    const [a, b] = operands.map((one) => this.of(one));
    const sign = signed ? "signed" : "unsigned";
    switch (op) {
      case "constant":
        return { range: point(BigInt.asIntN(width, cell.value)) };
      case "input":
        return {
          isData: width > 1,
          sign: this.declared(inputs[index].name) ? "signed" : undefined,
        };
      case "register":
      case "read": {
        const { name } = op === "read" ? memories[index] : registers[index];
        const taken =
          op === "read" ? memories[index].writes.map(({ data }) => data) : this.arms[index];
        const held =
          op === "read"
            ? { ...this.either(taken, width), isData: true }
            : this.either(taken, width);
        return this.declared(name) ? { ...held, sign: "signed", isDeclared: true } : held;
      }
      case "add":
      case "sub":
      case "mul": {
        const [x, y] = [a, b].map((one) => one.range);
        const isComputed =
          a.isComputed || b.isComputed || ((a.isData || b.isData) && !this.counts.has(node));
        const both = merged([a, b]);
        return {
          ...both,
          between:
            signOfInterpolation(this.cells, cell, this.takenBy) ??
            (op === "add" ? both.between : undefined),
          isComputed,
          isDeclared: false,
          range: x && y && RANGES[op](x, y),
        };
      }
      case "div":
      case "mod":
        return { ...merged([a, b]), isComputed: a.isData || b.isData, isDeclared: false, sign };
      case "site":
        return { ...a, sign: "signed" };
      case "extend": {
        const own = this.cells[operands[0]].width;
        return {
          ...a,
          sign,
          isDeclared: signed && a.isDeclared,
          range: within(a, own, signed) ?? windowOf(own, signed),
        };
      }
      case "slice": {
        const inner = this.cells[operands[0]];
        const isTop = index + width === inner.width;
        const range = a.range && {
          low: a.range.low >> BigInt(index),
          high: a.range.high >> BigInt(index),
        };
        return {
          ...a,
          range,
          isDeclared: isTop && a.isDeclared,
          isCut: a.isCut || (!isTop && index > 0 && inner.op === "register"),
        };
      }
      case "concat": {
        const top = operands[operands.length - 1];
        const { range, sign: own, isDeclared } = this.of(top);
        const below = BigInt(width - this.cells[top].width);
        const whole = range && { low: range.low << below, high: ((range.high + 1n) << below) - 1n };
        return {
          ...merged(operands.map((one) => this.of(one))),
          sign: own,
          isDeclared,
          range: whole,
        };
      }
      case "mux": {
        const chosen = this.either(operands.slice(1), width);
        return this.rectifies(cell)
          ? { ...chosen, sign: "unsigned", range: undefined, isDeclared: false, between: undefined }
          : chosen;
      }
      case "shr":
        return { ...a, sign, range: undefined };
      case "shl":
      case "not":
      case "call":
        return { ...a, range: undefined };
      case "and":
      case "or":
      case "xor":
        return merged([a, b]);
      case "eq":
      case "less":
      case "parity":
        return {};
    }
  }

  /** A choice among nodes. All ones is the largest unsigned number, unless a sign is known to be wanted. */
  private either(nodes: Node[], width: number): Guess {
    const guesses = nodes.map((node) => this.of(node));
    const ranges = guesses.flatMap(({ range }) => range ?? []);
    const isKnown = ranges.length > 0 && ranges.length === nodes.length;
    const range = isKnown
      ? ranges.reduce((all, one) => hull(all, movedNear(one, all, width)))
      : undefined;
    const has = (value: bigint): boolean =>
      nodes.some((node) => this.cells[node].op === "constant" && this.cells[node].value === value);
    const all = merged(guesses);
    if (width > 1 && has((1n << BigInt(width)) - 1n) && !all.isDeclared)
      return { ...all, range, sign: "unsigned" };
    return { ...all, range, isCut: all.isCut && !has(1n << BigInt(width - 1)) };
  }
}

function merged(guesses: Guess[]): Guess {
  const signs = guesses.map(({ sign }) => sign);
  const betweens = new Set(guesses.flatMap(({ isData, between }) => (isData ? [between] : [])));
  return {
    between: betweens.size === 1 ? [...betweens][0] : undefined,
    sign: signs.includes("signed") ? "signed" : signs.find(Boolean),
    isDeclared: guesses.some(({ isDeclared }) => isDeclared),
    isCut: guesses.some(({ isCut }) => isCut),
    isData: guesses.some(({ isData }) => isData),
    isComputed: guesses.some(({ isComputed }) => isComputed),
  };
}
