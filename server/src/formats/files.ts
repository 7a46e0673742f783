import fs from "node:fs";
import path from "node:path";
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
  /** False for a buffer that is no file, and so has no neighbours. */
  isOnDisk?: boolean;
}

export function readBytes(file: string): Buffer {
  try {
    const status = fs.statSync(file);
    if (status.isCharacterDevice() || status.isBlockDevice()) throw new Error("it is a device");
    if (status.size > LIMITS.fileBytes) {
      throw new Error(`it is larger than the limit of ${LIMITS.fileBytes >> 20} MB`);
    }
    return fs.readFileSync(file);
  } catch (error) {
    throw new InputError(`Cannot read ${file}: ${describeFileError(error)}.`);
  }
}

export function loadSource(file: string): Source & { encoding: Encoding } {
  return { path: file, ...decode(readBytes(file)) };
}

/** The path of a file that `place` names. Either slash will do, since netlists move between systems. */
export function resolveNamed(name: string, place: Place): string {
  const relative = name.replaceAll("\\", "/");
  return path.isAbsolute(relative)
    ? relative
    : path.join(path.dirname(place.source.path), relative);
}

/** The files that one reading uses besides its own. */
export class Files {
  /** Every path that was asked for, found or not, and every folder listed: a change to one makes the reading stale. */
  readonly used = new Set<string>();

  constructor(private readonly access: FileAccess = {}) {}

  /** Reads the file that `place` names, relative to the file it is in. */
  named(name: string, place: Place): Source {
    try {
      return this.read(resolveNamed(name, place));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new ReadFault("missing-file", place, error.message);
    }
  }

  read(file: string): Source {
    const absolute = path.resolve(file);
    if (!this.allows(absolute)) {
      throw new InputError(`${quote(file)} is outside the workspace, which is not trusted.`);
    }
    this.used.add(absolute);
    return { path: file, text: this.access.open?.[absolute] ?? loadSource(file).text };
  }

  /** Something that changes whenever the file on disk does. Undefined for an open or unreadable one. */
  stamp(file: string): string | undefined {
    if (this.access.open?.[path.resolve(file)] !== undefined) return undefined;
    try {
      const { size, mtimeMs } = fs.statSync(file);
      return `${size} ${mtimeMs}`;
    } catch {
      return undefined;
    }
  }

  /** The other files in a file's folder, sorted; none if it cannot be listed. */
  siblings(file: string): string[] {
    const folder = path.dirname(file);
    if (this.access.isOnDisk === false || !this.allows(path.resolve(folder))) return [];
    this.used.add(path.resolve(folder));
    try {
      const names = fs.readdirSync(folder).filter((name) => name !== path.basename(file));
      return names.sort().map((name) => path.join(folder, name));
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

/** The path with links resolved, as far as it exists. */
function realPath(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch {
    const parent = path.dirname(file);
    return parent === file ? file : path.join(realPath(parent), path.basename(file));
  }
}
