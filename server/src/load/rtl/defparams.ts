// A parameter without a range takes the width and sign of its last value. slang does so for an
// instance's `#(…)`, but keeps the default's type under a `defparam`, so we turn the one into the other.
import { ReadFault } from "../../formats/diagnostics";
import { quote } from "../../runtime/errors";
import type { Draft, Stretch } from "./draft";
import { headerOf, type Instantiation, instantiations } from "./header";

/** Those that set a black box stay. Throws a `ReadFault` at a `defparam` that would be misread. */
export function moveDefparams(
  draft: Draft,
  modules: Map<string, Draft>,
  boxes: ReadonlyMap<string, unknown>,
): void {
  const statements = draft.where((word) => word === "defparam");
  if (statements.length === 0) return;
  const uses = new Map<string, Instantiation[]>();
  for (const use of instantiations(draft, modules)) {
    for (const list of use.lists)
      uses.set(draft.nameAt(list - 1), [...(uses.get(draft.nameAt(list - 1)) ?? []), use]);
  }
  const moved = new Map<Instantiation, Map<string, string>>();
  for (const at of statements) {
    const end = draft.next(";", at);
    const entries = draft.entries({ from: at + 1, to: end });
    const left = entries.filter(({ from, to }) => {
      const equals = draft.next("=", from, to);
      const named = equals === from + 3 ? (uses.get(draft.nameAt(from)) ?? []) : [];
      const use =
        named.length === 1 ? named[0] : named.find((one) => inOneBlock(draft, one.at, at));
      if (use && boxes.has(draft.nameAt(use.at))) return true;
      if (!use || use.lists.length > 1 || !inOneBlock(draft, use.at, at)) {
        refuseIfRetyped(
          draft,
          equals - 1,
          { from: equals + 1, to },
          [...modules].filter(([name]) => !boxes.has(name)),
        );
        return true;
      }
      const values = moved.get(use) ?? overridesOf(draft, use, modules);
      moved.set(use, values.set(draft.pieces[equals - 1], draft.textOf({ from: equals + 1, to })));
      return false;
    });
    if (left.length === entries.length) continue;
    const rest = left.map((entry) => draft.textOf(entry));
    draft.replace({ from: at, to: end + 1 }, rest.length > 0 ? `defparam ${rest.join(", ")};` : "");
  }
  for (const [{ at, lists }, values] of moved) {
    const list = [...values].map(([name, value]) => `.${name}(${value})`).join(", ");
    draft.replace({ from: at, to: lists[0] - 1 }, `${draft.pieces[at]} #(${list}) `);
  }
}

/** Whether two statements stand directly in the same module or generate block. */
function inOneBlock(draft: Draft, instance: number, defparam: number): boolean {
  if (/^(\)|else)$/.test(draft.words[defparam - 1])) return false;
  const between: Stretch = {
    from: Math.min(instance, defparam),
    to: Math.max(instance, defparam) + 1,
  };
  const tokens = draft.outermost(between);
  return tokens.at(-1) === between.to - 1 && !tokens.some((at) => draft.words[at] === "end");
}

/** What an instance sets already, by name. */
function overridesOf(
  draft: Draft,
  use: Instantiation,
  modules: Map<string, Draft>,
): Map<string, string> {
  const module = modules.get(draft.nameAt(use.at)) as Draft;
  const { parameters } = headerOf(module);
  return new Map(
    use.overrides.map(({ name, value }, position) => {
      const declared =
        name === undefined ? parameters[position] : parameters.find((one) => one.name === name);
      if (declared) return [module.pieces[declared.at], draft.textOf(value)];
      const which = name === undefined ? "that many parameters" : `a parameter ${quote(name)}`;
      throw new ReadFault(
        "wrong-pins",
        use.place,
        `${quote(module.unit.name)} does not have ${which}.`,
      );
    }),
  );
}

function refuseIfRetyped(
  draft: Draft,
  at: number,
  value: Stretch,
  modules: [string, Draft][],
): void {
  const name = draft.nameAt(at);
  const isInteger = (holder: Draft, text?: Stretch): boolean =>
    text !== undefined && /^-?\d+$/.test(holder.textOf(text));
  const isRetyped = (module: Draft): boolean =>
    headerOf(module).parameters.some(
      (one) =>
        one.name === name &&
        /^((un)?signed)?$/.test(module.textOf(one.type)) &&
        !(isInteger(module, one.value) && isInteger(draft, value)),
    );
  if (!modules.some(([, module]) => isRetyped(module))) return;
  const message = `Inexact cannot follow this defparam to ${quote(name)}, which has no range. Give the parameter a range, or set it in its instance's #(…).`;
  throw new ReadFault("unsupported", draft.placeOf(at), message);
}
