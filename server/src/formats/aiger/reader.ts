// Biere, "The AIGER And-Inverter Graph (AIG) Format", with the reset values of version 1.9.
import { InputError } from "../../runtime/errors";
import { blifName } from "../blif/writer";
import { LIMITS } from "../limits";

export function isAiger(head: string): boolean {
  return /^a[ai]g \d/.test(head);
}

class Cursor {
  offset = 0;
  private lineNumber = 0;
  private isBinary = false;

  constructor(
    private readonly file: string,
    private readonly bytes: Buffer,
  ) {}

  get atEnd(): boolean {
    return this.offset >= this.bytes.length;
  }

  fault(message: string): InputError {
    return new InputError(
      `${this.file}${this.isBinary ? `, byte ${this.offset}:` : `:${this.lineNumber}:1`} ${message}`,
    );
  }

  line(): string {
    this.lineNumber++;
    if (this.atEnd) throw this.fault("The file ends before its header says it does.");
    const found = this.bytes.indexOf(10, this.offset);
    const end = found < 0 ? this.bytes.length : found;
    const text = this.bytes.toString("utf8", this.offset, end);
    this.offset = end + 1;
    return text.trim();
  }

  literals(least: number, most: number, largest: number): number[] {
    const words = this.line().split(/\s+/);
    if (words.length < least || words.length > most || !words.every((word) => /^\d+$/.test(word))) {
      throw this.fault(`Expected ${least === 1 ? "a literal" : `${least} literals`}.`);
    }
    if (words.some((word) => Number(word) > largest))
      throw this.fault("A literal is above the header's largest variable.");
    return words.map(Number);
  }

