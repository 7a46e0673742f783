// A whole design's result on its way to a file or a folder, where it must be the circuit that was proved.
import path from "node:path";
import { DESIGN_NAMES } from "../../formats/directives";
import { Files, type Input } from "../../formats/files";
import type { Source } from "../../formats/source";
import {
  isNotedApproximate,
  notedApproximate,
  withLastDirectives,
  withoutNote,
} from "../../formats/with-directives";
import { type RtlFile, withTexts } from "../../load/rtl-file";
import { InputError } from "../../runtime/errors";
import { withoutDesignFlags } from "../deliver";
import { designLines, libraryLines, withPathsFrom } from "../record";
import { bundlesOf } from "./bundle";
import { type Contents, contentsOf } from "./contents";

/** A file to write, and the file of the design that it stands for. */
export interface Placed extends Source {
  origin: string;
}

const REPLACED = DESIGN_NAMES.filter((name) => name !== "library");

function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

/**
 * Each way to place a design is read back where it would lie, with no flags, and the first that has
 * the same contents is taken. So a result never finds an old module in place of a changed one.
 */
export class Placement {
  private readonly dataNames: string[];
  private readonly contents: Contents;

  /** `loaded` are the files that elaboration read, among them data files whose names it computed. */
  constructor(
    private readonly file: RtlFile,
    loaded: Input[] = [],
  ) {
    const { source } = file.circuit;
    const known = new Set(file.inputs.map((input) => input.path));
    this.dataNames = loaded
      .filter((input) => !known.has(input.path))
      .flatMap((input) => [
        path.basename(input.path),
        path.relative(path.dirname(source.path), input.path),
      ]);
    const contents = contentsOf(source, file.options, this.dataNames);
    if (!contents) throw new Error("The result does not read back.");
    this.contents = contents;
  }

  /** For one file that holds the whole design. */
  get ending(): string {
    const files = [this.file.circuit.source.path, ...this.contents.verilog];
    return files.some((one) => /\.svh?$/i.test(one)) ? ".sv" : ".v";
  }

  /** The top's file alone. The design's other files stay where they are, as `others` has them. */
  asTopFile(target: string, others: Source[] = []): Source | undefined {
    const text = this.firstTrue(this.file.circuit.source.text, target, this.file.circuit, others);
    return text === undefined ? undefined : { path: target, text };
  }

  /** One file with every module of the design. Its data files stay where they are. */
  asOneFile(target: string): Source {
    const { circuit } = this.file;
    const setup = { ...circuit.setup, includeFolders: [], foundIn: new Set<string>() };
    // Another of its modules may now look like a top too.
    const partnerTop = { name: circuit.top.name, isNamed: true };
    const alone = { ...circuit, sources: [], setup: { ...setup, partnerTop } };
    for (const bundle of bundlesOf(this.file, this.contents)) {
      const bare = withLastDirectives(withoutNote(bundle), [], ["source", "files", "include"]);
      const noted = isNotedApproximate(bundle) ? notedApproximate(bare, "verilog") : bare;
      const text = this.firstTrue(noted, target, alone, [], () => false);
      if (text !== undefined) return { path: target, text };
    }
    throw new InputError(
      `As the one file ${target} the design would not be the same: its files depend on their order, or another data file of the same name lies there. Give a folder, with a slash at its end.`,
    );
  }

  /** Where each file of the design lies in a copy of it. The top's is first. */
  pathsIn(folder: string): { origin: string; path: string }[] {
    const { data, verilog } = this.contents;
    const files = [this.file.circuit.source.path, ...verilog, ...data.map((one) => one.path)];
    const origins = [...new Set(files.map((one) => path.resolve(one)))];
    return origins.map((origin) => ({ origin, path: this.mirrored(origin, folder) }));
  }

  /** A copy of the whole design, with its included files and its data files. */
  asFolder(folder: string): Placed[] {
    const { circuit, options } = this.file;
    const files = new Files(options.access);
    const [top, ...rest] = this.pathsIn(folder);
    const others = rest.map((one) => ({ ...one, text: files.read(one.origin).text }));
    const mirrored = (paths: Iterable<string>): string[] =>
      [...paths].filter((one) => isInside(this.root, one)).map((one) => this.mirrored(one, folder));
    const { setup } = circuit;
    const copy = {
      ...circuit,
      sources: mirrored(circuit.sources),
      setup: {
        ...setup,
        includeFolders: mirrored(setup.includeFolders),
        foundIn: new Set(mirrored(setup.foundIn)),
        sources: setup.sources.map((one) => ({ ...one, path: this.mirrored(one.path, folder) })),
      },
    };
    const isCopy = (file: string): boolean => others.some((one) => path.resolve(one.path) === file);
    const text = this.firstTrue(circuit.source.text, top.path, copy, others, isCopy, mirrored);
    if (text !== undefined) return [{ ...top, text }, ...others];
    throw new InputError(
      `A copy of the design would not mean the same in ${folder}. Give an empty folder.`,
    );
  }

  /** The nearest folder that has all of the design below it. */
  private get root(): string {
    const { source, setup } = this.file.circuit;
    const { data, verilog } = this.contents;
    const paths = [
      ...[source.path, ...verilog, ...data.map((one) => one.path)].map((one) => path.dirname(one)),
      ...setup.foundIn,
      ...data.map((one) => one.folder),
    ];
    let root = path.resolve(paths[0]);
    while (root !== path.dirname(root) && !paths.every((one) => isInside(root, one)))
      root = path.dirname(root);
    return root;
  }

  private mirrored(file: string, folder: string): string {
    return path.join(folder, path.relative(this.root, file));
  }

  /** The top's text as it must stand at `target`, with as few new directives as will do. */
  private firstTrue(
    given: string,
    target: string,
    circuit: RtlFile["circuit"],
    others: Source[],
    mayRead: (verilog: string) => boolean = () => true,
    moved: (folders: string[]) => string[] = (folders) => folders,
  ): string | undefined {
    const text = withPathsFrom(path.dirname(target), { ...circuit.source, text: given }, "verilog");
    const folders = moved(this.contents.data.map((one) => one.folder));
    const there = {
      ...circuit,
      source: { path: target, text },
      setup: { ...circuit.setup, foundIn: new Set([...circuit.setup.foundIn, ...folders]) },
    };
    const libraries = libraryLines(there);
    const texts = [
      withLastDirectives(text, libraries),
      ...[...designLines(there)].map((lines) =>
        withLastDirectives(text, [...lines, ...libraries], REPLACED),
      ),
    ];
    return texts.find((one) => {
      const source = { path: target, text: one };
      const options = withTexts(withoutDesignFlags(this.file.options), [source, ...others]);
      const back = contentsOf(source, options, this.dataNames);
      return back?.key === this.contents.key && back.verilog.every(mayRead);
    });
  }
}
