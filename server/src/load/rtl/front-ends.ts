// Which of Yosys's two front ends reads a design. slang follows the standard, so it comes first.
// `read_verilog` reads some Verilog that slang does not, but silently misreads some that it accepts.
import { LIMITS } from "../../formats/limits";
import { Token } from "../../formats/verilog/lexer";
import { caseItems } from "./adapt";
import { DESIGN_FILE, type Draft, type Stretch, wordSet } from "./draft";
import { headerOf, instantiations } from "./header";
import { hasRecursiveFunction, stepLimitOf } from "./loops";
import { computedPins, isWidened } from "./narrow-pins";
import { signalsOf } from "./sensitivity";

export type FrontEnd = "read_verilog" | "read_slang";

/** The commands that give the design as one flat module of word-level cells, not yet optimised. */
export function readingScript(frontEnd: FrontEnd, top: string, drafts: Draft[]): string {
  const steps = LIMITS.unrolledSteps;

  const reading =
    frontEnd === "read_verilog"
      ? `read_verilog -sv -defer -noblackbox ${DESIGN_FILE}`
      : `read_slang -j 1 --top ${top} --no-proc --compat vcs --timescale 1ns/1ps --ignore-assertions -Wport-width-expand -Wno-range-oob
        -Wno-index-oob -Wno-range-width-oob --allow-dup-initial-drivers --allow-multi-driven-locals
        --diag-source=false --diag-hierarchy never --max-hierarchy-depth ${LIMITS.hierarchyDepth}
        --unroll-limit ${stepLimitOf(drafts)} --max-generate-steps ${steps} --max-instance-array ${steps} ${DESIGN_FILE}`;
  return `${reading}; hierarchy -top ${top}; proc -noopt; flatten`;
}

/** Words of SystemVerilog that Verilog allows as names. */
const NEW_KEYWORDS = wordSet(`
  accept_on alias assert assume before bind bins binsof bit break byte chandle checker class clocking
  const constraint context continue cover covergroup coverpoint cross dist do enum eventually expect
  export extends extern final first_match foreach global iff implements implies import inside int
  interconnect interface intersect join_any join_none let local logic longint matches modport nettype
  new nexttime null package packed priority program property protected pure rand randc ref reject_on
  restrict return sequence shortint shortreal soft solve static string strong struct super tagged this
  throughout timeprecision timeunit type typedef union unique unique0 until untyped var virtual void
  weak wildcard with within`);

/** `read_verilog` gets the widths, signs, layout or start values of these wrong. */
const MISREAD = wordSet(`typedef struct union enum import :: interface modport bit byte shortint int
  longint string type ' inside defparam bind alias`);

export function hasNewKeywords(draft: Draft): boolean {
  return draft.words.some((word) => NEW_KEYWORDS.has(word));
}

/** Makes names of the words that only SystemVerilog reserves. */
export function escapeNewKeywords(draft: Draft): void {
  for (const at of draft.where((word) => NEW_KEYWORDS.has(word))) {
    draft.words[at] = `\\${draft.words[at]}`;
    draft.pieces[at] = `${draft.words[at]} `;
    draft.kinds[at] = Token.Escaped;
  }
}

/** Whether two packed dimensions, or a packed one and an unpacked port, are declared. */
function hasArrayType(draft: Draft): boolean {
  const { words } = draft;
  const declares = /^(logic|reg|wire|input|output|inout|signed|unsigned|parameter|localparam)$/;
  const { parameters, ports } = headerOf(draft);
  return (
    words.some(
      (word, at) =>
        declares.test(word) && words[at + 1] === "[" && words[draft.after(at + 1)] === "[",
    ) ||
    (draft.unit.kind === "module" && [...parameters, ...ports].some(({ isArray }) => isArray))
  );
}

/** Whether an expression may lose bits at its own width. Arithmetic with a plain number has 32. */
function mayBeNarrow(draft: Draft, value: Stretch): boolean {
  const words = draft.outermost(value).map((at) => draft.words[at]);
  const isInteger =
    words.some((word) => /^\d+$/.test(word)) && !words.some((word) => /[~<>?]|\*\*/.test(word));
  return !isInteger && isWidened(draft, value);
}

/** Whether an instance gives a parameter that has a type a value whose width matters. */
function hasWidenedOverride(draft: Draft, modules: Map<string, Draft>): boolean {
  return instantiations(draft, modules).some(({ at, overrides }) =>
    overrides.some(({ name, value }, position) => {
      if (!mayBeNarrow(draft, value) && !/^'[01]$/.test(draft.words[value.from])) return false;
      const { parameters } = headerOf(modules.get(draft.nameAt(at)) as Draft);
      const { type } = parameters.find((one) => one.name === name) ?? parameters[position] ?? {};
      return type !== undefined && type.from < type.to;
    }),
  );
}

/** Whether a case label or a constant argument is such an expression. */
function hasWidenedOperand(draft: Draft): boolean {
  const { words } = draft;
  const functions = new Set(
    draft
      .where((word) => word === "function" || word === "task")
      .map((at) => words[Math.min(draft.next("(", at + 1), draft.next(";", at + 1)) - 1]),
  );
  const isConstant = ({ from, to }: Stretch): boolean =>
    !draft.outermost({ from, to }).some((at) => signalsOf(draft).has(draft.nameAt(at)));
  const operands = [
    ...draft
      .where((word) => /^case[xz]?$/.test(word))
      .flatMap((at) => [
        draft.inside(at + 1),
        ...caseItems(draft, at).flatMap(({ labels }) => labels),
      ]),
    ...draft
      .where((word, at) => functions.has(word) && words[at + 1] === "(")
      .flatMap((at) => draft.entries(draft.inside(at + 1)))
      .filter(isConstant),
  ];
  return operands.some((operand) => mayBeNarrow(draft, operand));
}

/** The front ends that can be trusted with a design, in the order to try them. */
export function frontEndsFor(drafts: Draft[], modules: Map<string, Draft>): FrontEnd[] {
  const isMisread = (draft: Draft): boolean =>
    draft.words.some((word) => MISREAD.has(word)) ||
    hasArrayType(draft) ||
    hasRecursiveFunction(draft) ||
    hasWidenedOperand(draft) ||
    hasWidenedOverride(draft, modules);
  return drafts.some(isMisread) ? ["read_slang"] : ["read_slang", "read_verilog"];
}

/**
 * Whether `read_verilog`'s log shows that it may have misread something. It takes a name in another
 * module for a new net, and it widens an expression for a pin after it has computed it.
 */
export function showsMisreading(
  log: string,
  drafts: Draft[],
  modules: Map<string, Draft>,
): boolean {
  const resized = [...log.matchAll(/Resizing cell port \S+ from (\d+) bits to (\d+) bits/g)];
  return (
    (resized.some(([, from, to]) => Number(from) < Number(to)) &&
      drafts.some((draft) => computedPins(draft, modules).length > 0)) ||
    /Identifier `[^']*(\.|\\\$)[^']*' is implicitly declared/.test(log)
  );
}
