import { ReadFault } from "../../formats/diagnostics";
import { quote } from "../../runtime/errors";
import type { Draft } from "./draft";
import { headerOf } from "./header";

/** The most inputs for which it is checked that a table has a row for every pattern. */
const MOST_CHECKED_INPUTS = 12;

/** Rewrites a combinational user-defined primitive as a module. Neither front end reads one. */
export function adaptPrimitive(draft: Draft): void {
  const { words, unit } = draft;
  const { ports, body } = headerOf(draft);
  if (words.includes("reg")) {
    const message = `${quote(unit.name)} is a sequential user-defined primitive, and those are not supported. Write it as a module with an always block.`;
    throw new ReadFault("unsupported", unit.place, message);
  }
  const [output, ...inputs] = ports.map(({ at }) => draft.pieces[at]);
  const table = { from: words.indexOf("table"), to: words.indexOf("endtable") + 1 };
  const rows: { pattern: string; value: string }[] = [];
  for (let from = table.from + 1; from < table.to - 1;) {
    const to = draft.next(";", from, table.to - 1);
    const row = words.slice(from, to).join("").toLowerCase();
    const [, pattern, value] = /^([01x?b]+):([01x])$/.exec(row) ?? [];
    if (pattern?.length !== inputs.length) {
      const message = `This row needs a 0, 1, x, b or ? for each of ${inputs.length} inputs, a colon, and the output.`;
      throw new ReadFault("syntax", draft.placeOf(from), message);
    }
    if (!pattern.includes("x") && value !== "x") rows.push({ pattern, value });
    from = to + 1;
  }
  const sumFor = (wanted: string): string => {
    const product = ({ pattern }: { pattern: string }): string =>
      inputs
        .flatMap((input, index) => ({ 0: `~${input}`, 1: input })[pattern[index]] ?? [])
        .join(" & ") || "1'b1";
    const matching = rows.filter(({ value }) => value === wanted);
    return matching.map(product).join(" | ") || "1'b0";
  };
  const hasRow = (bits: number): boolean =>
    rows.some(({ pattern }) => [...pattern].every((one, at) => one !== String(~(bits >> at) & 1)));
  const isComplete =
    inputs.length <= MOST_CHECKED_INPUTS &&
    Array.from({ length: 2 ** inputs.length }, (_, bits) => bits).every(hasRow);
  const value = isComplete ? sumFor("1") : `${sumFor("1")} ? 1'b1 : ${sumFor("0")} ? 1'b0 : 1'bx`;
  if (table.from < 0 || table.to <= table.from)
    throw new ReadFault("syntax", unit.place, `${quote(unit.name)} has no table.`);
  draft.pieces[0] = "module";
  draft.replace(table, `assign ${output} = ${value};`);
  draft.pieces[body.to] = "endmodule";
}
