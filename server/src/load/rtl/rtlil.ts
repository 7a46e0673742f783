// Reads and writes as much of Yosys's RTLIL as a flat design without processes needs.

import { fromAscii } from "./draft";

/** The constant bits. Those of wires are numbered from `FIRST_NET`. */
export enum Bit {
  Zero,
  One,
  X,
  Z,
}
export const FIRST_NET = 4;

/** Least significant bit first. */
export type Signal = number[];

export interface Wire {
  /** With its `\` if the user gave it, or its `$` if Yosys did. */
  name: string;
  first: number;
  width: number;
  offset: number;
  isAscending: boolean;
  signed: boolean;
  direction?: string;
  /** Its position among the ports. */
  port?: number;
  attributes: Record<string, string>;
}

export interface Cell {
  type: string;
  name: string;
  /** Where it is written, if that is known. */
  src?: string;
  /** As they are written, with `signed` or `real` before the value. */
  parameters: Record<string, string>;
  pins: Record<string, Signal>;
}

export interface Memory {
  name: string;
  width: number;
  size: number;
  offset: number;
  src?: string;
}

export class TooManyBits extends Error {}

export class Rtlil {
  readonly wires: Wire[] = [];
  readonly memories: Memory[] = [];
  cells: Cell[] = [];
  connections: [target: Signal, value: Signal][] = [];
  /** The wire of each bit. */
  readonly wireOf: (Wire | undefined)[] = new Array(FIRST_NET).fill(undefined);
  private readonly named = new Map<string, Wire>();

  get ports(): Wire[] {
    const ports = this.wires.filter((wire) => wire.direction);
    return ports.sort((a, b) => (a.port ?? 0) - (b.port ?? 0));
  }

  wire(name: string): Wire | undefined {
    return this.named.get(name);
  }

  addWire(name: string, width: number, more: Partial<Wire> = {}): Wire {
    const first = this.wireOf.length;
    const plain = { offset: 0, isAscending: false, signed: false, attributes: {} };
    const wire = { name, first, width, ...plain, ...more };
    for (let bit = 0; bit < width; bit++) this.wireOf.push(wire);
    this.wires.push(wire);
    this.named.set(name, wire);
    return wire;
  }
}

export function bitsOf({ first, width }: Wire): Signal {
  return Array.from({ length: width }, (_, bit) => first + bit);
}

export function isPublic({ name }: { name: string }): boolean {
  return name.startsWith("\\");
}

/** The name of a wire's bit as Verilog would index it. */
export function bitName(wire: Wire, bit: number): string {
  const { name, first, width, offset, isAscending } = wire;
  const index = offset + (isAscending ? first + width - 1 - bit : bit - first);
  return name.replace(/^\\/, "") + (width > 1 || offset !== 0 ? `[${index}]` : "");
}

export function numberIn({ parameters }: Cell, name: string): number {
  const text = parameters[name] ?? "0";
  if (/^\d+$/.test(text)) return Number(text);
  const bits = constantBits(text.replace("signed ", ""));
  return bits.reduceRight((sum, bit) => 2 * sum + Number(bit === Bit.One), 0);
}

/** The text of a string constant. */
export function stringIn(constant: string): string {
  const escapes: Record<string, string> = { n: "\n", t: "\t" };
  const bytes = Buffer.from(constant.slice(1, -1))
    .toString("latin1")
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(parseInt(code, 8)) : (escapes[code] ?? code),
    );
  return Buffer.from(bytes, "latin1").toString();
}

