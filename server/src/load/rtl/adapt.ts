// Edits that make a front end read a text as a simulator does, and refusals where none can.
import { type Diagnostics, ReadFault } from "../../formats/diagnostics";
import { PRIMITIVES } from "../../formats/verilog/keywords";
import { Token } from "../../formats/verilog/lexer";
import { quote } from "../../runtime/errors";
import { type Draft, type Stretch, wordSet } from "./draft";
import { headerOf, instantiations } from "./header";
import { warnOfSensitivity } from "./sensitivity";
import { adaptPrimitive } from "./user-primitives";

/** The attribute that gives the value of a `tri0`, `tri1` or supply net where nothing drives it. */
export const PULL = "inexact_pull";

/** Words that a front end would pass over, or read as something else. */
const REFUSED: [words: Set<string>, what: string][] = [
  [
    wordSet("nmos pmos cmos rnmos rpmos rcmos tran tranif0 tranif1 rtran rtranif0 rtranif1"),
    "is a switch, and switches are not supported. Describe the function with gates or an assign",
  ],
  [
    wordSet("highz0 highz1"),
    "makes a three-state driver, and those are not supported. Use a multiplexer",
  ],
  [wordSet("trireg"), "stores a charge, which is not supported. Use a latch"],
  [
    wordSet("force release deassign"),
    "only has a meaning in simulation. Put it between 'synthesis translate_off' and 'synthesis translate_on' comments",
  ],
];

const REPORTING =
  /^\$((f?(display|write|monitor|strobe))[bho]?|dump\w+|writemem[bh]|fclose|fflush|info|warning|timeformat|sdf_annotate)$/;
/** Functions that neither front end has, as tests of the number of ones. No signal is unknown. */
const BY_COUNTING: Record<string, string> = {
  $onehot: "== 1",
  $onehot0: "<= 1",
  $isunknown: "< 0",
};
const STOPPING = wordSet("$error $fatal $finish $stop");
const TAKES_DELAY = new Set([...PRIMITIVES, ...wordSet("assign = <= wire tri ] bufif0 bufif1")]);

/** Whether a number has an x or a z among its digits. */
export function unknownDigit(word: string): "x" | "z" | undefined {
  const digits = /^[\d_]*'s?[bodh]?(.*)/i.exec(word)?.[1] ?? "";
  return /[z?]/i.test(digits) ? "z" : /x/i.test(digits) ? "x" : undefined;
}

/** Each item of the `case` at `at`: its labels, and where it ends. */
export function caseItems(draft: Draft, at: number): { labels: Stretch[]; end: number }[] {
  const items: { labels: Stretch[]; end: number }[] = [];
  const { to } = draft.inside(at);
  let from = draft.after(at + 1);
  if (draft.words[from] === "inside") from++;
  while (from < to) {
    const isDefault = draft.words[from] === "default";
    let colon = isDefault && draft.words[from + 1] !== ":" ? from : draft.next(":", from, to);
    for (let mark = from; (mark = draft.next("?", mark, colon)) < colon; mark++)
      colon = draft.next(":", colon + 1, to);
    const labels = isDefault ? [] : draft.entries({ from, to: colon });
    items.push({ labels, end: (from = Math.max(draft.statementEnd(colon + 1), from + 1)) });
  }
  return items;
}

