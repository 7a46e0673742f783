// Edits that keep slang's translation to Yosys's cells from going wrong.
import type { Draft, Stretch } from "./draft";

/** These have parentheses, and then a statement or labels. */
const HEADED = /^(if|for|foreach|while|repeat|case[xz]?)$/;

/** The statement with each assignment's target in place of its value, and without its calls. */
function holding(draft: Draft, { from, to }: Stretch): string {
  const { words } = draft;
  const parts: string[] = [];
  for (let at = from; at < to;) {
    const end = draft.next(";", at, to);
    const colon = draft.next(":", at, end);
    const sign = Math.min(draft.next("<=", at, end), draft.next("=", at, end));
    let next = at + 1;
    if (HEADED.test(words[at]))
      parts.push(draft.textOf({ from: at, to: (next = draft.after(at + 1)) }));
    else if (/^(begin|end|endcase|else|unique0?|priority|default|:)$/.test(words[at])) {
      parts.push(draft.pieces[at]);
      // A block's name may not be given twice.
      if (/^(begin|end)$/.test(words[at]) && words[at + 1] === ":") next += 2;
    } else if (colon < sign) parts.push(draft.textOf({ from: at, to: (next = colon) }));
    else {
      const names = draft.outermost({ from: at, to: sign }).filter((one) => draft.isName(one));
      const isDeclaration = names.filter((one) => words[one - 1] !== ".").length > 1;
      const target = draft.textOf({ from: at, to: sign });
      if (isDeclaration) parts.push(`${draft.textOf({ from: at, to: end })};`);
      else
        parts.push(
          sign < end && draft.pieces[at] !== "" ? `${target} ${words[sign]} ${target};` : ";",
        );
      next = end + 1;
    }
    at = next;
  }
  return parts.join(" ");
}

/**
 * slang makes a register only of the bits that a block's clocked branch assigns, so a bit that only its
 * asynchronous reset assigns would become a constant. That branch now starts by holding those bits.
 */
export function holdResetBits(draft: Draft): void {
  const { words } = draft;
  for (const at of draft.where(
    (word, one) => /^always(_ff)?$/.test(word) && words[one + 1] === "@",
  )) {
    const edges = draft.where(
      (word) => word === "posedge" || word === "negedge",
      draft.inside(at + 2),
    );
    if (edges.length !== 2) continue;
    const from = draft.after(at + 2);
    const [test] = draft.where((word) => word === "if", { from, to: draft.statementEnd(from) });
    if (test === undefined) continue;
    const reset = { from: draft.after(test + 1), to: draft.statementEnd(draft.after(test + 1)) };
    const held = holding(draft, reset);
    if (words[reset.to] !== "else") draft.pieces[reset.to - 1] += ` else ${held}`;
    else {
      draft.pieces[draft.statementEnd(reset.to + 1) - 1] += " end";
      draft.pieces[reset.to] += ` begin ${held} `;
    }
  }
}

/** slang takes a memory's address as unsigned, so a write at a narrow -1 would land on the last word. */
export function widenSignedAddresses(draft: Draft): void {
  const { words } = draft;
  const signed = new Set(["$signed"]);
  for (const from of draft.where((word) => /^(signed|byte|shortint)$/.test(word))) {
    for (
      let at = from;
      at < draft.length && !/^(;|\)|input|output)$/.test(words[at]);
      at = draft.after(at)
    )
      if (draft.isName(at)) signed.add(words[at]);
  }
  for (const at of draft.where((word, one) => word === "[" && draft.isName(one - 1))) {
    const index = draft.inside(at);
    let next = at;
    while (words[next] === "[") next = draft.after(next);
    const isRange = draft.outermost(index).some((one) => words[one].endsWith(":"));
    const isSigned = draft.outermost(index).some((one) => signed.has(words[one]));
    if (words[next] !== "<=" || isRange || !isSigned || draft.pieces[at] !== "[") continue;
    draft.pieces[at] = `[int'(type(${draft.textOf(index)})'(`;
    draft.pieces[index.to] = "))]";
  }
}
