import { Diagnostics, ReadFault } from "../formats/diagnostics";
import { flatten } from "../formats/flatten";
import { offsetAt, type Place, type Source } from "../formats/source";
import type { Unit } from "../formats/verilog/outline";
import { writeVerilog } from "../formats/verilog/writer";
import type { RtlDesign } from "./rtl-design";
import type { VirtualFiles } from "./yosys";

/** Where a word first stands in a source; else its start. */
export function firstUse(source: Source, text: string): Place {
  const at = source.text.search(new RegExp(`(?<![\\w$])${text.replace(/\W/g, "\\$&")}(?![\\w$])`));
  return { source, start: Math.max(at, 0), end: at < 0 ? 0 : at + text.length };
}

/** The files that Yosys gets, under names of our own, so that no user's path reaches its script. */
export class YosysInputs {
  readonly texts: VirtualFiles = {};
  private units: Unit[] = [];

  constructor(private readonly main: Source) {}

  /** Adds the design's units and cells, and returns the files' names. */
  gather({ units, cells }: RtlDesign): string[] {
    this.units = units;
    units.forEach(({ text }, index) => (this.texts[`file${index}.v`] = `${text}\n`));
    cells.forEach((cell, index) => {
      this.texts[`cell${index}.v`] = writeVerilog(flatten(cell, new Diagnostics()).netlist);
    });
    return Object.keys(this.texts);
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
      .replace(/file(\d+)\.v/g, (_, index) => this.units[index].place.source.path)
      .replaceAll("\\", "");
    const unit = this.units[Number(file)];
    const wire = /\.([\w$]+)(?: \[\d+\])?(?::| is used)/.exec(message)?.[1];
    const place = unit
      ? unit.placeAt(
          offsetAt({ path: "", text: unit.text }, { line: Number(line) - 1, character: 0 }),
        )
      : firstUse(this.main, wire ?? "module");
    return new ReadFault("elaboration", place, `Yosys: ${message}`);
  }
}
