// What the logic of a design tells of its ports and registers: their signs, lanes and roles.
import type { Design, Pin } from "../../datapath/design";
import { simplify } from "../../datapath/simplify";
import type { Attempt } from "../rtl/attempts";
import { Numbers, readingFor } from "./numbers";
import { isSigned } from "./operators";
import { type Inference, type Lane, widthOf } from "./reading";
import { resetsAmong } from "./resets";
import { stretchesOf } from "./logic";
import type { Translation } from "./translate";

/** The bits of the exponent and the fraction of the usual floating-point formats. */
const FLOATS = new Set(["5 10", "8 7", "8 23", "11 52"]);

/** Whether a variable or a memory is declared signed. slang's wires do not say. */
function declaredIn({ rtlil, prepared }: Attempt): (name: string) => boolean {
  const memories = new Map(rtlil.memories.map(({ name, src }) => [name, src]));
  const known = new Map<string, boolean>();
  const find = (name: string): boolean => {
    const wire = rtlil.wire(`\\${name}`);
    if (wire?.signed || wire?.direction) return wire.signed;
    const spot = prepared.sheet.spotIn(wire?.attributes.src ?? memories.get(`\\${name}`));
    for (let at = spot?.at ?? 0; spot && at > 0; at--) {
      const word = spot.draft.words[at];
      if (/^(signed|integer|int|shortint|longint|byte)$/.test(word)) return true;
      if (/^(unsigned|reg|logic|wire|bit|input|output|;)$/.test(word)) break;
    }
    return false;
  };
  return (name) => known.get(name) ?? (known.set(name, find(name)).get(name) as boolean);
}

/** Gives a design's registers, memories and inputs the hints of another's that have their names. */
export function copyHints(like: Design, { datapath, inputs }: Design): void {
  const signed = new Set(
    [...like.datapath.registers, ...like.datapath.memories].flatMap((one) =>
      one.signed ? one.name : [],
    ),
  );
  for (const store of [...datapath.registers, ...datapath.memories])
    store.signed = signed.has(store.name);
  const ports = new Map(like.inputs.map((port) => [port.name, port]));
  for (const port of inputs)
    if (ports.get(port.name)?.role?.endsWith("reset")) port.role ??= ports.get(port.name)?.role;
}

/** Sets the design's hints, and gives what reads its buses. */
export function inferFrom(
  design: Design,
  attempt: Attempt,
  { wiring, lanes, sites, pins }: Translation,
): Inference {
  const { builder } = wiring;
  const nodes = design.outputs.map((port, at) =>
    lanes[at].map((from, lane) =>
      builder.slice(port.node, from, (lanes[at][lane + 1] ?? widthOf(port)) - from),
    ),
  );
  const isArithmetic = /^\$(add|sub|mul|neg)$/;
  const signedSites = new Set(
    [...sites].flatMap(([cell, { node }]) =>
      isArithmetic.test(cell.type) && isSigned(cell) ? node : [],
    ),
  );
  const roots = nodes.flat().map((node): Pin => ({ name: "", node, kind: "output" }));
  const plain = simplify(
    { ...design, pins: [...pins, ...roots] },
    (_, node) => signedSites.has(node),
    { narrows: false },
  );
  const { datapath } = plain.design;
  const numbers = new Numbers(datapath, declaredIn(attempt));

  const extended = new Set(
    datapath.cells.flatMap(({ op, signed, operands }) =>
      op === "extend" && signed ? operands : [],
    ),
  );
  const signed = new Set<string>();
  datapath.cells.forEach(({ op, index, width }, node) => {
    const store =
      op === "register" ? datapath.registers[index] : op === "read" && datapath.memories[index];
    if (store && (extended.has(node) || readingFor(numbers.of(node), width).signed))
      signed.add(store.name);
  });
  for (const store of [...design.datapath.registers, ...design.datapath.memories])
    store.signed = signed.has(store.name);
  const resets = resetsAmong(datapath, plain.design.inputs);
  for (const port of design.inputs) port.role ??= resets.get(port.name);

  return (bits, { isWanted, isDeclared }) => {
    const laneAt = ([port, bit]: (typeof bits)[0]): number => lanes[port].indexOf(bit);
    const pieces = stretchesOf(bits.length, (at) => laneAt(bits[at]) >= 0).map(
      ([from, to]): Piece => {
        const guess = numbers.of(plain.nodeOf(nodes[bits[from][0]][laneAt(bits[from])]) as number);
        const isApart = from > 0 && bits[from][0] !== bits[from - 1][0];
        return {
          from,
          to,
          isApart,
          isComputed: !!guess.isComputed,
          ...readingFor(guess, to - from),
        };
      },
    );
    return wordsAmong(pieces, isWanted, isDeclared);
  };
}

/** Bits of a bus that come from one place. `isApart` says that they start another port. */
interface Piece extends Lane {
  isComputed: boolean;
  isApart: boolean;
}

function wordsAmong(pieces: Piece[], isWanted: boolean, isDeclared: boolean): Lane[] {
  const sizeOf = ({ from, to }: Lane): number => to - from;
  const top = pieces[pieces.length - 1];
  const whole = { from: 0, to: top.to, signed: sizeOf(top) > 1 && top.signed, doubt: top.doubt };
  const words: Lane[] = [];
  pieces.forEach((piece, at) => {
    const below = pieces[at - 1];
    // A single bit belongs to the number above it, as a sticky bit does, and a carry to the sum below.
    const joins =
      below?.isComputed && (piece.isApart || (sizeOf(below) === 1 && !isFlag(pieces, at - 1)));
    if (joins && (piece.isComputed || piece.isApart))
      words.push({
        ...piece,
        from: (words.pop() as Lane).from,
        signed: sizeOf(piece) > 1 && piece.signed,
      });
    else if (piece.isComputed && !isFlag(pieces, at)) words.push(piece);
  });
  if (words.length === 0) return isWanted ? [whole] : [];
  if (words.length > 1 && words.every((word) => sizeOf(word) === sizeOf(words[0]))) return words;
  if (isDeclared) return [whole];
  const fields = [pieces.at(-2) ?? top, { ...whole, to: pieces.at(-2)?.from ?? 0 }].map(sizeOf);
  if (sizeOf(top) === 1 && FLOATS.has(fields.join(" ")))
    return [{ ...whole, signed: false, doubt: "it has the fields of a floating-point number" }];
  if (words.length === 1) return words;
  return words.map((word) => ({ ...word, doubt: "its bus holds fields of different widths" }));
}

/** Whether a piece is a single bit on top of a number of its own port, as a flag of overflow is. */
function isFlag(pieces: Piece[], at: number): boolean {
  const [below, piece] = [pieces[at - 1], pieces[at]];
  return (
    piece.to - piece.from === 1 &&
    !piece.isApart &&
    !!below?.isComputed &&
    below.to - below.from > 1
  );
}
