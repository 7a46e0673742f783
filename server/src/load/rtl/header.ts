// The parameters and ports that a module declares, and the instances that it makes.
import type { Place } from "../../formats/source";
import { type Draft, type Stretch, wordSet } from "./draft";

export interface Declared {
  name: string;
  at: number;
  /** Empty where none is written. */
  type: Stretch;
  /** Whether unpacked dimensions follow its name. */
  isArray: boolean;
  /** What follows its `=`. */
  value?: Stretch;
}

export interface DeclaredPort extends Declared {
  direction?: string;
  /** Whether it is written as `.p(…)`, `{a, b}` or `a[1]`. */
  isExpression: boolean;
}

export interface Header {
  /** Where the module is named. */
  name: number;
  /** Those that an instance can set, in their order. */
  parameters: Declared[];
  ports: DeclaredPort[];
  /** From after the header's semicolon up to `endmodule`. */
  body: Stretch;
}

const DIRECTIONS = wordSet("input output inout ref");

function declaredIn(draft: Draft, { from, to }: Stretch): Declared {
  const equals = draft.next("=", from, to);
  const at = draft.outermost({ from, to: equals }).findLast((one) => draft.isName(one)) ?? from;
  const value = equals < to ? { from: equals + 1, to } : undefined;
  return { name: draft.nameAt(at), at, type: { from, to: at }, isArray: at + 1 < equals, value };
}

/** The entries of a list, each with the keyword and the type that it has or inherits. */
function declarations(
  draft: Draft,
  list: Stretch,
  keywords: Set<string>,
): (Declared & { keyword?: string; first: number })[] {
  let keyword: string | undefined;
  let type: Stretch | undefined;
  return draft.entries(list).map(({ from, to }) => {
    const hasKeyword = keywords.has(draft.words[from]);
    const declared = declaredIn(draft, { from: from + Number(hasKeyword), to });
    if (hasKeyword) keyword = draft.words[from];
    if (!type || declared.at > from) type = declared.type;
    return { ...declared, type, keyword, first: from };
  });
}

export function headerOf(draft: Draft): Header {
  const { words } = draft;
  const name = /^(automatic|static)$/.test(words[1]) ? 2 : 1;
  let at = name + 1;
  while (words[at] === "import") at = draft.next(";", at) + 1;
  const parameterList = words[at] === "#" ? draft.inside(at + 1) : undefined;
  if (parameterList) at = parameterList.to + 1;
  const portList = words[at] === "(" ? draft.inside(at) : { from: at, to: at };
  const end = words.findLastIndex((word) => /^end(module|primitive)$/.test(word));
  const body = { from: draft.next(";", at) + 1, to: end < 0 ? draft.length : end };
  const inBody = (keywords: Set<string>): ReturnType<typeof declarations> =>
    draft
      .outermost(body)
      .filter((one) => keywords.has(words[one]))
      .flatMap((from) => declarations(draft, { from, to: draft.next(";", from) }, keywords));

  // After a list in the header, the parameters of the body are local.
  const parameters = parameterList
    ? declarations(draft, parameterList, wordSet("parameter localparam"))
    : inBody(wordSet("parameter"));
  const directions = new Map(inBody(DIRECTIONS).map(({ name, keyword }) => [name, keyword]));
  const ports = declarations(draft, portList, DIRECTIONS).map(({ keyword, first, ...port }) => {
    const mark = [first, port.at - 1].find((one) => words[one] === "." || words[one] === "{");
    const isRenamed = mark !== undefined && (mark === first || words[port.at + 1] === "(");
    const isExpression = isRenamed || (port.isArray && port.at === first && !keyword);
    return { ...port, direction: keyword ?? directions.get(port.name), isExpression };
  });
  const open = parameters.filter(({ keyword }) => keyword !== "localparam");
  return { name, parameters: open, ports, body };
}

export interface Connection {
  /** Absent for one that is given by position. */
  name?: string;
  value: Stretch;
}

export interface Instantiation {
  /** Where the module is named. */
  at: number;
  place: Place;
  overrides: Connection[];
  /** Of all its instances. */
  pins: Connection[];
  /** The brackets that open each instance's connections. */
  lists: number[];
  isArray: boolean;
}

function connections(draft: Draft, bracket: number): Connection[] {
  return draft.entries(draft.inside(bracket)).map((entry) => {
    if (draft.words[entry.from] !== ".") return { value: entry };
    return { name: draft.nameAt(entry.from + 1), value: draft.inside(entry.from + 2) };
  });
}

/** The statements that instantiate one of these modules. */
export function instantiations(draft: Draft, modules: ReadonlyMap<string, Draft>): Instantiation[] {
  const { words } = draft;
  const named = draft.where(
    (_, at) => at > 2 && draft.isName(at) && modules.has(draft.nameAt(at)) && words[at - 1] !== ".",
  );
  return named.flatMap((at) => {
    const hasOverrides = words[at + 1] === "#";
    const from = hasOverrides ? draft.after(at + 2) : at + 1;
    const isPrimitive = modules.get(draft.nameAt(at))?.unit.kind === "primitive";
    const isNamed = draft.isName(from) && /^[([]$/.test(words[from + 1]);
    const isLabel = /^(begin|end)$/.test(words[at - 2]) && words[at - 1] === ":";
    if (isLabel || !(isNamed || (isPrimitive && words[from] === "("))) return [];
    const outermost = draft.outermost({ from, to: draft.next(";", from) });
    const lists = outermost.filter((one) => words[one] === "(");
    const overrides = !hasOverrides
      ? []
      : words[at + 2] === "("
        ? connections(draft, at + 2)
        : [{ value: { from: at + 2, to: from } }];
    const pins = lists.flatMap((list) => connections(draft, list));
    return {
      at,
      place: draft.placeOf(at),
      overrides,
      pins,
      lists,
      isArray: outermost.some((one) => words[one] === "["),
    };
  });
}
