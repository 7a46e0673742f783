import crypto from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { patiently } from "../../../common/patiently";
import { describeFileError, InputError } from "../runtime/errors";

function failure(file: string, error: unknown): InputError {
  return new InputError(`Cannot write ${file}: ${describeFileError(error)}.`);
}

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** Where the links of a name lead, whether or not anything is there yet. */
function destinationOf(file: string): string {
  for (let links = 0; links < MOST_LINKS; links++) {
    if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) break;
    const target = fs.readlinkSync(file);
    file = path.isAbsolute(target) ? target : beside(file, target);
  }
  return file;
}

/** Not `path.join`, which would cancel `..` against a folder that may be a link. */
function beside(file: string, name: string): string {
  const folder = path.dirname(file);
  return folder.endsWith(path.sep) ? folder + name : folder + path.sep + name;
}

/** Fails now, rather than after a long job, if `file` cannot be written. */
export function checkWritable(file: string): void {
  try {
    const status = fs.statSync(file, { throwIfNoEntry: false });
    if (status?.isDirectory()) throw new Error("it is a folder");
    // Renaming over a read-only file would succeed, against its owner's wish.
    if (status && (status.mode & 0o222) === 0) throw new Error("it is read-only");
    if (status) fs.accessSync(file, fs.constants.W_OK);
    if (status && !status.isFile()) return;
    const destination = destinationOf(file);
    if (!/[^/]$/.test(destination)) throw new Error("that is not the name of a file");
    if (destination !== file && !isFolder(path.dirname(destination)))
      throw new Error(
        `it is a link into ${path.dirname(destination)}, and there is no such folder`,
      );
    fs.accessSync(beside(destination, "."), fs.constants.W_OK);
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
    else replace(destinationOf(file), data, old);
  } catch (error) {
    throw failure(file, error);
  }
}

/** Writes all of the files, with their folders, or leaves each as it was. */
export function saveAll(files: { path: string; bytes: Buffer }[]): void {
  const steps: { file: string; temporary: string; old?: Buffer }[] = [];
  let [current, done] = ["", 0];
  try {
    for (const { path: given, bytes } of files) {
      makeFolder(path.dirname((current = given)));
      checkWritable(given);
      const [file, status] = [destinationOf(given), fs.statSync(given, { throwIfNoEntry: false })];
      if (status && !status.isFile()) throw new Error("it is not an ordinary file");
      const old = status && fs.readFileSync(file);
      steps.push({ file, old, temporary: staged(file, bytes, status) });
    }
    for (const { file, temporary } of steps) {
      patiently(() => fs.renameSync(temporary, (current = file)));
      done++;
    }
  } catch (error) {
    for (const { temporary } of steps.slice(done)) discard(temporary);
    for (const { file, old } of steps.slice(0, done)) {
      if (old) save(file, old);
      else discard(file);
    }
    throw error instanceof InputError ? error : failure(current, error);
  }
}

function replace(file: string, data: Buffer | string, old?: fs.Stats): void {
  const temporary = staged(file, data, old);
  try {
    patiently(() => fs.renameSync(temporary, file));
  } catch (error) {
    discard(temporary);
    throw error;
  }
}

/**
 * Writes a file beside the one that it is to replace, and gives its name. Not write-file-atomic,
 * which takes the short write of a nearly full disk for success.
 */
function staged(file: string, data: Buffer | string, old?: fs.Stats): string {
  const temporary = beside(file, `.inexact-${crypto.randomUUID()}.tmp`);
  const descriptor = fs.openSync(temporary, "wx", old?.mode);
  try {
    try {
      fs.writeFileSync(descriptor, data);
      if (old) inherit(descriptor, old);
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    return temporary;
  } catch (error) {
    discard(temporary);
    throw error;
  }
}

/** Removes a file, if it is there. */
export function remove(file: string): void {
  try {
    patiently(() => fs.unlinkSync(file));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return;
    throw new InputError(`Cannot remove ${file}: ${describeFileError(error)}.`);
  }
}

/** Removes a file of our own, where a failure to do so must not hide the outcome of the work. */
export function discard(file: string): void {
  try {
    remove(file);
  } catch {
    // It is only litter.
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

/** The same for every name of one file. Undefined if there is no file to be seen. */
export function identityOf(file: string): string | undefined {
  try {
    const status = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
    // Some network disks number no files.
    return status && (status.ino ? `${status.dev} ${status.ino}` : fs.realpathSync(file));
  } catch {
    return undefined;
  }
}

export function isSameFile(a: string, b: string): boolean {
  const identity = identityOf(a);
  return identity !== undefined && identity === identityOf(b);
}

/** Makes a folder and those above it. A link is followed. */
export function makeFolder(folder: string, shown = folder): void {
  try {
    makeEach(folder);
  } catch (error) {
    throw new InputError(`Cannot make the folder ${shown}: ${describeFileError(error)}.`);
  }
}

/** One by one, since Node's `recursive` reports a read-only or full disk as a missing folder. */
function makeEach(given: string): void {
  if (fs.statSync(given, { throwIfNoEntry: false })?.isDirectory()) return;
  const folder = destinationOf(given.replace(/(?<=[^/])\/+$/, ""));
  const parent = path.dirname(folder);
  if (parent !== folder && !fs.existsSync(parent)) makeEach(parent);
  try {
    fs.mkdirSync(folder);
  } catch (error) {
    // Another process may have made it meanwhile.
    if (!isFolder(folder)) throw error;
  }
}

export function isFolder(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isDirectory();
}
