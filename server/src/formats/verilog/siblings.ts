// Which files of some folders define a name, from a quick look at their text.
import path from "node:path";
import type { Files } from "../files";
import { LIMITS } from "../limits";

const COMMENT_OR_STRING = /\/\/[^\r\n]*|\/\*[^]*?\*\/|"(?:[^"\\\r\n]|\\.)*"/g;
const HEAD =
  /(?<![\w$\\])(?:(?:macro)?module|interface|package|primitive)\s+(?:(?:automatic|static)\s+)?(?:\\(\S+)|([\w$]+))/g;
/** A reference that the editor once kept as `NAME.exact.v` is no second definition. */
const SOURCE = /(?<!\.exact\d*)\.(s?v|vg)$/i;

/** The line of a result that holds its own copy of every module. Such a copy serves no other file. */
export const WHOLE_DESIGN = "// This file holds the whole design.";

/** The text of each definition in a file, without comments and layout, by name. With a macro in it, the file's macros count too. */
export function definitionTexts(text: string): Map<string, string> {
  const bare = text.replace(COMMENT_OR_STRING, (found) =>
    found[0] === '"' ? found.replace(/\s/g, "_") : " ",
  );
  const macros = bare.match(/`(?:define|undef|include)\b.*/g)?.join() ?? "";
  const texts = new Map<string, string>();
  for (const part of bare.split(/\bend(?:module|interface|package|primitive)\b/)) {
    for (const head of part.matchAll(HEAD)) {
      const name = head[1] ?? head[2];
      // Branches of an `ifdef may each define it.
      const own = part.slice(head.index);
      texts.set(
        name,
        (texts.get(name) ?? "") + (own.includes("`") ? macros + own : own).replace(/\s+/g, ""),
      );
    }
  }
  return texts;
}

/** The names in each file seen so far, with the stamp of the file that they are for. */
const indexed = new Map<string, { stamp: string; names: string[] }>();

export class SourceIndex {
  private index?: Map<string, string[]>;

  /** `list` gives the files to look into, when a name is first asked for. */
  constructor(
    private readonly list: () => string[],
    private readonly files: Files,
  ) {}

  filesDefining(name: string): string[] {
    this.index ??= this.build();
    return this.index.get(name) ?? [];
  }

  private build(): Map<string, string[]> {
    const index = new Map<string, string[]>();
    const sources = new Map(
      this.list()
        .filter((file) => SOURCE.test(file))
        .map((file) => [path.resolve(file), file]),
    );
    for (const [key, file] of [...sources].slice(0, LIMITS.searchedFiles)) {
      const stamp = this.files.stamp(file);
      let entry = indexed.get(key);
      if (stamp === undefined || entry?.stamp !== stamp) {
        const text = this.files.peek(file)?.text ?? "";
        const names = text.includes(WHOLE_DESIGN) ? [] : [...definitionTexts(text).keys()];
        indexed.set(key, (entry = { stamp: stamp ?? "", names }));
      }
      for (const name of entry.names) index.set(name, [...(index.get(name) ?? []), file]);
    }
    return index;
  }
}
