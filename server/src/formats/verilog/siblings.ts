// Modules that a netlist uses from the other files in its folder.
import path from "node:path";
import { InputError, quote } from "../../runtime/errors";
import { ReadFault } from "../diagnostics";
import type { Files } from "../files";
import type { Place, Source } from "../source";

const MOST_FILES = 2000;
const COMMENT = /\/\/[^\r\n]*|\/\*[^]*?\*\//g;

/** The text of each module in a file, without comments and layout, by name. */
export function moduleTexts(text: string): Map<string, string> {
  const modules = text.replace(COMMENT, " ").split(/\bendmodule\b/);
  return new Map(
    modules.flatMap((part) => {
      const head = /\bmodule\s+\\?([^\s(;#]+)/.exec(part);
      return head ? [[head[1], part.slice(head.index)]] : [];
    }),
  );
}

/** The module names in each file seen so far, with the stamp of the file that they are for. */
const indexed = new Map<string, { stamp: string; names: Set<string> }>();

export class Siblings {
  private index?: Map<string, string[]>;

  constructor(
    private readonly source: Source,
    private readonly files: Files,
  ) {}

  /** The file named after the module, else the one that defines it. Several must agree. */
  definitionOf(name: string, place: Place): Source | undefined {
    const candidates = this.filesByModule().get(name) ?? [];
    const own = candidates.find((file) => path.parse(file).name === name);
    const sources = (own ? [own] : candidates).flatMap((file) => this.tryToRead(file));
    const texts = sources.map(({ text }) => moduleTexts(text).get(name)?.replace(/\s+/g, ""));
    const other = texts.findIndex((text) => text !== texts[0]);
    if (other < 0) return sources[0];
    const [first, second] = [sources[0], sources[other]].map((one) => path.basename(one.path));
    const message = `${quote(name)} is defined differently in ${first} and ${second}. Choose one with \`include.`;
    throw new ReadFault("duplicate-name", place, message);
  }

  private filesByModule(): Map<string, string[]> {
    if (this.index) return this.index;
    this.index = new Map();
    const siblings = this.files.siblings(this.source.path).filter((file) => /\.s?v$/i.test(file));
    for (const file of siblings.slice(0, MOST_FILES)) {
      const [key, stamp] = [path.resolve(file), this.files.stamp(file)];
      let entry = indexed.get(key);
      if (stamp === undefined || entry?.stamp !== stamp) {
        const names = new Set(
          this.tryToRead(file).flatMap(({ text }) => [...moduleTexts(text).keys()]),
        );
        indexed.set(key, (entry = { stamp: stamp ?? "", names }));
      }
      for (const name of entry.names) this.index.set(name, [...(this.index.get(name) ?? []), file]);
    }
    return this.index;
  }

  private tryToRead(file: string): Source[] {
    try {
      return [this.files.read(file)];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  }
}
