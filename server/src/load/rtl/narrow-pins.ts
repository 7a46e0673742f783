// An expression that is narrower than its pin has no one meaning. The standard widens `a + b` before
// it adds, and Icarus 11 and Yosys after, so only some tools give the pin the carry.
import { ReadFault } from "../../formats/diagnostics";
import { type Draft, type Sheet, type Stretch, wordSet } from "./draft";

import { instantiations } from "./header";

/** Operators whose result changes if it is widened after it is computed, and not before. */
const WIDENED = wordSet("~ - + * ** << <<< >>> ~^ ^~");

/** Whether an expression's own operators give other bits if it is widened before they are applied. */
export function isWidened(draft: Draft, value: Stretch): boolean {
  const { words } = draft;
  const isGroup = (at: number): boolean => words[at] === "(" && !/^[\w$\\']/.test(words[at - 1]);
  return draft
    .outermost(value)
    .some((at) => WIDENED.has(words[at]) || (isGroup(at) && isWidened(draft, draft.inside(at))));
}

export function computedPins(draft: Draft, modules: Map<string, Draft>): Stretch[] {
  const isAgreed = ({ from, to }: Stretch): boolean =>
    /^(-\d+|[-~]'[01])$/.test(draft.words.slice(from, to).join(""));
  return instantiations(draft, modules)
    .flatMap(({ pins }) => pins.map(({ value }) => value))
    .filter((value) => isWidened(draft, value) && !isAgreed(value));
}

/** Casts each such expression to its own type, so that slang warns if it is then widened. */
export function markComputedPins(draft: Draft, modules: Map<string, Draft>): void {
  for (const value of computedPins(draft, modules)) {
    const text = draft.textOf(value);
    // The token before it gets the cast, which tells a warning about it from one about an operand.
    draft.pieces[value.from - 1] += `type(${text})'(`;
    draft.pieces[value.to - 1] += ")";
  }
}

/** Refuses the first that slang's log shows to be narrower than its pin. */
export function refuseNarrowPins(log: string, sheet: Sheet, modules: Map<string, Draft>): void {
  const pins = new Map<Draft, Stretch[]>();
  for (const line of log.split("\n").filter((one) => one.endsWith("[-Wport-width-expand]"))) {
    const spot = sheet.spotIn(line);
    if (!spot || !/^(type\(|'\($)/.test(spot.rest)) continue;
    const { draft, at } = spot;
    if (!pins.has(draft)) pins.set(draft, computedPins(draft, modules));
    const value = pins.get(draft)?.find(({ from }) => from === at + 1);
    if (!value) continue;
    const message = `Tools extend this to the ${/to (\d+) bits/.exec(line)?.[1]} bits of its port in different ways. Give it that width.`;
    throw new ReadFault("wrong-pins", draft.placeOf(value.from), message);
  }
}
