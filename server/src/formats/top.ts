// Which module of a file is the design.
import { listBriefly } from "../netlist/words";
import { closest, quote } from "../runtime/errors";
import type { ReadContext } from "./design";
import { badDirective } from "./directives";
import { passOver } from "./settings";
import type { Place } from "./source";

export interface Candidate {
  name: string;
  place: Place;
}

/**
 * The module that is named, else the only one of `roots()`, which are those that nothing uses. Of
 * several it is the first, and that is a guess unless the format's own rule says so.
 */
export function chooseTop<Unit extends Candidate>(
  own: Unit[],
  roots: () => { units: Unit[]; isFirstTheRule?: boolean },
  { setup, diagnostics }: ReadContext,
): Unit | undefined {
  const named = (name: string | undefined): Unit | undefined =>
    own.find((unit) => unit.name === name);
  const { top: given, partnerTop } = setup;
  const chosen = named(given ? given.text : partnerTop?.isNamed ? partnerTop.name : undefined);
  if (chosen || own.length === 0) return chosen;
  const { units, isFirstTheRule } = roots();
  const [top = own[0], ...others] = units;
  if (given) {
    const names = own.map((unit) => unit.name);
    const message = `${top.place.source.path} does not define ${quote(given.text)}.`;
    const fault = badDirective(given, message, closest(given.text, names));
    const isFlag = given.source.path === "--top";
    passOver("top", fault, isFlag && others.length === 0, setup, diagnostics);
    return top;
  }
  const partner = units.find((unit) => unit.name === partnerTop?.name);
  if (others.length === 0 || partner) return partner ?? top;
  const advice = "Choose with --top, or the comment 'inexact: top NAME'.";
  const rest = listBriefly(others.map((unit) => unit.name));
  if (isFirstTheRule) {
    const message = `${quote(top.name)} is the top, since it comes first, though nothing uses ${rest} either. ${advice}`;
    diagnostics.add("ambiguous-top", top.place, message);
  } else {
    setup.tops = units.map((unit) => unit.name);
    const message = `Several modules could be the top: ${listBriefly(setup.tops)}. ${advice}`;
    diagnostics.add("ambiguous-top", top.place, message);
  }
  return top;
}
