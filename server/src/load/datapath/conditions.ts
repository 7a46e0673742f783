// The Verilog expressions of directives. Each is added to the end of the top module, so that the front
// end gives it the meaning that it would have there.
import { ReadFault } from "../../formats/diagnostics";
import { type Argument, badDirective } from "../../formats/directives";
import { quote } from "../../runtime/errors";
import { Draft, type Sheet } from "../rtl/draft";
import type { Header } from "../rtl/header";
import type { Places } from "../rtl/places";
import { bitsOf, isPublic, type Rtlil, type Signal, type Wire } from "../rtl/rtlil";

/** How the names start of the wires that we add. */
export const OWN = "inexact$";
const MOST_PAST = 1000;
const PARTNERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

export class Conditions {
  private readonly drafts = new Set<Draft>();
  /** For each `$past`, how many cycles it looks back. */
  private depths: number[] = [];

  constructor(private readonly texts: Argument[]) {}

  add(drafts: Draft[], top: Draft, { body }: Header): void {
    if (this.texts.length === 0) return;
    this.depths = [];
    const own = this.texts.map((text, index) => this.draftOf(text, index));
    const last = own[own.length - 1];
    last.pieces[last.length - 1] += ` ${top.pieces.slice(body.to).join("")}`;
    top.pieces.fill("", body.to);
    drafts.splice(drafts.indexOf(top) + 1, 0, ...own);
    for (const draft of own) this.drafts.add(draft);
  }

  /** Adds the registers of each `$past`. What they hold at the start is unknown. */
  amend(rtlil: Rtlil): void {
    this.depths.forEach((depth, index) => {
      const [now, then] = ["now", "past"].map((name) => rtlil.wire(`\\${OWN}${name}${index}`));
      if (!now || !then) return;
      let D = bitsOf(now);
      for (let step = 1; step <= depth; step++) {
        const Q = bitsOf(step < depth ? rtlil.addWire(`${then.name}_${step}`, then.width) : then);
        rtlil.cells.push({
          type: "$ff",
          name: `$past${index}_${step}`,
          parameters: {},
          pins: { D, Q },
        });
        D = Q;
      }
    });
  }

  /** The one bit of a condition. */
  signalOf(rtlil: Rtlil, text: Argument): Signal {
    const wire = rtlil.wire(`\\${OWN}condition${this.texts.indexOf(text)}`);
    if (!wire) throw badDirective(text, `${quote(text.text)} is not an expression.`);
    return bitsOf(wire);
  }

  /** Whether a `src` attribute lies in a condition. */
  has(src: string | undefined, sheet: Sheet): boolean {
    return this.drafts.size > 0 && this.drafts.has(sheet.spotIn(src)?.draft as Draft);
  }

  /** `read_verilog` makes a net of a misspelt name, which may leave a condition always true. */
  refuseNewNames({ wires }: Rtlil, places: Places): void {
    const isNew = (wire: Wire): boolean =>
      isPublic(wire) && !/[$.]/.test(wire.name) && this.has(wire.attributes.src, places.sheet);
    const wire = wires.find(isNew);
    if (wire)
      throw new ReadFault(
        "undeclared-net",
        places.ofWire(wire),
        `${quote(wire.name.slice(1))} is not declared.`,
      );
  }

  private draftOf(condition: Argument, index: number): Draft {
    const { text, source, start, end } = condition;
    const placeAt = (offset: number): Argument => {
      const length = /^[\w$]+/.exec(text.slice(offset))?.[0].length ?? 1;
      return {
        ...condition,
        source,
        start: start + offset,
        end: Math.min(start + offset + length, end),
      };
    };
    const draft = new Draft({
      kind: "loose",
      name: "",
      place: condition,
      isStub: false,
      text,
      placeAt,
    });
    checkExpression(draft, condition);
    const declarations: string[] = [];
    // An inner one comes first, as the outer one takes its text.
    for (const at of draft.where((word) => word === "$past").reverse()) {
      const [value, count, extra] =
        draft.words[at + 1] === "(" ? draft.entries(draft.inside(at + 1)) : [];
      const depth = count ? Number(draft.words.slice(count.from, count.to).join(" ")) : 1;
      if (!value || extra || !Number.isInteger(depth) || depth < 1 || depth > MOST_PAST)
        throw badDirective(
          draft.placeOf(at),
          `Expected $past(EXPRESSION) or $past(EXPRESSION, N), where N is a number from 1 to ${MOST_PAST}.`,
        );
      const [now, then] = ["now", "past"].map((name) => `${OWN}${name}${this.depths.length}`);
      const inner = draft.textOf(value);
      this.depths.push(depth);
      declarations.push(`wire [$bits(${inner})-1:0] ${now}, ${then}; assign ${now} = ${inner};`);
      // The branch that is never taken gives it the sign of its expression.
      draft.replace(
        { from: at, to: draft.after(at + 1) },
        `(1'b0 ? (${inner}) : $signed(${then}))`,
      );
    }
    draft.pieces[0] = `${declarations.join(" ")} wire ${OWN}condition${index} = |(${draft.pieces[0]}`;
    draft.pieces[draft.length - 1] += ");";
    return draft;
  }
}

/** Refuses a text that could be more than one expression, and so change the design. */
function checkExpression(draft: Draft, condition: Argument): void {
  const open: string[] = [];
  const expected = "Expected one Verilog expression, such as 'valid && gain < 200'.";
  if (condition.text.includes("`"))
    throw badDirective(condition, "A condition cannot use a macro. Write its value.");
  draft.words.forEach((word, at) => {
    if (word in PARTNERS && word.length === 1) open.push(PARTNERS[word]);
    const isStray = /^[)\]}]$/.test(word) ? open.pop() !== word : word === "," && open.length === 0;
    if (isStray || word === ";" || word === "=")
      throw badDirective(draft.placeOf(at), `${quote(word)} is not expected here. ${expected}`);
  });
  if (open.length > 0 || draft.length === 0) throw badDirective(condition, expected);
}
