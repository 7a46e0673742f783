import type { Diagnostics } from "../../formats/diagnostics";
import { listBriefly } from "../../netlist/words";
import { type Draft, type Stretch, wordSet } from "./draft";

const DECLARES_SIGNAL = wordSet("input output inout wire tri reg logic");
const signals = new WeakMap<Draft, Set<string>>();

/** The nets and variables that a unit declares outside its blocks, functions and tasks. */
export function signalsOf(draft: Draft): Set<string> {
  const { words } = draft;
  const found = signals.get(draft) ?? new Set<string>();
  if (signals.has(draft)) return found;
  const header = { from: 0, to: draft.next(";", 0) };
  const ports = draft
    .outermost(header)
    .findLast((at) => words[at] === "(" && words[at - 1] !== "#");
  const lists = draft
    .outermost({ from: header.to, to: draft.length })
    .filter((at) => DECLARES_SIGNAL.has(words[at]) && !/param|typedef/.test(words[at - 1]))
    .map((from) => ({ from, to: draft.next(";", from) }));
  if (ports !== undefined) lists.push(draft.inside(ports));
  for (const { from, to } of lists.flatMap((list) => draft.entries(list))) {
    const declared = draft.outermost({ from, to: draft.next("=", from, to) });
    found.add(draft.nameAt(declared.findLast((at) => draft.isName(at)) ?? -1));
  }
  signals.set(draft, found);
  return found;
}

/** The names that a block assigns. */
function targetsIn(draft: Draft, block: Stretch): Set<string> {
  const isTarget = (_: string, at: number): boolean => {
    let next = draft.after(at);
    while (draft.words[next] === "[") next = draft.after(next);
    return draft.words[next] === "=" || draft.words[next] === "<=";
  };
  const targets = draft.where(isTarget, block);
  const parts = targets.flatMap((at) =>
    draft.words[at] === "{" ? draft.outermost(draft.inside(at)) : at,
  );
  return new Set(parts.map((at) => draft.nameAt(at)));
}

/**
 * Warns if a block without a clock reads a signal that its event list, which starts at `list`, leaves
 * out. Synthesis ignores the list, so the gates then do not do what a simulation does.
 */
export function warnOfSensitivity(
  draft: Draft,
  list: number,
  block: Stretch,
  warnings: Diagnostics,
): void {
  const events = draft.words.slice(list, block.from).map((word) => word.replace(/^\\/, ""));
  if (events.some((word) => /^(\*|posedge|negedge|edge)$/.test(word))) return;
  const covered = new Set([...events, ...targetsIn(draft, block)]);
  const isMissing = (_: string, at: number): boolean =>
    draft.isName(at) &&
    draft.words[at - 1] !== "." &&
    signalsOf(draft).has(draft.nameAt(at)) &&
    !covered.has(draft.nameAt(at));
  const missing = new Set(draft.where(isMissing, block).map((at) => draft.nameAt(at)));
  if (missing.size === 0) return;
  const message = `This event list leaves out ${listBriefly([...missing])}. The block is read as 'always @*', as synthesis reads it, so a simulation may differ.`;
  warnings.add("simulation-mismatch", draft.placeOf(list - 1), message);
}
