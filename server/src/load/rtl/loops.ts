// What can keep elaboration from ending. slang has a limit for each, and `read_verilog` has none.
import { ReadFault } from "../../formats/diagnostics";
import { LIMITS } from "../../formats/limits";
import { type Draft, wordSet } from "./draft";
import { instantiations } from "./header";
import { signalsOf } from "./sensitivity";

const LOOPS = wordSet("for foreach while repeat forever");

/** The loops whose end may depend on a signal. */
export function openLoopsIn(draft: Draft): number[] {
  const { words } = draft;
  const isOpen = (word: string, at: number): boolean => {
    if (word !== "for" && word !== "while") return false;
    const { from, to } = draft.inside(at + 1);
    const start = word === "for" ? draft.next(";", from, to) : from;
    const own = draft.where((_, one) => words[one + 1] === "=", { from, to: start });
    const isSignal = (_: string, one: number): boolean =>
      draft.isName(one) &&
      signalsOf(draft).has(draft.nameAt(one)) &&
      !own.some((variable) => words[variable] === words[one]) &&
      !words[one - 2].startsWith("$");
    return draft.where(isSignal, { from: start, to: draft.next(";", start + 1, to) }).length > 0;
  };
  return draft.where(isOpen);
}

/** How far slang may unroll one block. Outside `initial`, each step costs it more than the last. */
export function stepLimitOf(drafts: Draft[]): number {
  if (drafts.some((draft) => openLoopsIn(draft).length > 0)) return LIMITS.openLoopSteps;
  const fills = (draft: Draft): boolean =>
    draft
      .where((word) => word === "initial")
      .some((at) =>
        draft.words.slice(at, draft.statementEnd(at + 1)).some((word) => LOOPS.has(word)),
      );
  return drafts.some(fills) ? LIMITS.unrolledSteps : LIMITS.loopSteps;
}

export function hasRecursiveFunction(draft: Draft): boolean {
  const { words } = draft;
  return draft
    .where((word) => word === "function")
    .some((at) => {
      const { from, to } = draft.inside(at);
      const name = Math.min(draft.next("(", from, to), draft.next(";", from, to)) - 1;
      const isCall = (word: string, one: number): boolean =>
        word === words[name] && words[one + 1] === "(";
      return draft.where(isCall, { from: name + 1, to }).length > 0;
    });
}

/** Refuses a hierarchy that multiplies past the limit, by the instances that no condition guards. */
export function checkHierarchy(top: Draft, modules: Map<string, Draft>): void {
  const counts = new Map<Draft, number>();
  const countOf = (draft: Draft, depth: number): number => {
    if (counts.has(draft) || depth > LIMITS.hierarchyDepth) return counts.get(draft) ?? 0;
    counts.set(draft, 0);
    const outermost = new Set(draft.outermost({ from: 0, to: draft.length }));
    const count = instantiations(draft, modules)
      .filter(({ at }) => outermost.has(at) && draft.words[at - 1] === ";")
      .reduce((sum, { at, lists }) => {
        const part = modules.get(draft.nameAt(at)) as Draft;
        return sum + lists.length * (1 + countOf(part, depth + 1));
      }, 0);
    counts.set(draft, count);
    return count;
  };
  if (countOf(top, 0) <= LIMITS.elaboratedGates) return;
  const message = `The design has more instances than the limit of ${LIMITS.elaboratedGates.toLocaleString("en")}. Take a part of it with --top.`;
  throw new ReadFault("limit-exceeded", top.unit.place, message);
}