export function constantBits(text: string): Signal {
  const [size, digits] = text.split(/'s?/);
  if (digits === undefined)
    return Array.from({ length: 32 }, (_, bit) => (Number(size) >> bit) & 1);
  // A run of x is written as one.
  return Array.from({ length: Number(size) }, (_, bit) => {
    const value = "01xz".indexOf(digits[Math.max(digits.length - 1 - bit, 0)]);
    return value < 0 ? Bit.X : value;
  });
}

/** The signals in a line's words, from `from` on. */
function signalsIn(design: Rtlil, words: string[], from: number): Signal[] {
  const open: Signal[][] = [[]];
  for (let at = from; at < words.length; at++) {
    const word = words[at];
    const wire = design.wire(word);
    let signal: Signal;
    if (word === "{") {
      open.push([]);
      continue;
    } else if (word === "}") signal = (open.pop() ?? []).reverse().flat();
    else if (!wire) signal = constantBits(word);
    else if (!words[at + 1]?.startsWith("[")) signal = bitsOf(wire);
    else {
      const [high, low = high] = words[++at].slice(1, -1).split(":").map(Number);
      signal = bitsOf({ ...wire, first: wire.first + low, width: high - low + 1 });
    }
    open[open.length - 1].push(signal);
  }
  return open[0];
}

/** Reads the module that is marked as the top. Throws `TooManyBits` if its wires pass `mostBits`. */
export function readRtlil(bytes: Buffer, mostBits: number): Rtlil {
  const design = new Rtlil();
  let attributes: Record<string, string> = {};
  let isTop = false;
  let cell: Cell | undefined;
  for (let start = 0, end; (end = bytes.indexOf(10, start)) >= 0; start = end + 1) {
    const line = fromAscii(bytes.toString("utf8", start, end)).replace(/^ +/, "");
    const words = line.split(" ").filter(Boolean);
    const [keyword, name] = words;
    const after = (option: string): number | undefined =>
      words.includes(option) ? Number(words[words.indexOf(option) + 1]) : undefined;
    if (keyword === "attribute") {
      attributes[name.slice(1)] = line.slice(keyword.length + name.length + 2);
      continue;
    }
    if (keyword === "module") isTop = "top" in attributes;
    else if (!isTop) continue;
    else if (keyword === "wire") {
      const width = after("width") ?? 1;
      if (design.wireOf.length + width > mostBits) throw new TooManyBits(attributes.src);
      const direction = words.find((word) => /^(input|output|inout)$/.test(word));
      design.addWire(words[words.length - 1], width, {
        offset: after("offset") ?? 0,
        isAscending: words.includes("upto"),
        signed: words.includes("signed"),
        direction,
        port: direction === undefined ? undefined : after(direction),
        attributes,
      });
    } else if (keyword === "memory") {
      const [width = 1, size = 0, offset = 0] = ["width", "size", "offset"].map(after);
      const { src } = attributes;
      design.memories.push({ name: words[words.length - 1], width, size, offset, src });
    } else if (keyword === "cell") {
      cell = { type: name, name: words[2], src: attributes.src, parameters: {}, pins: {} };
      design.cells.push(cell);
    } else if (keyword === "parameter" && cell) {
      const [, flags, key, value] = /^parameter ((?:\w+ )*)[\\$](\S+) (.*)/s.exec(line) ?? [];
      cell.parameters[key] = flags + value;
    } else if (keyword === "connect" && cell) {
      cell.pins[name.replace(/^\\/, "")] = signalsIn(design, words, 2)[0];
    } else if (keyword === "connect") {
      design.connections.push(signalsIn(design, words, 1) as [Signal, Signal]);
    } else if (keyword === "end") cell = undefined;
    attributes = {};
  }
  return design;
}

export function signalText({ wireOf }: Rtlil, signal: Signal): string {
  const chunks: string[] = [];
  for (let from = 0, to = 1; from < signal.length; from = to++) {
    const wire = wireOf[signal[from]];
    const continues = (): boolean =>
      wireOf[signal[to]] === wire && (!wire || signal[to] === signal[to - 1] + 1);
    while (to < signal.length && continues()) to++;
    const part = signal.slice(from, to).reverse();
    chunks.push(
      wire
        ? `${wire.name} [${part[0] - wire.first}:${signal[from] - wire.first}]`
        : `${part.length}'${part.map((bit) => "01xz"[bit]).join("")}`,
    );
  }
  return chunks.length === 1 ? chunks[0] : `{ ${chunks.reverse().join(" ")} }`;
}

/** The design as a module named `top`. Of the attributes only `src` and `init` are kept. */
export function writeRtlil(design: Rtlil): string {
  const lines = ["attribute \\top 1", "module \\top"];
  const note = (name: string, value?: string): unknown =>
    value && lines.push(`attribute \\${name} ${value}`);
  const positions = new Map(design.ports.map((wire, index) => [wire, index + 1]));
  for (const wire of design.wires) {
    note("src", wire.attributes.src);
    note("init", wire.attributes.init);
    const port = wire.direction ? `${wire.direction} ${positions.get(wire)} ` : "";
    const range = `width ${wire.width} offset ${wire.offset} ${wire.isAscending ? "upto " : ""}`;
    lines.push(`wire ${range}${port}${wire.name}`);
  }
  for (const { name, width, size, offset, src } of design.memories) {
    note("src", src);
    lines.push(`memory width ${width} size ${size} offset ${offset} ${name}`);
  }
  for (const { type, name, src, parameters, pins } of design.cells) {
    note("src", src);
    lines.push(`cell ${type} ${name}`);
    for (const [key, text] of Object.entries(parameters))
      lines.push(text.replace(/^((?:[a-z]+ )*)/, (flags) => `parameter ${flags}\\${key} `));
    for (const [pin, signal] of Object.entries(pins))
      lines.push(`connect \\${pin} ${signalText(design, signal)}`);
    lines.push("end");
  }
  for (const [target, value] of design.connections)
    lines.push(`connect ${signalText(design, target)} ${signalText(design, value)}`);
  return `${lines.join("\n")}\nend\n`;
}