/** Adapts a unit for either front end. `modules` are all those of the design, by name. */
export function adapt(draft: Draft, modules: Map<string, Draft>, warnings: Diagnostics): void {
  const { words, pieces } = draft;
  if (draft.unit.kind === "primitive") return adaptPrimitive(draft);
  for (const [at, word] of words.entries()) {
    const refusal = REFUSED.find(([refused]) => refused.has(word));
    if (refusal) throw new ReadFault("unsupported", draft.placeOf(at), `'${word}' ${refusal[1]}.`);
  }
  for (const [at, word] of words.entries()) {
    if (pieces[at] === "" || draft.kinds[at] === Token.Escaped) continue;
    // Synthesis takes these as promises. A simulator only warns when they are broken.
    if (/^(unique0?|priority)$/.test(word) && /^(if|case[xz]?)$/.test(words[at + 1]))
      pieces[at] = "";
    else if (word === "specify") draft.replace({ from: at, to: draft.after(at) }, "");
    else if (/^(tri|supply)[01]$/.test(word) && !/^[,)]$/.test(words[at + 1])) markPull(draft, at);
    else if (word === "triand" || word === "trior") pieces[at] = `w${word.slice(3)}`;
    else if (word === "case" || word === "casez") dropUnknownLabels(draft, at);
    else if (word === "initial") adaptInitial(draft, at);
    else if (/^always(_comb|_latch|_ff)?$/.test(word)) adaptAlways(draft, at, warnings);
    else if (word === "#" && TAKES_DELAY.has(words[at - 1]) && words[at + 1] !== "#")
      dropDelay(draft, at);
    else if (Object.hasOwn(BY_COUNTING, word)) countOnes(draft, at);
    else if (REPORTING.test(word)) dropCall(draft, at);
  }
  if (draft.unit.kind === "module") moveStartValues(draft);
  for (const { at, lists } of instantiations(draft, modules)) {
    if (modules.get(draft.nameAt(at))?.unit.kind === "primitive") {
      if (words[at + 1] === "#") dropDelay(draft, at + 1);
      const isUnnamed = (list: number): boolean =>
        !draft.isName(list - 1) || list - 1 === at || words[list - 2] === "#";
      for (const list of lists.filter(isUnnamed)) pieces[list] = ` \\$unnamed${list} (`;
    } else if (words[at + 1] === "#" && words[at + 2] !== "(") {
      pieces[at + 2] = `(${pieces[at + 2]})`;
    }
  }
}

/** slang takes the start value of an output for a default connection where an instance leaves it open. */
function moveStartValues(draft: Draft): void {
  const { ports, body } = headerOf(draft);
  for (const { at, direction, value } of ports) {
    if (direction !== "output" || !value) continue;
    draft.pieces[body.from - 1] += ` initial ${draft.pieces[at]} = ${draft.textOf(value)};`;
    draft.replace({ from: value.from - 1, to: value.to }, "");
  }
  // In the older style, the body declares the ports.
  for (const from of draft.outermost(body).filter((at) => draft.words[at] === "output")) {
    const end = draft.next(";", from);
    for (const entry of draft.entries({ from, to: end })) {
      const equals = draft.next("=", entry.from, entry.to);
      if (equals === entry.to) continue;
      const value = draft.textOf({ from: equals + 1, to: entry.to });
      draft.pieces[end] += ` initial ${draft.pieces[equals - 1]} = ${value};`;
      draft.replace({ from: equals, to: entry.to }, "");
    }
  }
}

function countOnes(draft: Draft, at: number): void {
  draft.pieces[at] = "($countones";
  draft.pieces[draft.after(at + 1) - 1] += ` ${BY_COUNTING[draft.words[at]]})`;
}

function dropCall(draft: Draft, at: number): void {
  const to = draft.next(";", at);
  draft.replace({ from: at, to }, "");
}

function dropDelay(draft: Draft, at: number): void {
  const to = draft.after(at + 1);
  const hasUnit = /^[munpf]?s$/.test(draft.words[to]) && !draft.startsLine(to);
  draft.replace({ from: at, to: to + Number(hasUnit) }, " ");
}

function markPull(draft: Draft, at: number): void {
  const isPort = /^(input|output|inout)$/.test(draft.words[at - 1]);
  const first = at - Number(isPort);
  draft.pieces[at] = "wire";
  draft.pieces[first] = `(* ${PULL} = 1'b${draft.words[at].at(-1)} *) ${draft.pieces[first]}`;
}

