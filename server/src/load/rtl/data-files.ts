// The files that `$readmemh` and `$readmemb` name.
import path from "node:path";
import { type Diagnostics, ReadFault } from "../../formats/diagnostics";
import type { Files } from "../../formats/files";
import type { Place, Source } from "../../formats/source";
import { Token } from "../../formats/verilog/lexer";
import { InputError, quote } from "../../runtime/errors";
import type { Draft, Stretch } from "./draft";
import type { Memory } from "./rtlil";

/** A task that slang only refuses if it reaches it. */
const MISSING = "$fflush";
/** A name with a folder in it is often given from the project's root, this far above at most. */
const LEVELS_UP = ["..", "../..", "../../.."];

/** A run of words from an address, or from the start of the range if the file gives none. */
interface Run {
  address?: bigint;
  words: string[];
}

interface Call {
  draft: Draft;
  at: number;
  isHex: boolean;
  args: Stretch[];
}

function callsIn(drafts: Draft[]): Call[] {
  return drafts.flatMap((draft) =>
    draft
      .where((word, at) => /^\$readmem[bh]$/.test(word) && draft.pieces[at] !== "")
      .map((at) => {
        const args = draft.entries(draft.inside(at + 1));
        return { draft, at, isHex: draft.words[at].endsWith("h"), args };
      }),
  );
}

