// Compiles a program to straight-line WebAssembly, so that values stay in registers.
import type { Program } from "./program";
import { atFasterAlignment } from "./stack-alignment";

/** Steps in one function. A longer loop outgrows the processor's cache of decoded instructions. */
const CHUNK = 256;

const [I32, V128] = [0x7f, 0x7b];
const Op = {
  loop: 0x03,
  end: 0x0b,
  brIf: 0x0d,
  call: 0x10,
  get: 0x20,
  set: 0x21,
  tee: 0x22,
  const: 0x41,
  ne: 0x47,
  add: 0x6a,
};
const SIMD_PREFIX = 0xfd;
const Simd = { load: 0x00, store: 0x0b, not: 0x4d, and: 0x4e, andNot: 0x4f, or: 0x50, xor: 0x51 };
const Section = { type: 1, import: 2, function: 3, export: 7, code: 10 };

export interface Rows {
  start: number;
  pitch: number;
  bytes: number;
}

class Bytes {
  readonly values: number[] = [];

  raw(...values: number[]): this {
    this.values.push(...values);
    return this;
  }

  /** LEB128. A constant is signed, so its last byte must leave the sign bit clear. */
  number(value: number, signed = false): this {
    for (; value >= (signed ? 0x40 : 0x80); value >>>= 7) this.values.push((value & 0x7f) | 0x80);
    return this.raw(value);
  }

  name(text: string): this {
    return this.number(text.length).raw(...Buffer.from(text));
  }

  sized(inner: Bytes): this {
    this.number(inner.values.length);
    for (const value of inner.values) this.values.push(value);
    return this;
  }
}

/** Returns a function that does what the kernel's `simulate` does, as far as the roots show. */
export function compile(program: Program, memory: WebAssembly.Memory, rows: Rows): () => void {
  const stored = stepsToStore(program);
  const bodies: Bytes[] = [];
  for (let first = 0; first < stored.length; first += CHUNK) {
    const end = Math.min(first + CHUNK, stored.length);
    bodies.push(chunkBody(program.steps, stored, first, end, rows));
  }
  const main = new Bytes().raw(0);
  bodies.forEach((_, index) => main.raw(Op.call).number(index));
  bodies.push(main.raw(Op.end));

  const functions = new Bytes().number(bodies.length);
  const code = new Bytes().number(bodies.length);
  for (const body of bodies) {
    functions.raw(0);
    code.sized(body);
  }
  const module = new Bytes().raw(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
  module.raw(Section.type).sized(new Bytes().raw(1, 0x60, 0, 0));
  module.raw(Section.import).sized(new Bytes().raw(1).name("env").name("memory").raw(2, 0, 0));
  module.raw(Section.function).sized(functions);
  module.raw(Section.export).sized(
    new Bytes()
      .raw(1)
      .name("run")
      .raw(0)
      .number(bodies.length - 1),
  );
  module.raw(Section.code).sized(code);
  const compiled = new WebAssembly.Module(Uint8Array.from(module.values));
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  return atFasterAlignment(exports.run as () => void);
}

/** Marks the steps whose value is a root or is read by a later chunk. */
function stepsToStore({ steps, rowCount, roots }: Program): Uint8Array {
  const stored = new Uint8Array(steps.length / 4);
  const writer = new Int32Array(rowCount).fill(-1);
  for (let step = 0; step < stored.length; step++) {
    for (const literal of [steps[step * 4 + 2], steps[step * 4 + 3]]) {
      const from = writer[literal >> 1];
      if (from >= 0 && from < step - (step % CHUNK)) stored[from] = 1;
    }
    writer[steps[step * 4]] = step;
  }
  for (const root of roots) if (writer[root >> 1] >= 0) stored[writer[root >> 1]] = 1;
  return stored;
}

/** One loop over a row's vectors. Local 0 is the offset; step `first + i` has local `i + 1`. */
function chunkBody(
  steps: Int32Array,
  stored: Uint8Array,
  first: number,
  end: number,
  rows: Rows,
): Bytes {
  const body = new Bytes()
    .raw(2, 1, I32)
    .number(end - first)
    .raw(V128, Op.loop, 0x40);
  /** For a row written in this chunk: twice its local, plus 1 if that holds the inverse. */
  const held = new Map<number, number>();
  const isInverted = (literal: number): number => (literal ^ (held.get(literal >> 1) ?? 0)) & 1;
  const push = (literal: number): void => {
    const local = held.get(literal >> 1);
    if (local !== undefined) body.raw(Op.get).number(local >> 1);
    else
      body
        .raw(Op.get, 0, SIMD_PREFIX, Simd.load, 4)
        .number(rows.start + (literal >> 1) * rows.pitch);
  };
  for (let step = first; step < end; step++) {
    const [row, isXor, left, right] = steps.subarray(step * 4, step * 4 + 4);
    const inversions = isInverted(left) + isInverted(right);
    // One instruction a gate: ¬a ∧ ¬b is kept as a ∨ b, and its readers invert it.
    const inverted = isXor ? inversions & 1 : inversions >> 1;
    (isInverted(left) ? [right, left] : [left, right]).forEach(push);
    body.raw(SIMD_PREFIX, isXor ? Simd.xor : [Simd.and, Simd.andNot, Simd.or][inversions]);
    const local = step - first + 1;
    body.raw(Op.set).number(local);
    held.set(row, local * 2 + inverted);
    if (!stored[step]) continue;
    body.raw(Op.get, 0, Op.get).number(local);
    if (inverted) body.raw(SIMD_PREFIX, Simd.not);
    body.raw(SIMD_PREFIX, Simd.store, 4).number(rows.start + row * rows.pitch);
  }
  body.raw(Op.get, 0, Op.const, 16, Op.add, Op.tee, 0, Op.const).number(rows.bytes, true);
  return body.raw(Op.ne, Op.brIf, 0, Op.end, Op.end);
}