/** A label with an x, or in a plain `case` a z, matches no signal. Yosys takes it as a wildcard. */
function dropUnknownLabels(draft: Draft, at: number): void {
  if (draft.words[draft.after(at + 1)] === "inside") return;
  const never = draft.words[at] === "case" ? /^[\d_]*'.*[xz?]/i : /^[\d_]*'.*x/i;
  const isUnknown = ({ from, to }: Stretch): boolean =>
    (to === from + 1 || draft.words[from] === "{") &&
    draft.where((word) => never.test(word), { from, to }).length > 0;
  const items = caseItems(draft, at);
  let left = items.length;
  for (const { labels, end } of items.filter((item) => item.labels.some(isUnknown))) {
    const kept = labels.filter((label) => !isUnknown(label)).map((label) => draft.textOf(label));
    const to = kept.length > 0 ? labels[labels.length - 1].to : end;
    const isLast = kept.length === 0 && --left === 0;
    draft.replace({ from: labels[0].from, to }, isLast ? "default:;" : kept.join(", "));
  }
}

/** The delays and waits among a block's statements, other than those of assertions. */
function timingIn(draft: Draft, block: Stretch): number[] {
  const { words } = draft;
  const isTiming = (word: string, at: number): boolean =>
    word === "#"
      ? !TAKES_DELAY.has(words[at - 1]) && words[at - 1] !== "#" && words[at + 1] !== "#"
      : word === "wait" || (word === "@" && words[at - 2] !== "property");
  return draft.where(isTiming, block);
}

function adaptInitial(draft: Draft, at: number): void {
  const block = { from: at + 1, to: draft.statementEnd(at + 1) };
  const sets = draft.where((word) => /^(=|<=|\$readmem[bh])$/.test(word), block);
  // slang takes only blocking assignments here.
  let [depth, hasAssigned] = [0, false];
  for (let one = block.from; one < block.to; one++) {
    const word = draft.words[one];
    depth += Number(word === "(" || word === "[") - Number(word === ")" || word === "]");
    if (depth > 0) continue;
    if (word === "<=" && !hasAssigned) draft.pieces[one] = "=";
    hasAssigned = word === "=" || word === "<=" || (hasAssigned && word !== ";");
  }
  const [timing] = timingIn(draft, block);
  if (timing === undefined) return;
  if (sets.length === 0) return draft.replace(block, "begin end");
  if (sets[sets.length - 1] < timing && draft.words[block.from] === "begin") {
    const to = block.to - (draft.words[block.to - 2] === ":" ? 3 : 1);
    const isOutermost = draft.outermost(draft.inside(block.from)).includes(timing);
    if (isOutermost && draft.words[timing - 1] === ";")
      return draft.replace({ from: timing, to }, "");
  }
  const message = `An initial block that waits, as at this ${quote(draft.words[timing])}, is no start value. Put it between 'synthesis translate_off' and 'synthesis translate_on' comments.`;
  throw new ReadFault("unsupported", draft.placeOf(timing), message);
}

function adaptAlways(draft: Draft, at: number, warnings: Diagnostics): void {
  const { words } = draft;
  const isImplicit = words[at] === "always_comb" || words[at] === "always_latch";
  // A simulator keeps a variable that such a block does not assign, whatever the block is called.
  draft.pieces[at] = isImplicit ? "always @* " : "always";
  const hasEvent = !isImplicit && words[at + 1] === "@";
  const from = hasEvent ? draft.after(at + 2) : at + 1;
  const block = { from, to: draft.statementEnd(from) };
  for (const timing of timingIn(draft, block)) {
    if (words[timing] === "#" && (hasEvent || isImplicit)) dropDelay(draft, timing);
    else {
      const message = `An always block that waits, as at this ${quote(words[timing])}, is not supported. Give it one event list, at its start.`;
      throw new ReadFault("unsupported", draft.placeOf(timing), message);
    }
  }
  for (const call of draft.where((word) => STOPPING.has(word), block)) dropCall(draft, call);
  if (hasEvent) warnOfSensitivity(draft, at + 2, block, warnings);
}
