import crypto from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { describeFileError, InputError } from "../runtime/errors";

function failure(file: string, error: unknown): InputError {
  return new InputError(`Cannot write ${file}: ${describeFileError(error)}.`);
}

/** Fails now, rather than after a long job, if `file` cannot be written. */
export function checkWritable(file: string): void {
  try {
    const status = fs.statSync(file, { throwIfNoEntry: false });
    if (status?.isDirectory()) throw new Error("it is a folder");
    // Renaming over a read-only file would succeed, against its owner's wish.
    if (status && (status.mode & 0o222) === 0) throw new Error("it is read-only");
    if (status) fs.accessSync(file, fs.constants.W_OK);
    if (!status || status.isFile())
      fs.accessSync(path.dirname(status ? fs.realpathSync(file) : file), fs.constants.W_OK);
  } catch (error) {
    throw failure(file, error);
  }
}

/** Writes all of the file or none of it. A link is followed, and a device or pipe is written to. */
export function save(file: string, data: Buffer | string): void {
  checkWritable(file);
  try {
    const old = fs.statSync(file, { throwIfNoEntry: false });
    if (old && !old.isFile()) fs.writeFileSync(file, data);
    else replace(old ? fs.realpathSync(file) : file, data, old);
  } catch (error) {
    throw failure(file, error);
  }
}

/** Not write-file-atomic, which takes the short write of a nearly full disk for success. */
function replace(file: string, data: Buffer | string, old?: fs.Stats): void {
  const temporary = path.join(path.dirname(file), `.inexact-${crypto.randomUUID()}.tmp`);
  try {
    const descriptor = fs.openSync(temporary, "wx", old?.mode);
    try {
      fs.writeFileSync(descriptor, data);
      if (old) inherit(descriptor, old);
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

function inherit(descriptor: number, { mode, uid, gid }: fs.Stats): void {
  try {
    fs.fchmodSync(descriptor, mode);
    fs.fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away, and some disks keep neither.
  }
}

export function isSameFile(a: string, b: string): boolean {
  const [x, y] = [a, b].map((file) => fs.statSync(file, { bigint: true, throwIfNoEntry: false }));
  return x !== undefined && x.ino === y?.ino && x.dev === y.dev;
}

export function makeFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`Cannot make the folder ${folder}: ${describeFileError(error)}.`);
  }
}

export function isFolder(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isDirectory();
}
