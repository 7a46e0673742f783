// The errors that are expected, and the wording of their messages.
import { distance } from "fastest-levenshtein";

/** A fault in what the user gave, with a message that is ready to show. */
export class InputError extends Error {
  override name = "InputError";
}

/** A sound design that only its gates can stand for, and no datapath of words. */
export class NeedsGates extends InputError {
  override name = "NeedsGates";
}

export class Cancelled extends Error {
  override name = "Cancelled";
}

/** A thread ended in mid-task. The task itself may be sound, so running it again can succeed. */
export class WorkerStopped extends Error {
  override name = "WorkerStopped";
}

/** The candidate that `name` is most likely a misspelling of. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bound = name.length > 200 ? 0 : Math.min(2, Math.floor(name.length / 3)) + 1;
  const lower = name.toLowerCase();
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= bound || candidate === name) continue;
    const apart = distance(lower, candidate.toLowerCase());
    if (apart < bound) [best, bound] = [candidate, apart];
  }
  return best;
}

/** User text for a message: quoted, short, and without control characters. */
export function quote(text: string): string {
  const short = text.length > 80 ? `${text.slice(0, 77)}…` : text;
  return `'${short.replace(/\p{Cc}/gu, "\ufffd")}'`;
}

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of its path is a file, not a folder",
  EEXIST: "a file has that name",
  ELOOP: "its links lead round in a circle",
  ENAMETOOLONG: "its name is too long",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "your disk quota is used up",
  EFBIG: "it is larger than this system allows a file to be",
  EBUSY: "another program is using it",
  ETXTBSY: "another program is using it",
  EMFILE: "too many files are open",
  ENFILE: "too many files are open",
  EIO: "the disk or device has failed",
  ESTALE: "the network disk no longer has it",
  EPIPE: "the program that read it has gone",
};

export function describeFileError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ""] ?? message;
}
