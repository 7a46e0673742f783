import fs from "node:fs";
import { describeFileError, InputError } from "../runtime/errors";

/** Text from a netlist, without the control characters that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

let hasStatus = false;

/** One line on stderr, if that is a terminal. Whatever is printed next takes its place. */
export function showStatus(text: string): void {
  if (!process.stderr.isTTY || (text === "" && !hasStatus)) return;
  hasStatus = text !== "";
  const line = printable(text).replace(/\s/g, " ");
  process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
}

export function printError(message: string): void {
  showStatus("");
  console.error(printable(message));
}

/** Prints the result as JSON, or else as the lines that `describe` makes. */
export function printResult(
  asJson: boolean | undefined,
  result: object,
  describe: () => string[],
): void {
  showStatus("");
  const text = asJson ? JSON.stringify(result, undefined, 2) : printable(describe().join("\n"));
  if (!fs.fstatSync(process.stdout.fd).isFile()) return console.log(text);
  // The console would take the short write of a nearly full disk for success.
  try {
    fs.writeFileSync(process.stdout.fd, `${text}\n`);
  } catch (error) {
    throw printFailure(error);
  }
}

export function printFailure(error: unknown): InputError {
  return new InputError(`Cannot print the result: ${describeFileError(error)}.`);
}

/** The end of a command's help: what each example does, and its arguments. */
export function examples(...uses: [purpose: string, line: string][]): string {
  const shown = uses.map(([purpose, line]) => `  # ${purpose}\n  inexact ${line}`);
  return `\nExample${uses.length > 1 ? "s" : ""}:\n${shown.join("\n")}`;
}

/** A one-line bar on stderr, if that is a terminal. */
export class ProgressBar {
  private static readonly WIDTH = 24;
  text = "";
  private readonly timer?: NodeJS.Timeout;

  constructor(seconds: number) {
    if (!process.stderr.isTTY) return;
    this.timer = setInterval(() => {
      const filled = Math.round(
        Math.min(1, performance.now() / 1000 / seconds) * ProgressBar.WIDTH,
      );
      hasStatus = true;
      process.stderr.write(
        `\r\x1b[K${"█".repeat(filled).padEnd(ProgressBar.WIDTH, "░")} ${this.text}`,
      );
    }, 100);
  }

  close(): void {
    if (!this.timer) return;
    clearInterval(this.timer);
    process.stderr.write("\r\x1b[K");
  }
}

export enum Exit {
  Done,
  CheckFailed,
  BadInput,
  Undecided,
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
