// Yosys is compiled for WebAssembly's newer exceptions (`try_table`, `exnref`), which Node 20 lacks.
// This rewrites them as the older `try` and `catch`. A C++ program has one tag, whose value is the
// address of the exception, so that address can stand for an `exnref` and every `catch` still works.
// Binaryen's `--strip-eh` loses the catches, and takes half a minute on a module of this size.

const SECTION = { type: 1, import: 2, memory: 5, global: 6, code: 10, tag: 13 };
const [EXNREF, I32] = [0x69, 0x7f];
const [BLOCK, LOOP, IF, TRY, CATCH, THROW, THROW_REF, END, BR, BR_TABLE, DROP, TRY_TABLE] = [
  0x02, 0x03, 0x04, 0x06, 0x07, 0x08, 0x0a, 0x0b, 0x0c, 0x0e, 0x1a, 0x1f,
];
const [TYPED_SELECT, GLOBAL_GET, GLOBAL_SET, I32_CONST, F32_CONST, F64_CONST, REF_NULL, BULK] = [
  0x1c, 0x23, 0x24, 0x41, 0x43, 0x44, 0xd0, 0xfc,
];

/** How many LEB128 operands each plain instruction has. Undefined for any that is not expected. */
const OPERANDS = [];
for (const [first, last, count] of [
  [0x00, 0x01, 0], // unreachable, nop
  [0x05, 0x05, 0], // else
  [0x08, 0x08, 1], // throw
  [0x0c, 0x0d, 1], // br, br_if
  [0x0f, 0x0f, 0], // return
  [0x10, 0x10, 1], // call
  [0x11, 0x11, 2], // call_indirect
  [0x1a, 0x1b, 0], // drop, select
  [0x20, 0x24, 1], // locals and globals
  [0x28, 0x3e, 2], // loads and stores
  [0x3f, 0x42, 1], // the memory's size, integer constants
  [0x45, 0xc4, 0], // arithmetic
])
  OPERANDS.fill(count, first, (OPERANDS.length = last + 1));
/** The same after the prefix 0xfc: saturating conversions, then bulk memory. */
const BULK_OPERANDS = [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1];

const MEMORY_IMPORT = Buffer.from("\x03env\x06memory\x02\x00\x00", "latin1");

function leb(value) {
  return value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...leb(value >>> 7)];
}

function sized(parts) {
  const body = Buffer.concat(parts.map((part) => (Array.isArray(part) ? Buffer.from(part) : part)));
  return Buffer.concat([Buffer.from(leb(body.length)), body]);
}

class Cursor {
  at = 0;

  constructor(bytes) {
    this.bytes = bytes;
  }

  /** Reads a LEB128 number. Only its low 32 bits are right. */
  number() {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.at++];
      if (shift < 32) value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  }

  /** Reads a length, and that many bytes. */
  sized() {
    const length = this.number();
    return this.bytes.subarray(this.at, (this.at += length));
  }

  /** Passes over a value type or a block's type, making an `exnref` an `i32` in place. */
  lowerType() {
    if (this.bytes[this.at] === EXNREF) this.bytes[this.at] = I32;
    this.number();
  }
}

function lowerTypes(bytes) {
  const cursor = new Cursor(bytes);
  for (let types = cursor.number(); types > 0; types--) {
    cursor.at++;
    for (let lists = 2; lists > 0; lists--)
      for (let values = cursor.number(); values > 0; values--) cursor.lowerType();
  }
  return [bytes];
}

/**
 * Reads the clauses of a `try_table`, and gives the handler to put before its `end`. With one tag,
 * the first clause takes every exception. The global `spare` serves to copy the address.
 */
function handlerOf(cursor, spare) {
  const copy = [GLOBAL_SET, GLOBAL_GET, GLOBAL_GET].flatMap((code) => [code, ...leb(spare)]);
  const handlers = Array.from({ length: cursor.number() }, () => {
    // The kinds are catch, catch_ref, catch_all and catch_all_ref.
    const kind = cursor.number();
    if (kind < 2) cursor.number();
    // A clause counts labels from outside its block, and a handler from inside.
    return [CATCH, 0, ...[[], copy, [DROP], []][kind], BR, ...leb(cursor.number() + 1)];
  });
  return handlers[0];
}

function lowerFunction(bytes, spare) {
  const cursor = new Cursor(bytes);
  for (let groups = cursor.number(); groups > 0; groups--) {
    cursor.number();
    cursor.lowerType();
  }
  const parts = [];
  let copied = 0;
  const replace = (start, end, replacement) => {
    parts.push(bytes.subarray(copied, start), replacement);
    copied = end;
  };
  /** The handler of each open block that was a `try_table`. */
  const open = [];
  while (cursor.at < bytes.length) {
    const start = cursor.at++;
    const code = bytes[start];
    let operands = 0;
    if (OPERANDS[code] !== undefined) operands = OPERANDS[code];
    else if (code === BLOCK || code === LOOP || code === IF) open.push(cursor.lowerType());
    else if (code === END) {
      const handler = open.pop();
      if (handler) replace(start, start, handler);
    } else if (code === TRY_TABLE) {
      bytes[start] = TRY;
      cursor.lowerType();
      const clauses = cursor.at;
      open.push(handlerOf(cursor, spare));
      replace(clauses, cursor.at, []);
    } else if (code === THROW_REF) replace(start, cursor.at, [THROW, 0]);
    else if (code === REF_NULL && bytes[cursor.at] === EXNREF)
      replace(start, ++cursor.at, [I32_CONST, 0]);
    else if (code === TYPED_SELECT && cursor.number() === 1) cursor.lowerType();
    else if (code === BR_TABLE) operands = cursor.number() + 1;
    else if (code === F32_CONST) cursor.at += 4;
    else if (code === F64_CONST) cursor.at += 8;
    else operands = code === BULK ? BULK_OPERANDS[cursor.number()] : undefined;
    if (operands === undefined) throw new Error(`Unexpected instruction 0x${code.toString(16)}.`);
    for (; operands > 0; operands--) cursor.number();
  }
  return sized([...parts, bytes.subarray(copied)]);
}

/**
 * The module with the older exceptions. It also imports its memory, as `env.memory`, so that its
 * host can set a limit on it.
 */
export function lowerExceptions(wasm) {
  const module = new Cursor(Buffer.from(wasm));
  module.at = 8;
  const sections = [module.bytes.subarray(0, 8)];
  let spare;
  while (module.at < wasm.length) {
    const id = module.number();
    const bytes = module.sized();
    const cursor = new Cursor(bytes);
    const count = cursor.number();
    let parts = [bytes];
    if (id === SECTION.tag && count !== 1) throw new Error("The module has several tags.");
    if (id === SECTION.type) parts = lowerTypes(bytes);
    if (id === SECTION.memory) continue;
    if (id === SECTION.import) parts = [leb(count + 1), bytes.subarray(cursor.at), MEMORY_IMPORT];
    if (id === SECTION.global) {
      spare = count;
      parts = [leb(count + 1), bytes.subarray(cursor.at), [I32, 1, I32_CONST, 0, END]];
    }
    if (id === SECTION.code) {
      const bodies = Array.from({ length: count }, () => lowerFunction(cursor.sized(), spare));
      parts = [leb(count), ...bodies];
    }
    sections.push(Buffer.of(id), sized(parts));
  }
  return Buffer.concat(sections);
}
