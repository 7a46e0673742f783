import type { CellFinder } from "../formats/cells/cell-finder";
import { Diagnostics, ReadFault } from "../formats/diagnostics";
import type { Files } from "../formats/files";
import { flatten } from "../formats/flatten";
import { offsetAt, type Place, type Source } from "../formats/source";
import { moduleTexts, Siblings } from "../formats/verilog/siblings";
import { writeVerilog } from "../formats/verilog/writer";
import type { VirtualFiles } from "./yosys";

/** Where a word first stands in a source; else its start. */
export function firstUse(source: Source, text: string): Place {
  const at = source.text.search(new RegExp(`(?<![\\w$])${text.replace(/\W/g, "\\$&")}(?![\\w$])`));
  return { source, start: Math.max(at, 0), end: at < 0 ? 0 : at + text.length };
}

/** The files that Yosys gets, under names of our own, so that no user's path reaches its script. */
export class YosysInputs {
  readonly texts: VirtualFiles = {};
  private readonly sources: Source[] = [];

  constructor(
    private readonly main: Source,
    private readonly files: Files,
  ) {}

  /** Adds the main file and the modules and cells that it uses, and returns the files' names. */
  gather(cells: CellFinder): string[] {
    const siblings = new Siblings(this.main, this.files);
    const names = [this.add(this.main)];
    const defined = new Set<string>();
    for (let done = 0; done < this.sources.length; done++) {
      for (const { text } of this.sources.slice(done))
        for (const name of moduleTexts(text).keys()) defined.add(name);
      const source = this.sources[done];
      const instantiated = [...moduleTexts(source.text).values()].flatMap((text) => [
        ...text.matchAll(/([\w$]+)(?:\s*#|\s+[\w\\]\S*\s*[([])/g),
      ]);
      for (const [, name] of instantiated) {
        if (defined.has(name)) continue;
        defined.add(name);
        const place = firstUse(source, name);
        const sibling = cells.isCertain(name) ? undefined : siblings.definitionOf(name, place);
        const cell = sibling ? undefined : cells.find(name, place);
        if (cell) {
          names.push(`cell${names.length}.v`);
          this.texts[names[names.length - 1]] = writeVerilog(
            flatten(cell, new Diagnostics()).netlist,
          );
        }
        if (sibling && !this.sources.some((known) => known.path === sibling.path))
          names.push(this.add(sibling));
      }
    }
    return names;
  }

  /** The fault that Yosys's log tells of, at its line if it gives one. */
  locate(log: string): ReadFault {
    const lines = log.split("\n");
    const error = lines.findLast((line) => line.includes("ERROR:")) ?? lines[lines.length - 1];
    // A failed `check` gives its reasons as warnings.
    const cause = error.includes("check -assert")
      ? log
          .slice(Math.max(log.search(/Warning: (multiple|Wire|found logic)/), 0))
          .split("\n")
          .slice(0, 6)
          .join("\n")
      : error;
    const [, file, line] = /file(\d+)\.v:(\d+)/.exec(cause) ?? [];
    const message = cause
      .split("\n")[0]
      .replace(/^.*?(ERROR|Warning): /, "")
      .replace(/file(\d+)\.v/g, (_, index) => this.sources[index].path)
      .replaceAll("\\", "");
    const source = this.sources[Number(file)] ?? this.main;
    const lineStart = offsetAt(source, { line: Math.max(Number(line) - 1, 0), character: 0 });
    const [text, indent] = /^([ \t]*).*/.exec(source.text.slice(lineStart)) ?? ["", ""];
    const wire = /\.([\w$]+)(?: \[\d+\])?(?::| is used)/.exec(message)?.[1];
    const place = line
      ? { source, start: lineStart + indent.length, end: lineStart + text.length }
      : firstUse(source, wire ?? "module");
    return new ReadFault("elaboration", place, `Yosys: ${message}`);
  }

  private add(source: Source): string {
    const known = this.sources.findIndex((other) => other.path === source.path);
    const name = `file${known >= 0 ? known : this.sources.push(source) - 1}.v`;
    if (known >= 0) return name;
    this.texts[name] = source.text
      .replace(/\r\n?/g, "\n")
      .replace(/^([ \t]*`include\s*)"([^"]+)"/gm, (whole, head: string, included: string) => {
        try {
          return `${head}"${this.add(this.files.named(included, { source, start: 0, end: 0 }))}"`;
        } catch {
          // It may lie in a branch that is not taken. If not, Yosys reports it at its line.
          return whole;
        }
      });
    return name;
  }
}
