import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import { describeFileError, InputError, quote } from "../runtime/errors";
import { ReadFault } from "./diagnostics";
import { decode, type Encoding } from "./encoding";
import { LIMITS } from "./limits";
import type { Place, Source } from "./source";

/** Which other files a netlist may name. Plain data, so that it crosses to a worker. */
export interface FileAccess {
  /** If given, nothing outside these folders is read. */
  roots?: string[];
  /** The text of open editors, by path, which stands in for the disk. */
  open?: Record<string, string>;
  /** False for a text that is no file of this disk. Then only `open` is read. */
  isOnDisk?: boolean;
  /** True for an untitled buffer, from which no relative path leads anywhere. */
  hasNoFolder?: boolean;
  /** The folder that the command was given in. By default, the current one. */
  here?: string;
  /** The workspace's folders, searched at any depth for what is found nowhere else. */
  folders?: string[];
}

/** A file that is part of a design. */
export interface Input {
  /** Absolute. */
  path: string;
  /** Of its text, whatever its encoding and line endings. */
  hash: string;
}

const TOO_LARGE = `it is larger than the limit of ${LIMITS.fileBytes >> 20} MB`;

/** A file's bytes, unpacked if gzip packed them. */
export function readBytes(file: string): Buffer {
  try {
    const status = fs.statSync(file);
    if (status.isCharacterDevice() || status.isBlockDevice()) throw new Error("it is a device");
    if (status.size > LIMITS.fileBytes) throw new Error(TOO_LARGE);
    const bytes = fs.readFileSync(file);
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? unpack(bytes) : bytes;
  } catch (error) {
    throw new InputError(`Cannot read ${file}: ${describeFileError(error)}.`);
  }
}

