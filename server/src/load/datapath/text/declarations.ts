// What a unit declares, by name and by the block that it is in.
import { type Draft, type Stretch, wordSet } from "../../rtl/draft";

/** A type as it is written. */
export interface WrittenType {
  /** Such as `integer` or the name of a `typedef`. Absent for plain bits. */
  base?: Stretch;
  /** Absent if neither `signed` nor `unsigned` is written. */
  signed?: boolean;
  /** The brackets that open its packed dimensions. */
  packed: number[];
}

export interface Declaration extends WrittenType {
  at: number;
  kind: "signal" | "parameter" | "type" | "function";
  /** The brackets that open its unpacked dimensions. */
  unpacked: number[];
  value?: Stretch;
  /** The block or function that it belongs to. Absent at the level of the unit. */
  block?: Stretch;
}

const KINDS = new Map<string, Declaration["kind"]>([
  ["parameter", "parameter"],
  ["localparam", "parameter"],
  ["typedef", "type"],
  ["function", "function"],
]);
const MODIFIERS = new Set([
  ...KINDS.keys(),
  ...wordSet(`input output inout wire reg logic bit tri uwire wand wor var const automatic static
    signed unsigned genvar`),
]);
export const INTEGER_WIDTHS = new Map([
  ["byte", 8],
  ["shortint", 16],
  ["int", 32],
  ["integer", 32],
  ["longint", 64],
]);
const BLOCKS = wordSet("begin function task");
/** A name after one of these, and before another name, is no type. */
const NO_TYPES = wordSet(`assign return else begin end do generate endgenerate endfunction endtask
  endcase initial always always_comb always_ff always_latch posedge negedge or module package task
  import default defparam unique priority`);

export class Declarations {
  private readonly named = new Map<string, Declaration[]>();

  constructor(private readonly draft: Draft) {
    const blocks: Stretch[] = [];
    for (let at = 0, free = 0; at < draft.length; at++) {
      while (blocks.length > 0 && blocks[blocks.length - 1].to <= at) blocks.pop();
      const outer = blocks.at(-1);
      if (BLOCKS.has(draft.words[at])) blocks.push({ from: at, to: draft.after(at) });
      if (at >= free) free = this.read(at, outer);
    }
  }

  /** What a name means at a token, or else at the level of the unit. */
  find(name: string, at = -1): Declaration | undefined {
    const visible = (this.named.get(name) ?? []).filter(
      ({ block }) => !block || (block.from <= at && at < block.to),
    );
    const innermost = Math.max(...visible.map(({ block }) => block?.from ?? -1));
    const own = visible.filter(({ block }) => (block?.from ?? -1) === innermost);
    // In the older style, a port is declared twice.
    const fullest = own.find(({ base, packed }) => base || packed.length > 0) ?? own[0];
    return own.some(({ signed }) => signed) ? { ...fullest, signed: true } : fullest;
  }

  /** Reads the declaration that starts at a token, if one does. Gives the token after its type. */
  private read(from: number, block: Stretch | undefined): number {
    const { draft } = this;
    const { words } = draft;
    const type: WrittenType = { packed: [] };
    let at = from;
    for (; MODIFIERS.has(words[at]) || INTEGER_WIDTHS.has(words[at]); at++) {
      if (INTEGER_WIDTHS.has(words[at])) type.base = { from: at, to: at + 1 };
      if (/^(un)?signed$/.test(words[at])) type.signed = words[at] === "signed";
    }
    if (at === from && !/^(;|,|\(|begin)$/.test(words[at - 1])) return from;
    const typeEnd = at + (words[at + 1] === "::" ? 3 : 1);
    const isOwnType = this.isName(at) && this.isName(this.pastBrackets(typeEnd));
    if (isOwnType) [type.base, at] = [{ from: at, to: typeEnd }, typeEnd];
    if (at === from) return from;
    for (; words[at] === "["; at = draft.after(at)) type.packed.push(at);
    const kind = KINDS.get(words[from]) ?? "signal";
    for (let name = at; this.isName(name); name++) {
      const declaration: Declaration = { ...type, at: name, kind, unpacked: [], block };
      const list = this.named.get(draft.nameAt(name)) ?? [];
      this.named.set(draft.nameAt(name), list);
      list.push(declaration);
      for (name++; words[name] === "["; name = draft.after(name)) declaration.unpacked.push(name);
      if (words[name] === "=") {
        const start = name + 1;
        while (name < draft.length && !/^[,;)]$/.test(words[name])) name = draft.after(name);
        declaration.value = { from: start, to: name };
      }
      if (words[name] !== "," || !/^[,;)=]$/.test(words[this.pastBrackets(name + 2)])) break;
    }
    return at;
  }

  private isName(at: number): boolean {
    const word = this.draft.words[at];
    return (
      this.draft.isName(at) &&
      !NO_TYPES.has(word) &&
      !MODIFIERS.has(word) &&
      !INTEGER_WIDTHS.has(word)
    );
  }

  private pastBrackets(at: number): number {
    while (this.draft.words[at] === "[") at = this.draft.after(at);
    return at;
  }
}
