// Where one approximation goes. It is checked before the search, so that no result is lost to a bad name.
import fs from "node:fs";
import path from "node:path";
import type { Found } from "../approximate/by-route";
import type { Route } from "../approximate/route";
import { Files, hashOf } from "../formats/files";
import { FORMATS, outputFormatOf } from "../formats/formats";
import { checkWritable, isFolder, isSameFile, makeFolder, save, saveAll } from "../formats/save";
import type { Opened } from "../load/open";
import { isRtl, type Subject } from "../load/rtl-file";
import type { TraceValues } from "../load/traces";
import { traceLines } from "../rewrite/budget-directives";
import { budgetToState, deliveredBytes, resultOf } from "../rewrite/deliver";
import { asFile, asFolder, type DesignEdit, editOf, placementOf } from "../rewrite/design/deliver";
import { InputError } from "../runtime/errors";
import { type Caller, spell } from "./caller";
import { checkOutputOf, requireUnchanged, warnOfLosses } from "./deliver";

interface OutputOptions extends Partial<TraceValues> {
  output?: string;
  force?: boolean;
  record?: boolean;
}

/** A folder is one that exists, or has a slash at its end, or has no ending though the design has several files. */
function namesFolder(subject: Subject, output: string): boolean {
  if (!isRtl(subject)) return false;
  if (isFolder(output) || /[\\/]$/.test(output)) return true;
  return !fs.existsSync(output) && !path.extname(output) && subject.circuit.sources.length > 0;
}

export class Output {
  private readonly folder?: string;
  /** The one file, or in a folder the file that a netlist would be. */
  private readonly file?: string;
  /** An edit that is saved during the search must neither be overwritten, nor be missing from the RTL. */
  private readonly own = new Files();

  constructor(
    private readonly subject: Subject,
    private readonly options: OutputOptions,
    private readonly caller: Caller,
  ) {
    const { output } = options;
    if (output === undefined) return;
    const { source } = subject.circuit;
    if (namesFolder(subject, output)) this.folder = output;
    this.file = this.folder ? path.join(output, path.basename(source.path)) : output;
    if (this.folder) this.checkFolder(this.folder);
    else checkOutputOf(subject, options, caller, [options.trace]);
    const isWatched = isRtl(subject) || isSameFile(output, source.path);
    if (isWatched && fs.statSync(source.path, { throwIfNoEntry: false })?.isFile())
      this.own.read(source.path);
  }

  /** What can only be checked once the circuit is read. */
  check(route: Route, isFlat: boolean): void {
    const { file, folder, subject } = this;
    if (file === undefined) return;
    let targets = [file];
    if ("opened" in route) {
      this.checkNetlist(route.opened, file);
      this.checkNamed(targets, route.opened);
    } else {
      const { inputs } = route.loaded;
      const edit = editOf(route.file, { directives: [] }, this.budgetOf(route.file, []), inputs);
      if (folder && !isFlat) targets = asFolder(edit, folder).map((one) => one.path);
      else if (!isFlat) asFile(edit, file);
      this.checkNamed([...targets, file], { ...subject, inputs });
    }
  }

  /** Gives the files that it wrote. */
  write(route: Route, { result, from, inputs }: Found): string[] {
    const { file, folder } = this;
    if (file === undefined) return [];
    requireUnchanged([...inputs, ...this.own.inputs], this.subject);
    const budget = this.budgetOf(from, result.directives);
    if (isRtl(from)) return writeDesign(editOf(from, result, budget, inputs), file, folder);
    if ("loaded" in route) warnOfLosses(from, file, this.caller);
    const bytes = deliveredBytes(resultOf(from, result.text), { file, budget }, from.encoding);
    if (folder) makeFolder(folder);
    save(file, bytes);
    return [file];
  }

  /** Writes the result of an earlier approximation of the subject. */
  writeEdit(edit: DesignEdit): void {
    const { file = "", folder, subject } = this;
    const targets = folder
      ? placementOf(edit)
          .pathsIn(folder)
          .map((one) => one.path)
      : [file];
    this.checkNamed(targets, { ...subject, inputs: edit.inputs });
    const { source } = subject.circuit;
    const isReplaced = targets.some((one) => isSameFile(one, source.path));
    const own = isReplaced ? [{ path: source.path, hash: hashOf(source.text) }] : [];
    requireUnchanged([...edit.inputs, ...own], subject);
    writeDesign(edit, file, folder);
  }

  private budgetOf({ circuit }: Subject, directives: string[]): ReturnType<typeof budgetToState> {
    return budgetToState(circuit, directives, this.options.record);
  }

  private checkFolder(folder: string): void {
    let nearest = path.resolve(folder);
    while (!fs.existsSync(nearest) && nearest !== path.dirname(nearest))
      nearest = path.dirname(nearest);
    if (!isFolder(nearest))
      throw new InputError(`Cannot make the folder ${folder}: ${nearest} is a file.`);
    checkWritable(path.join(nearest, path.basename(this.file ?? "")));
  }

  /** The user named a folder and not its files, so none of those is replaced unasked. */
  private checkNamed(targets: string[], reading: Subject): void {
    const { options, caller, folder } = this;
    for (const output of targets.filter((one) => fs.existsSync(one))) {
      checkOutputOf(reading, { ...options, output }, caller, [options.trace]);
      if (folder && !options.force)
        throw new InputError(
          `${output} exists. Give another folder, or ${spell(caller, "force")} to replace it.`,
        );
    }
  }

  private checkNetlist(opened: Opened, output: string): void {
    const { record, trace, traceRadix = "decimal" } = this.options;
    const { format, netlist, source } = opened.circuit;
    if ((outputFormatOf(output) ?? format) !== format && (netlist.boxes.length > 0 || record))
      throw new InputError(
        `With latches or --record, the result keeps its format. Write it as ${format}, then use 'inexact convert'.`,
      );
    warnOfLosses(opened, output, this.caller);
    // A name that no comment can hold is refused now, rather than after the search.
    const budget = this.budgetOf(opened, record ? traceLines(source, { trace, traceRadix }) : []);
    if (!budget) return;
    const destination = { file: output + FORMATS[format].endings[0], budget };
    deliveredBytes(resultOf(opened, ""), destination, opened.encoding);
  }
}

function writeDesign(edit: DesignEdit, file: string, folder: string | undefined): string[] {
  if (!folder) {
    save(file, asFile(edit, file).bytes);
    return [file];
  }
  const isNew = ({ path: one, bytes }: { path: string; bytes: Buffer }): boolean =>
    !fs.existsSync(one) || !fs.readFileSync(one).equals(bytes);
  const files = asFolder(edit, folder);
  saveAll(files.filter(isNew));
  return files.map((one) => one.path);
}
