// The lists of files and options that simulators take with `-f`.
import path from "node:path";
import { quote } from "../../runtime/errors";
import { reportingFaults } from "../design";
import { type Diagnostics, ReadFault } from "../diagnostics";
import { type Argument, type Directive, wholeText } from "../directives";
import { type Files, resolveNamed } from "../files";
import { addSetting } from "../settings";
import type { Origin, Setup } from "../setup";
import type { Source } from "../source";

const ITEM = /\/\/.*|#.*|\/\*[^]*?\*\/|((?:"[^"\r\n]*"|[^\s"])+)/g;
const VARIABLE = /\$(?:\{(\w+)\}|\((\w+)\)|(\w+))/g;
/** Files that a list holds for other tools. */
const NOT_VERILOG = /\.(c|cc|cpp|cxx|h|o|a|so|vlt|vhdl?|sdc|xdc|tcl)$/i;
/** Options of other tools that take the next item as their value. */
const WITH_VALUE = /^--?(o|l|work|timescale|default-language|Mdir|CFLAGS|LDFLAGS|access|L)$/;

/** Adds what a list says to the setup. */
export function readFileList(
  directive: Directive,
  setup: Setup,
  files: Files,
  diagnostics: Diagnostics,
): void {
  const name = wholeText(directive);
  new ListReader(directive.origin, setup, files, diagnostics).read(files.named(name.text, name));
}

class ListReader {
  private readonly seen = new Set<string>();

  constructor(
    private readonly origin: Origin,
    private readonly setup: Setup,
    private readonly files: Files,
    private readonly diagnostics: Diagnostics,
  ) {}

  read(source: Source): void {
    if (this.seen.has(path.resolve(source.path))) return;
    this.seen.add(path.resolve(source.path));
    const items = [...source.text.matchAll(ITEM)]
      .filter((match) => match[1] && match[1] !== "\\")
      .map(({ index: start, 1: text }) => ({ source, start, end: start + text.length, text }))
      .reverse();
    while (items.length > 0) reportingFaults(this.diagnostics, () => this.take(items));
  }

  /** Takes one file or option, with its value, from the end of `items`. */
  private take(items: Argument[]): void {
    const { setup, origin } = this;
    const item = expanded(items.pop() as Argument);
    const [, option = "", joined] =
      /^(\+(?:incdir|define)\+|-[IDG]|[-+].*)(.*)$/s.exec(item.text) ?? [];
    const value = (): Argument => {
      if (joined) return { ...item, text: joined };
      const next = items.pop();
      if (next) return expanded(next);
      throw new ReadFault("syntax", item, `${quote(item.text)} needs a value after it.`);
    };
    const values = (): Argument[] =>
      (option[0] === "+" ? joined.split("+") : [value().text])
        .filter(Boolean)
        .map((text) => ({ ...item, text }));
    switch (option) {
      case "":
        if (!NOT_VERILOG.test(item.text))
          setup.sources.push({ path: this.find(item), place: item });
        return;
      case "+incdir+":
      case "-I":
      case "-incdir":
        return void setup.includeFolders.push(...values().map((one) => this.find(one)));
      case "+define+":
      case "-D":
      case "-define":
        return values().forEach((one) => addSetting(setup, "defines", one, origin));
      case "-G":
        return addSetting(setup, "parameters", value(), origin);
      case "-f":
      case "-F":
      case "-file":
        return this.read(this.files.named(path.resolve(this.find(value())), item));
      case "-v":
        return void setup.libraryFiles.push(this.find(value()));
      case "-y":
        return void setup.libraryFolders.push(this.find(value()));
      case "-top":
      case "--top":
      case "--top-module":
      case "-s": {
        const name = value();
        // A list that is shared by many files names the top of one of them.
        return void (setup.partnerTop ??= { name: name.text, isNamed: true });
      }
      default:
        if (WITH_VALUE.test(option)) value();
        else refuseIfItMatters(item);
    }
  }

  /**
   * Simulators count a list's paths from where they are run, which is the list's folder or one above
   * it, or else here.
   */
  private find(item: Argument): string {
    const beside = resolveNamed(item.text, item);
    const relative = item.text.replaceAll("\\", "/");
    if (path.isAbsolute(relative)) return beside;
    const here = path.resolve(this.files.access.here ?? ".", relative);
    if (this.files.has(beside)) {
      const isTwo = here !== path.resolve(beside) && /\.s?vh?$/i.test(here) && this.files.has(here);
      if (!isTwo || this.files.access.folders) return beside;
      const message = `${quote(item.text)} is both beside the list and in the current folder, and simulators differ on which is meant. Run in the list's folder, or give a full path.`;
      throw new ReadFault("missing-file", item, message);
    }
    const above: string[] = [];
    for (let folder = path.resolve(item.source.path); folder !== path.dirname(folder);)
      above.push(path.join((folder = path.dirname(folder)), relative));
    return [here, ...above].find((file) => this.files.has(file)) ?? beside;
  }
}

/** Without quotes around it, and with the values of environment variables. */
function expanded(item: Argument): Argument {
  const text = item.text
    .replace(/^"(.*)"$/, "$1")
    .replace(VARIABLE, (whole, ...names: string[]) => {
      const name = names[0] ?? names[1] ?? names[2];
      const value = process.env[name];
      // A macro's value may call a system function.
      if (value !== undefined || /^(\+define|-[DG])/.test(item.text)) return value ?? whole;
      throw new ReadFault("missing-file", item, `The environment variable ${name} is not set.`);
    });
  return { ...item, text };
}

/** Most options of simulators leave the design as it is, but not these. */
function refuseIfItMatters(item: Argument): void {
  if (!/^(-P|-pvalue|\+parameter|-defparam|-U|\+undefine)/.test(item.text)) return;
  const message = `${quote(item.text)} is not supported in a file list. Set parameters with -GNAME=VALUE, and macros with +define+.`;
  throw new ReadFault("unsupported", item, message);
}
