// Conditions that hold only with the values of the top's parameters that were proved.
import type { ModuleParameter } from "../../../formats/module";
import { spellIdentifier } from "../../../formats/verilog/keywords";
import { literalIn, type Scope } from "./scope";

/** `operands` has the texts that the top's arithmetic reads, and whether it reads them as signed. */
export function guardsOf(
  top: Scope,
  parameters: ModuleParameter[],
  operands: Map<string, boolean>,
): string[] {
  const { draft, openings } = top.unit;
  return parameters.flatMap(({ name, value, type }, position) => {
    const spelt = spellIdentifier(name);
    const declared = openings.header.parameters[position];
    if (draft.words[declared.type.from] === "type") {
      const { value: usual } = declared;
      return usual ? [`$bits(${spelt}) == $bits(${draft.textOf(usual).trim()})`] : [];
    }
    if (declared.isArray) return elementGuards(top, declared.at, value);
    const guards = [`${spelt} ${/'.*[xz]/i.test(value) ? "===" : "=="} ${value}`];
    // Without a type of its own it has that of its value, which decides how an operator reads it.
    const literal = literalIn(value.replace(/^-/, ""));
    if (type === undefined && literal && operands.get(name) === literal.signed)
      guards.push(`(1 ? -1 : ${spelt}) ${literal.signed ? "<" : ">"} 0`);
    return guards;
  });
}

/** An unpacked array cannot be compared with a number. `value` has its first element highest. */
function elementGuards(top: Scope, at: number, value: string): string[] {
  const { draft, syntaxes } = top.unit;
  let elements = [spellIdentifier(draft.nameAt(at))];
  for (let open = at + 1; draft.words[open] === "["; open = draft.after(open)) {
    const { from, to } = draft.inside(open);
    const mark = syntaxes.at(from)?.outer.to ?? to;
    const left = top.valueIn({ from, to: mark });
    const [first, last] =
      mark < to ? [left, top.valueIn({ from: mark + 1, to })] : [0n, left && left - 1n];
    if (first === undefined || last === undefined) return [streamed(draft.nameAt(at), value)];
    const [count, step] = [Math.abs(Number(last - first)) + 1, last < first ? -1 : 1];
    elements = elements.flatMap((element) =>
      Array.from({ length: count }, (_, one) => `${element}[${Number(first) + one * step}]`),
    );
  }
  const literal = literalIn(value);
  const width = (literal?.width ?? 0) / elements.length;
  if (!literal || !Number.isInteger(width)) return [streamed(draft.nameAt(at), value)];
  return elements.map((element, position) => {
    const bits = literal.value >> BigInt(literal.width - (position + 1) * width);
    return `${element} == ${width}'h${BigInt.asUintN(width, bits).toString(16)}`;
  });
}

function streamed(name: string, value: string): string {
  const spelt = spellIdentifier(name);
  return `($bits(${spelt}))'({>>{${spelt}}}) == ${value}`;
}
