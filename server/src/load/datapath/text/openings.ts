// Where a unit's text can take one more declaration, or one more parameter.
import { firstIndex } from "../../../runtime/bisect";
import type { Stretch } from "../../rtl/draft";
import { type Header, headerOf, type Instantiation } from "../../rtl/header";
import type { Home, Insertion, Opening } from "./design-text";
import type { Gap, Spans } from "./spans";

const ITEM_ENDS = /^(;|end|endcase|endfunction|endtask|endgenerate|endspecify)$/;
const REGIONS = /^(generate|class|property|sequence|covergroup|clocking|checker)$/;
const TRANSLATES_AGAIN = /^[^]*(translate|synthesis)[_ ]on\b([^\r\n]*\*\/|[^\r\n]*)/;
/** What may follow a token on its line and belongs to it. */
const REST_OF_LINE = /^(?:[ \t]*\/\*.*?\*\/)*[ \t]*(?:\/\/.*)?(?=[\r\n])/;

export class Openings {
  readonly header: Header;
  /** The tokens that start an item, before which a declaration can stand whatever macros are defined. */
  private readonly items: { at: number; gap: Gap }[] = [];

  constructor(private readonly spans: Spans) {
    const { draft } = spans;
    const { words } = draft;
    this.header = headerOf(draft);
    const isLoose = draft.unit.kind === "loose";
    const { file } = spans.around({ from: 0, to: 1 });
    let regions = 0;
    for (let at = isLoose ? 0 : this.header.body.from; at < draft.length; at = draft.after(at)) {
      const end = words[at - 2] === ":" && words[at - 3]?.startsWith("end") ? at - 3 : at - 1;
      const starts = at === 0 || (ITEM_ENDS.test(words[end]) && !/^(else|:)$/.test(words[at]));
      const gaps =
        starts && regions === 0 ? [spans.gapBefore(at), at > 0 && spans.gapAfter(at - 1)] : [];
      const gap = gaps.find(
        (one) => one && (isLoose || (one.file === file && one.depth === spans.depthAt(0))),
      );
      if (gap) this.items.push({ at, gap });
      const isAsserted = words[at + 1] === "(";
      regions += Number(REGIONS.test(words[at]) && !isAsserted);
      regions -= Number(words[at].startsWith("end") && REGIONS.test(words[at].slice(3)));
    }
  }

  /** Before the item that a token is in, or before an earlier one. */
  homeBefore(at: number): Home | undefined {
    const { items } = this;
    return this.homeAt(items[firstIndex(items.length, (one) => items[one].at > at) - 1]);
  }

  homeAfterParameters(): Home | undefined {
    const last = this.header.parameters.at(-1)?.at ?? 0;
    return this.homeAt(this.items.find(({ at }) => at > last));
  }

  /** For a parameter that comes after all others, so that values given by position keep their meaning. */
  ofUnit(): Opening | undefined {
    const { draft } = this.spans;
    let at = this.header.name + 1;
    while (draft.words[at] === "import") at = draft.next(";", at) + 1;
    if (draft.words[at] === "#") return this.inList(draft.inside(at + 1), "parameter ");
    if (this.header.parameters.length === 0) return this.after(at - 1, " #(parameter ", ")");
    const home = this.homeAfterParameters();
    return home && { ...home, edits: [], before: `\n${home.indent}parameter `, after: ";" };
  }

  /** `names` are those of the module's parameters, since values by position must be named too. */
  ofInstance({ at, overrides }: Instantiation, names: string[]): Opening | undefined {
    const { spans } = this;
    const { draft } = spans;
    if (draft.words[at + 1] !== "#") return this.after(at, " #(", ")");
    const edits: Insertion[] = [];
    const isBare = draft.words[at + 2] !== "(";
    for (const [position, { name, value }] of overrides.entries()) {
      if (name !== undefined) continue;
      const span = value.from < value.to ? spans.exact(value) : undefined;
      if (!span || position >= names.length) return undefined;
      const { file, start, end } = span;
      edits.push({ file, at: start, text: `${isBare ? "(" : ""}.${names[position]}(` });
      edits.push({ file, at: end, text: this.blankAfter(value.to - 1) + ")" });
    }
    const opening = isBare ? this.after(at + 2, ", ", ")") : this.inList(draft.inside(at + 2), "");
    return opening && { ...opening, edits: [...edits, ...opening.edits] };
  }

  private inList(list: Stretch, keyword: string): Opening | undefined {
    const { spans } = this;
    const last = spans.draft.entries(list).at(-1);
    const gap = spans.gapBefore(list.to);
    if (!gap || spans.isExpanded(list.to)) return undefined;
    const { file, start, end } = gap;
    const plain = { edits: [], file, after: "" };
    if (!last) return { ...plain, at: start, before: keyword };
    const { text } = spans.files.sources[file];
    const own = spans.exact({ from: last.to - 1, to: last.to });
    const comma = `${this.blankAfter(last.to - 1)},`;
    // After an `endif, the comma must stand outside its branches.
    if (own?.end !== start) return { ...plain, at: end, before: `, ${keyword}` };
    const indent = indentBefore(text, spans.around(last).start);
    const rest = REST_OF_LINE.exec(text.slice(start, end))?.[0];
    if (indent === undefined || rest === undefined)
      return { ...plain, at: start, before: `${comma} ${keyword}` };
    const edits = [{ file, at: start, text: comma }];
    return { ...plain, edits, at: start + rest.length, before: `\n${indent}${keyword}` };
  }

  private after(at: number, before: string, after: string): Opening | undefined {
    const span = this.spans.exact({ from: at, to: at + 1 });
    return span && { edits: [], file: span.file, at: span.end, before, after };
  }

  /** An escaped name ends at a blank. */
  private blankAfter(at: number): string {
    return this.spans.draft.words[at].startsWith("\\") ? " " : "";
  }

  /** The comments above an item stay with it, and those beside the last item with that. */
  private homeAt(item: { at: number; gap: Gap } | undefined): Home | undefined {
    if (!item) return undefined;
    const { file, start, end } = item.gap;
    const { text } = this.spans.files.sources[file];
    const between = text.slice(start, end);
    const rest = REST_OF_LINE.exec(between)?.[0] ?? "";
    const passed = TRANSLATES_AGAIN.exec(between)?.[0] ?? rest;
    const lineStart = Math.max(text.lastIndexOf("\n", end), text.lastIndexOf("\r", end)) + 1;
    const indent = /^[ \t]*/.exec(text.slice(lineStart, end))?.[0];
    const isOutdented = /^end/.test(this.spans.draft.words[item.at]) || lineStart < start;
    return { file, at: start + passed.length, indent: indent || (isOutdented ? "  " : "") };
  }
}

/** The blanks before an offset, if nothing else stands before it on its line. */
export function indentBefore(text: string, offset: number): string | undefined {
  let start = offset;
  while (/[ \t]/.test(text[start - 1] ?? "")) start--;
  return start === 0 || /[\r\n]/.test(text[start - 1]) ? text.slice(start, offset) : undefined;
}
