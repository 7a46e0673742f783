// Text macros: IEEE 1800-2017, 22.5.
import { quote } from "../../runtime/errors";
import { ReadFault } from "../diagnostics";
import type { Setup } from "../setup";
import type { Place } from "../source";

export interface Macro {
  parameters?: { name: string; usual?: string }[];
  body: string;
}

export type Macros = Map<string, Macro>;

/** What is defined before the first file. */
export function startingMacros({ defines }: Pick<Setup, "defines">): Macros {
  const macros: Macros = new Map([
    ["SYNTHESIS", { body: "1" }],
    ["INEXACT", { body: "1" }],
  ]);
  for (const { name, value } of defines.values()) macros.set(name, { body: value });
  return macros;
}

const STRING = /"(?:[^"\\\r\n]|\\[^])*"/.source;
/** A comment, or what may hold a comment mark without starting one. */
const COMMENT = new RegExp(`\`\\\\\`"|\`"|${STRING}|\\\\\\S+|(\\/\\/.*|\\/\\*[^]*?\\*\\/)`, "g");
/** What substitution changes, and the strings and macro names that it must leave alone. */
const PIECE = new RegExp(`\`\\\\\`"|\`"|\`\`|${STRING}|'\\w+|[\`$]?[\\w$]+`, "g");
const SPECIAL: Record<string, string> = { '`\\`"': '\\"', '`"': '"', "``": "" };

/** The name and macro in the text after `define. */
export function parseDefinition(line: string, place: Place): [string, Macro] {
  const text = line.replace(COMMENT, (whole, comment) => (comment ? " " : whole));
  const [head, name] = /^\s*([A-Za-z_][\w$]*)/.exec(text) ?? [];
  if (!head) throw new ReadFault("syntax", place, "`define needs a name.");
  if (text[head.length] !== "(") return [name, { body: trimmed(text.slice(head.length)) }];
  const parts = [""];
  let depth = 0;
  for (const match of text.slice(head.length + 1).matchAll(new RegExp(`${STRING}|[^]`, "g"))) {
    const [piece] = match;
    depth += Number("([{".includes(piece)) - Number(")]}".includes(piece));
    if (depth < 0) {
      const parameters = parts.map((part) => {
        const [own, ...usual] = part.split("=");
        return { name: own.trim(), usual: usual.length > 0 ? trimmed(usual.join("=")) : undefined };
      });
      return [name, { parameters, body: trimmed(text.slice(head.length + match.index + 2)) }];
    }
    if (piece === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += piece;
  }
  throw new ReadFault("syntax", place, `The parameters of ${quote(name)} have no ')'.`);
}

/** An escaped identifier keeps the space that ends it. */
function trimmed(text: string): string {
  return text.trim().replace(/\\\S+$/, "$& ");
}

/** The macro's text for these arguments. Undefined if they are too many or too few. */
export function substitute({ parameters = [], body }: Macro, given: string[]): string | undefined {
  const values = new Map(
    parameters.map(({ name, usual }, at) => [name, given[at] || (usual ?? given[at])]),
  );
  if (given.length > parameters.length || [...values.values()].some((one) => one === undefined))
    return undefined;
  if (parameters.length === 0 && !body.includes("`")) return body;
  // A macro's name may be pasted together, so a parameter after a backtick is replaced too.
  const replace = (piece: string): string =>
    SPECIAL[piece.startsWith("`") ? piece : ""] ?? values.get(piece) ?? piece;
  return body.replace(PIECE, (piece) =>
    /^`\w/.test(piece) && values.has(piece.slice(1))
      ? `\`${replace(piece.slice(1))}`
      : replace(piece),
  );
}