function unpack(bytes: Buffer): Buffer {
  try {
    return zlib.gunzipSync(bytes, { maxOutputLength: LIMITS.fileBytes });
  } catch (error) {
    const isLarge = (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
    throw new Error(isLarge ? `unpacked, ${TOO_LARGE}` : "it is a damaged or incomplete gzip file");
  }
}

export function loadSource(file: string): Source & { encoding: Encoding } {
  return { path: file, ...decode(readBytes(file)) };
}

/** The last few long texts, since every edit of a netlist reads its library again. */
const hashed: { text: string; hash: string }[] = [];

export function hashOf(text: string): string {
  const known = hashed.find((one) => one.text === text);
  if (known) return known.hash;
  const hash = createHash("sha256").update(text.replace(/\r\n?/g, "\n")).digest("hex");
  if (text.length > 1 << 20) hashed.splice(0, hashed.length, { text, hash }, ...hashed.slice(0, 3));
  return hash;
}

/** The paths of the inputs whose text is no longer what was read. */
export function changedInputs(inputs: Input[], access?: FileAccess): string[] {
  const files = new Files(access);
  const isSame = (input: Input): boolean => {
    const now = files.peek(input.path);
    return now !== undefined && hashOf(now.text) === input.hash;
  };
  return inputs.filter((input) => !isSame(input)).map((input) => input.path);
}

/** The path of a file that `place` names. Either slash will do, since netlists move between systems. */
export function resolveNamed(name: string, place: Place): string {
  const relative = name.replaceAll("\\", "/");
  return path.isAbsolute(relative)
    ? relative
    : path.join(path.dirname(place.source.path), relative);
}

/** Folders that hold no sources of the user's. */
const PASSED_OVER = /^(\.|node_modules$)/;

/** The files that one reading uses besides its own. */
export class Files {
  /** Every path that was asked for, found or not, and every folder listed: a change to one makes the reading stale. */
  readonly used = new Set<string>();
  private readonly hashes = new Map<string, string>();
  private readonly trees = new Map<string, string[]>();

  constructor(readonly access: FileAccess = {}) {}

  /** The files that are part of the design, in the order that they were read. */
  get inputs(): Input[] {
    return [...this.hashes].map(([file, hash]) => ({ path: file, hash }));
  }

  /** Reads the file that `place` names, relative to the file it is in. */
  named(name: string, place: Place): Source {
    return this.at(resolveNamed(name, place), place);
  }

  /** Reads a file that `place` leads to. Throws a `ReadFault` there if it cannot. */
  at(file: string, place: Place): Source {
    try {
      return this.read(file);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new ReadFault("missing-file", place, error.message);
    }
  }

  read(file: string): Source {
    return this.count(this.load(file));
  }

  /** Makes an input of a file that was looked into. */
  count(source: Source): Source {
    const file = path.resolve(source.path);
    if (!this.hashes.has(file)) this.hashes.set(file, hashOf(source.text));
    return source;
  }

  /** A file that is only looked into, and so is no input. Undefined if it cannot be read. */
  peek(file: string): Source | undefined {
    try {
      return this.load(file);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Whether there is such a file or folder, even one that may not be read. */
  has(file: string): boolean {
    const absolute = path.resolve(file);
    this.used.add(absolute);
    if (this.access.open?.[absolute] !== undefined) return true;
    return this.access.isOnDisk !== false && !this.isAdrift(file) && fs.existsSync(file);
  }

  private load(file: string): Source {
    const absolute = path.resolve(file);
    if (this.isAdrift(file))
      throw new InputError(`Save this file first, or give the whole path of ${quote(file)}.`);
    if (!this.allows(absolute)) {
      throw new InputError(`${quote(file)} is outside the workspace, which is not trusted.`);
    }
    this.used.add(absolute);
    const text = this.access.open?.[absolute];
    if (text !== undefined) return { path: file, text };
    if (this.access.isOnDisk === false)
      throw new InputError(
        `Cannot read ${file}: it is not on this computer's disk. Open it in the editor.`,
      );
    // A shell may give a pipe, but the language server must never wait for one.
    if (this.access.open && isPipe(file))
      throw new InputError(`Cannot read ${file}: it is a pipe.`);
    return { path: file, text: loadSource(file).text };
  }

  private isAdrift(file: string): boolean {
    return this.access.hasNoFolder === true && !path.isAbsolute(file);
  }

  /** Something that changes whenever the file on disk does. Undefined for an open or unreadable one. */
  stamp(file: string): string | undefined {
    this.used.add(path.resolve(file));
    const isOpen = this.access.open?.[path.resolve(file)] !== undefined;
    if (isOpen || this.access.isOnDisk === false) return undefined;
    try {
      const { size, mtimeMs, ctimeMs } = fs.statSync(file);
      return `${size} ${mtimeMs} ${ctimeMs}`;
    } catch {
      return undefined;
    }
  }

  /** The files in a folder, sorted; none if it cannot be listed. */
  inFolder(folder: string): string[] {
    this.used.add(path.resolve(folder));
    if (this.access.isOnDisk === false) {
      const open = Object.keys(this.access.open ?? {});
      return open.filter((file) => path.dirname(file) === path.resolve(folder)).sort();
    }
    const files = this.entriesOf(folder).filter((entry) => !entry.isDirectory());
    return files.map(({ name }) => path.join(folder, name)).sort();
  }

  /** The files at any depth below a folder, nearest first, up to a limit. Links to folders are not followed. */
  below(top: string): string[] {
    if (this.access.isOnDisk === false) return Object.keys(this.access.open ?? {}).sort();
    let files = this.trees.get(top);
    if (files) return files;
    this.trees.set(top, (files = []));
    const folders = [top];
    for (const folder of folders) {
      if (files.length + folders.length > LIMITS.searchedEntries) break;
      this.used.add(path.resolve(folder));
      for (const entry of this.entriesOf(folder).sort((a, b) => (a.name < b.name ? -1 : 1))) {
        if (PASSED_OVER.test(entry.name)) continue;
        (entry.isDirectory() ? folders : files).push(path.join(folder, entry.name));
      }
    }
    return files;
  }

  private entriesOf(folder: string): fs.Dirent[] {
    if (this.isAdrift(folder) || !this.allows(path.resolve(folder))) return [];
    try {
      return fs.readdirSync(folder, { withFileTypes: true }).filter((entry) => !entry.isFIFO());
    } catch {
      return [];
    }
  }

  private allows(file: string): boolean {
    const isInside = (root: string): boolean => {
      const relative = path.relative(realPath(root), realPath(file));
      return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
    };
    return this.access.roots?.some(isInside) ?? true;
  }
}

function isPipe(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isFIFO();
}

/** The path with links resolved, as far as it exists. */
function realPath(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch {
    const parent = path.dirname(file);
    return parent === file ? file : path.join(realPath(parent), path.basename(file));
  }
}