  delta(): number {
    this.isBinary = true;
    for (let value = 0, scale = 1; scale < 2 ** 35 && !this.atEnd; scale *= 128) {
      const byte = this.bytes[this.offset++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw this.fault("The gates are cut off or damaged.");
  }
}

interface Aig {
  inputs: number[];
  latches: number[][];
  /** The plain ones, then the bad-state properties. */
  outputs: number[];
  plainCount: number;
  /** Output, then the two inputs, for each gate. */
  gates: number[];
  symbols: Map<string, string>;
  comments: string[];
}

/** After the bad states, in the header's order. Each bears on what the others mean, and is no output. */
const UNREAD_SECTIONS = [
  "The file has invariant constraints, and Inexact would count errors on the runs that they rule out. Fold them into the outputs first, as ABC's 'fold' does.",
  "The file has justice properties, which speak of endless runs and are no outputs. Write it without them.",
  "The file has fairness constraints, which speak of endless runs and are no outputs. Write it without them.",
];

function parse(cursor: Cursor): Aig {
  const [kind, ...header] = cursor.line().split(/\s+/);
  const [variables, inputCount, latchCount, plainCount, gateCount, badCount = 0, ...others] =
    header.map(Number);
  const outputCount = plainCount + badCount;
  if (header.length < 5 || header.length > 9 || !header.every((word) => /^\d+$/.test(word)))
    throw cursor.fault(`Expected '${kind} M I L O A'.`);
  const unread = UNREAD_SECTIONS.find((_, index) => others[index] > 0);
  if (unread) throw cursor.fault(unread);
  if (variables > LIMITS.flatSize) throw cursor.fault(`The limit is ${LIMITS.flatSize} variables.`);
  for (const [ports, count] of Object.entries({ inputs: inputCount, outputs: outputCount })) {
    if (count > LIMITS.aigerPorts)
      throw cursor.fault(
        `The circuit has ${count} ${ports}, and Inexact's limit on the ports of an AIGER file is ${LIMITS.aigerPorts} ${ports}.`,
      );
  }
  const isBinary = kind === "aig";
  const sum = inputCount + latchCount + gateCount;
  if (isBinary ? sum !== variables : sum > variables)
    throw cursor.fault("The header's counts do not add up.");
  const largest = variables * 2 + 1;
  const defined = new Uint8Array(variables + 1).fill(1, 0, 1);
  let count = 0;
  /** A line that defines a variable. The binary form leaves its first literal out. */
  const definition = (least: number, most: number): number[] => {
    const rest = (): number[] => (most > 1 ? cursor.literals(least - 1, most - 1, largest) : []);
    const literals = isBinary ? [++count * 2, ...rest()] : cursor.literals(least, most, largest);
    if (literals[0] & 1 || defined[literals[0] >> 1]++)
      throw cursor.fault(`Literal ${literals[0]} cannot be defined here.`);
    return literals;
  };
  const inputs = Array.from({ length: inputCount }, () => definition(1, 1)[0]);
  const latches = Array.from({ length: latchCount }, () => {
    const [own, next, reset = 0] = definition(2, 3);
    if (reset > 1 && reset !== own)
      throw cursor.fault(`A latch starts at 0, at 1, or at its own literal ${own} for unknown.`);
    return [own, next, reset];
  });
  const outputs = Array.from({ length: outputCount }, () => cursor.literals(1, 1, largest)[0]);
  const gates: number[] = [];
  for (let gate = 0; gate < gateCount; gate++) {
    if (!isBinary) {
      gates.push(...definition(3, 3));
      continue;
    }
    const [own] = definition(1, 1);
    const first = own - cursor.delta();
    const second = first - cursor.delta();
    if (first === own || second < 0) throw cursor.fault("The gates are damaged.");
    gates.push(own, first, second);
  }
  const stray = [gates, outputs, latches.map((latch) => latch[1])]
    .flat()
    .find((literal) => !defined[literal >> 1]);
  if (stray !== undefined) throw cursor.fault(`Literal ${stray} is used but never defined.`);
  const symbols = new Map<string, string>();
  const comments: string[] = [];
  for (let inComments = false; !cursor.atEnd;) {
    const line = cursor.line();
    const symbol = /^([ilob]\d+)\s+(.+)$/.exec(line);
    if (inComments) comments.push(line);
    else if (symbol) symbols.set(symbol[1], symbol[2]);
    else if (line.startsWith("c")) inComments = true;
    else if (line !== "") throw cursor.fault("Expected a symbol or 'c'.");
  }
  return { inputs, latches, outputs, plainCount, gates, symbols, comments };
}

/** The same circuit as BLIF, which gives it text to show and to patch. Throws `InputError`. */
export function aigerToBlif(file: string, bytes: Buffer, model: string): string {
  const { inputs, latches, outputs, plainCount, gates, symbols, comments } = parse(
    new Cursor(file, bytes),
  );
  const taken = new Set<string>();
  const unique = (wanted: string): string => {
    let name = blifName(wanted);
    for (let attempt = taken.size; taken.has(name); attempt++)
      name = `${blifName(wanted)}_dup${attempt}`;
    taken.add(name);
    return name;
  };
  // Without symbols no two names can meet, which saves a set of them all.
  const nameOf = (key: string): string =>
    symbols.size === 0 ? key : unique(symbols.get(key) ?? key);
  /** By variable. */
  const names: (string | undefined)[] = [];
  inputs.forEach((literal, index) => (names[literal >> 1] = nameOf(`i${index}`)));
  latches.forEach(([literal], index) => (names[literal >> 1] = nameOf(`l${index}`)));
  const outputNames = outputs.map((literal, index) => {
    const key = index < plainCount ? `o${index}` : `b${index - plainCount}`;
    const symbol = symbols.get(key);
    const isPassed = !(literal & 1) && symbol !== undefined && names[literal >> 1] === symbol;
    return isPassed ? symbol : nameOf(key);
  });
  const net = (literal: number): string => (names[literal >> 1] ??= unique(`n${literal >> 1}`));
  const lines = [
    ...comments.filter((line) => /^inexact:\P{Cc}*$/u.test(line)).map((line) => `# ${line}`),
    `.model ${blifName(model)}`,
    ...inputs.map((literal) => `.inputs ${net(literal)}`),
    ...outputNames.map((name) => `.outputs ${name}`),
  ];
  const wire = (literal: number, name: string): void => {
    if (net(literal) !== name) lines.push(`.names ${net(literal)} ${name}\n${~literal & 1} 1`);
  };
  for (const [literal, next, reset] of latches) {
    const input = unique(`${net(literal)}_next`);
    lines.push(`.latch ${input} ${net(literal)} ${reset > 1 ? 3 : reset}`);
    wire(next, input);
  }
  for (let at = 0; at < gates.length; at += 3) {
    const [own, a, b] = gates.slice(at, at + 3);
    lines.push(`.names ${net(a)} ${net(b)} ${net(own)}\n${~a & 1}${~b & 1} 1`);
  }
  outputs.forEach((literal, index) => wire(literal, outputNames[index]));
  if (names[0] !== undefined) lines.push(`.names ${net(0)}`);
  return `${lines.join("\n")}\n.end\n`;
}