function runsIn(source: Source, isHex: boolean): Run[] {
  const runs: Run[] = [{ words: [] }];
  const word = isHex ? /^[\da-fxz][\da-fxz_]*$/i : /^[01xz][01xz_]*$/i;
  for (const { 0: text, index } of source.text.matchAll(/\/\/.*|\/\*[^]*?\*\/|[^\s/]+|\//g)) {
    if (text.length > 1 && text.startsWith("/")) continue;
    if (word.test(text)) runs[runs.length - 1].words.push(text);
    else if (/^@[\da-f][\da-f_]*$/i.test(text))
      runs.push({ address: BigInt(`0x${text.slice(1).replaceAll("_", "")}`), words: [] });
    else {
      const message = `${quote(text)} is neither a ${isHex ? "hexadecimal" : "binary"} word nor an address.`;
      throw new ReadFault("syntax", { source, start: index, end: index + text.length }, message);
    }
  }
  return runs;
}

function stringAt({ words }: Draft, at: number): string {
  return words[at].slice(1, -1).replace(/\\(.)/g, "$1");
}

/** Finds data files: beside the file that names them, or else in one of `folders`. */
export class DataFiles {
  /** Why a file that may exist was not read, by its name. */
  private readonly refusals = new Map<string, string>();
  /** The files without addresses that are loaded into a whole array. */
  private readonly loads: { call: Call; words: number }[] = [];

  constructor(
    private readonly files: Files,
    private readonly folders: string[],
  ) {}

  /** The text for `read_verilog`, which asks for a file by the name that it has computed. */
  open(name: string, drafts: Draft[]): string | undefined {
    const calls = callsIn(drafts);
    // `numberCalls` has put the number of the call before a name that is written in it.
    const [, index, written] = /^call(\d+):(.*)/s.exec(name) ?? [];
    const call = calls[Number(index)] ?? calls.find((one) => this.nameIn(one) === undefined);
    if (!call) return undefined;
    const [{ from }] = call.args;
    const isAbsolute = drafts.some(({ words }) =>
      words.some((word) => word.startsWith(`"/${name.split("/")[0]}/`)),
    );
    const wanted =
      written === undefined ? (isAbsolute ? `/${name}` : name) : stringAt(call.draft, from);
    const places = written === undefined ? drafts.map(({ unit }) => unit.place) : [];
    const place = call.draft.placeOf(from);
    const source = this.find(wanted, [place, ...places]);
    if (!source) throw this.notFound(wanted, place);
    const lines = this.load(call, source).map(({ address, words }) =>
      [address === undefined ? "" : `@${address.toString(16)}`, ...words].join("\n"),
    );
    return `${lines.join("\n")}\n`;
  }

  /** Lets `open` tell two calls apart that give one name in different folders. */
  numberCalls(drafts: Draft[]): void {
    callsIn(drafts).forEach((call, index) => {
      if (this.nameIn(call) !== undefined) call.draft.pieces[call.args[0].from] = `"call${index}:"`;
    });
  }

  /**
   * slang loads no files, so each call becomes assignments. Where the name is a parameter, it is
   * compared with each string of the design, and each of `strings`, that names a file.
   */
  inlineCalls(drafts: Draft[], strings: string[]): void {
    for (const call of callsIn(drafts)) {
      const { draft, at, args } = call;
      const place = draft.placeOf(args[0]?.from ?? at);
      if (args.length < 2)
        throw new ReadFault(
          "syntax",
          place,
          `${draft.words[at]} takes a file's name and an array.`,
        );
      const name = this.nameIn(call);
      let text: string;
      if (name !== undefined) {
        const source = this.find(name, [place]);
        text = source ? this.assignments(call, source) : `${MISSING}();`;
      } else {
        const named = drafts.flatMap((one) =>
          one
            .where((word, at) => one.kinds[at] === Token.String && /^"[^%]*\.\w+"$/.test(word))
            .map((at) => ({ word: one.words[at], name: stringAt(one, at), from: one.placeOf(at) })),
        );
        for (const word of strings) named.push({ word, name: word.slice(1, -1), from: place });
        const choices = named.flatMap(({ word, name, from }) => {
          const source = this.find(name, [place, from]);
          const isData = source && this.fits(source, call.isHex);
          return isData
            ? `if (${draft.textOf(args[0])} == ${word}) ${this.assignments(call, source)} else `
            : [];
        });
        text = `begin ${[...new Set(choices)].join("")}${MISSING}(); end`;
      }
      draft.replace({ from: at, to: draft.next(";", at) + 1 }, text);
    }
  }

  /** Warns of a file with fewer words than its memory, even if something else fills the rest. */
  warnOfShortFiles(memories: Memory[], warnings: Diagnostics): void {
    for (const { call } of this.loads) {
      const { draft, args } = call;
      const array = draft.nameAt(args[1].from);
      // Which of several files an instance takes is not known here.
      const own = this.loads.filter(
        (load) => load.call.draft === draft && load.call.at === call.at,
      );
      const words = Math.max(...own.map((load) => load.words));
      const sizes = memories
        .filter(({ name }) => name.split(/[\\.]/).at(-1) === array)
        .map(({ size }) => size);
      if (sizes.length === 0 || words >= Math.min(...sizes)) continue;
      const message = `This file fills only ${words} of the ${Math.min(...sizes)} words of ${quote(array)}.`;
      warnings.add("unknown-value", draft.placeOf(args[0].from), message);
    }
  }

  /** The fault of the call at `at`, which slang has reached without a file for it. */
  faultAt(draft: Draft, at: number): ReadFault {
    const isWritten = draft.kinds[at + 2] === Token.String && draft.words[at + 3] === ",";
    const place = draft.placeOf(at + 2);
    if (isWritten) return this.notFound(stringAt(draft, at + 2), place);
    const message = `No data file is found under this name. Give the name of one that exists as a single string, here or in a parameter.`;
    return new ReadFault("missing-file", place, message);
  }

  private nameIn({ draft, args: [name] }: Call): string | undefined {
    const isString = name?.to === name?.from + 1 && draft.kinds[name.from] === Token.String;
    return isString ? stringAt(draft, name.from) : undefined;
  }

  private fits(source: Source, isHex: boolean): boolean {
    try {
      return runsIn(source, isHex).length > 0;
    } catch {
      return false;
    }
  }

  private load(call: Call, source: Source): Run[] {
    const runs = runsIn(source, call.isHex);
    if (runs.length === 1 && call.args.length === 2)
      this.loads.push({ call, words: runs[0].words.length });
    return runs;
  }

  private assignments(call: Call, source: Source): string {
    const { draft, args, isHex } = call;
    const [, array, first = `$low(${array})`, last = `$high(${array})`] = args.map((arg) =>
      draft.textOf(arg),
    );
    const [from, to] = [`int'(${first})`, `int'(${last})`];
    const step = args.length > 3 ? `(${from} <= ${to} ? 1 : -1)` : "1";
    const statements = this.load(call, source).flatMap(({ address, words }) =>
      words.map((word, index) => {
        const at = `${address ?? from} + ${index} * ${step}`;
        const width = word.replaceAll("_", "").length * (isHex ? 4 : 1);
        const value = `${width}'${isHex ? "h" : "b"}${word}`;
        return `if ((${to} - (${at})) * ${step} >= 0) ${array}[${at}] = ${value};`;
      }),
    );
    return `begin ${statements.join(" ")} end`;
  }

  private find(name: string, places: Place[]): Source | undefined {
    const beside = places.map(({ source }) => path.dirname(source.path));
    const relative = name.replaceAll("\\", "/");
    const above = /^[^./].*\//.test(relative)
      ? LEVELS_UP.map((up) => path.join(beside[0], up))
      : [];
    for (const folder of new Set([...beside, ...this.folders, ...above])) {
      try {
        return this.files.read(path.isAbsolute(relative) ? relative : path.join(folder, relative));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (!above.includes(folder) && !/no such file|is a folder/.test(error.message))
          this.refusals.set(name, error.message);
      }
    }
    return undefined;
  }

  private notFound(name: string, place: Place): ReadFault {
    const message = `The data file ${quote(name)} is neither beside this file, nor beside the top, nor in an include folder. Name its folder with -I.`;
    return new ReadFault("missing-file", place, this.refusals.get(name) ?? message);
  }
}
