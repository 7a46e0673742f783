// Conditions that hold only with the values of the top's parameters, and of macros, that were proved.
import type { ModuleParameter } from "../../../formats/module";
import { spellIdentifier } from "../../../formats/verilog/keywords";
import { Token } from "../../../formats/verilog/lexer";
import type { Stretch } from "../../rtl/draft";
import { INTEGER_WIDTHS } from "./declarations";
import type { Home } from "./design-text";
import { literalIn, type Scope } from "./scope";
import type { ReadUnit } from "./unit";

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
    if (draft.words[declared.type.from] === "type")
      return declared.value ? typeGuards(top, spelt, declared.value) : [];
    if (declared.isArray) return elementGuards(top, declared.at, value);
    const guards = [`${spelt} ${/'.*[xz]/i.test(value) ? "===" : "=="} ${value}`];
    // Without a type of its own it has that of its value, which decides how an operator reads it.
    const literal = literalIn(value.replace(/^-/, ""));
    if (type === undefined && literal && operands.get(name) === literal.signed)
      guards.push(`(1 ? -1 : ${spelt}) ${literal.signed ? "<" : ">"} 0`);
    return guards;
  });
}

/** For the macros that stand for numbers in the file of `home`, if they surely mean the same there. */
export function macroGuardsOf(units: ReadUnit[], home: Home | undefined): string[] {
  if (!home) return [];
  const tokens = units[0].spans.files.tokensOf(home.file);
  if (tokens.some(({ word }) => word.startsWith("`undef"))) return [];
  // A macro that is only used after this may not be defined yet.
  const { start: unsure = Infinity } =
    tokens.find(({ word, start }) => start >= home.at && /^`(define|include)$/.test(word)) ?? {};
  const values = new Map<string, string | undefined>();
  for (const { draft, spans } of units) {
    for (const at of draft.where((_, one) => draft.kinds[one] === Token.Number)) {
      const macro = spans.macroAt(at);
      if (!macro || macro === "`__LINE__" || spans.depthAt(at) > spans.depthAt(0)) continue;
      const { file, start } = spans.around({ from: at, to: at + 1 });
      if (file !== home.file || start > unsure) continue;
      const word = draft.words[at];
      const isPlain = literalIn(word)?.unknown === false && draft.words[at - 1] !== "#";
      values.set(
        macro,
        isPlain && (!values.has(macro) || values.get(macro) === word) ? word : undefined,
      );
    }
  }
  return [...values].flatMap(([macro, value]) => (value ? `${macro} == ${value}` : []));
}

function typeGuards(top: Scope, name: string, usual: Stretch): string[] {
  const { draft } = top.unit;
  const guards = [`$bits(${name}) == $bits(${draft.textOf(usual).trim()})`];
  const words = draft.words.slice(usual.from, usual.to);
  const named = top.resolve(usual.from)?.declared;
  // The sign of a structure, or of a type that is built on another, is not plain.
  const isPlain = named
    ? !named.base
    : /^(logic|reg|bit)$/.test(words[0]) || INTEGER_WIDTHS.has(words[0]);
  const isSigned = named
    ? named.signed
    : words.includes("signed") || (INTEGER_WIDTHS.has(words[0]) && !words.includes("unsigned"));
  return isPlain ? [...guards, `${name}'(-1) ${isSigned ? "<" : ">"} 0`] : guards;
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
