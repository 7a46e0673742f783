import { LIMITS } from "./limits";
import { type Place, positionAt } from "./source";

export type Severity = "error" | "warning" | "information";

/** Every diagnostic code. docs/diagnostics.md shows an example of each, which a test runs. */
export const CATALOGUE = {
  syntax: "error",
  "empty-file": "error",
  "binary-file": "error",
  "limit-exceeded": "error",
  unsupported: "error",
  "malformed-cover": "error",
  "undriven-net": "error",
  "multiple-drivers": "error",
  "combinational-loop": "error",
  "undeclared-net": "error",
  "duplicate-name": "error",
  "bad-select": "error",
  "unknown-cell": "error",
  "wrong-pins": "error",
  "changed-parameter": "error",
  "recursive-model": "error",
  "missing-file": "error",
  "bad-directive": "error",
  "bad-library": "error",
  elaboration: "error",
  "bad-reference": "error",
  "budget-broken": "error",
  "budget-undecided": "warning",
  "unused-gate": "warning",
  "unused-directive": "warning",
  "doubtful-word": "warning",
  "dangling-net": "warning",
  "changed-outside-top": "warning",
  "width-mismatch": "warning",
  "unknown-value": "warning",
  "simulation-mismatch": "warning",
  "ambiguous-top": "warning",
  "file-order": "warning",
  pairing: "information",
  "found-elsewhere": "information",
  ignored: "information",
} as const satisfies Record<string, Severity>;

export type Code = keyof typeof CATALOGUE;

export interface Diagnostic extends Place {
  code: Code;
  severity: Severity;
  message: string;
  /** Text that would probably be right in place of the marked text. */
  suggestion?: string;
}

/** Collects diagnostics, each once, up to a limit for each severity. */
export class Diagnostics {
  readonly list: Diagnostic[] = [];
  private readonly seen = new Set<string>();
  private readonly counts = { error: 0, warning: 0, information: 0 };

  get errorCount(): number {
    return this.counts.error;
  }

  /** Whether more of this code would be dropped, so that costly messages need not be made. */
  isFull(code: Code): boolean {
    return this.counts[CATALOGUE[code]] >= LIMITS.diagnostics;
  }

  add(code: Code, place: Place, message: string, suggestion?: string): void {
    const key = `${code} ${place.start} ${place.source.path}`;
    if (this.isFull(code) || this.seen.has(key)) return;
    this.seen.add(key);
    const severity = CATALOGUE[code];
    this.counts[severity]++;
    if (suggestion !== undefined) message += ` Did you mean '${suggestion}'?`;
    const { source, start, end } = place;
    this.list.push({ code, severity, message, source, start, end, suggestion });
  }

  addAll(diagnostics: Diagnostic[]): void {
    for (const one of diagnostics) {
      const count = this.list.length;
      this.add(one.code, one, one.message);
      if (this.list.length > count) this.list[count].suggestion = one.suggestion;
    }
  }
}

/** Thrown inside a reader to give up on a statement or a file. It never leaves the reader. */
export class ReadFault extends Error {
  constructor(
    readonly code: Code,
    readonly place: Place,
    message: string,
    readonly suggestion?: string,
  ) {
    super(message);
  }
}

export function describePlace(place: Place): string {
  const { line, character } = positionAt(place.source, place.start);
  return `${place.source.path}:${line + 1}:${character + 1}`;
}

export function lineOf(place: Place): number {
  return positionAt(place.source, place.start).line + 1;
}
