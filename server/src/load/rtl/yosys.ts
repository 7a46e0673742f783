// Runs the bundled Yosys.
import fs from "node:fs";
import v8 from "node:v8";
import { assetPath } from "../../runtime/assets";
import { type Host, runProgram } from "./wasi";

const PAGE_BYTES = 65_536;
/** The program's stack and data take 229 pages. */
const FIRST_PAGES = 256;
/** A log that grows past this keeps its start and its end. */
const MOST_LOG_PARTS = 20_000;

export interface Run {
  /** `depth` is a stack that ran out, as on an expression that nests thousands deep. */
  ending: "done" | "error" | "memory" | "depth";
  log: string;
}

let program: WebAssembly.Module | undefined;

/**
 * How much a function may run before V8 optimises it. At the usual figure, optimising Yosys's huge
 * functions takes several times as long as an ordinary design does.
 */
const TIERING_BUDGET = { yosys: 2_000_000_000, usual: 1_800_000 };

function compiled(): WebAssembly.Module {
  const bytes = fs.readFileSync(assetPath("yosys/yosys.wasm"));
  // Electron may have frozen V8's flags, and an editor's server lives long enough to gain.
  if (process.versions.electron) return new WebAssembly.Module(bytes);
  v8.setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET.yosys}`);
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    v8.setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET.usual}`);
  }
}

export interface VirtualFiles extends Pick<Host, "open"> {
  /** Is told of each file that Yosys has written, and can ask for the log so far. */
  closed(path: string, bytes: Buffer, log: () => string): void;
}

/** Runs a script on files in memory. It blocks its thread. What `files` throws ends it, and is passed on. */
export function runYosys(script: string, files: VirtualFiles, mostBytes: number): Run {
  program ??= compiled();
  const maximum = Math.floor(mostBytes / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: FIRST_PAGES, maximum });
  const parts: Buffer[] = [];
  const logSoFar = (): string => Buffer.concat(parts).toString();
  const host: Host = {
    args: ["yosys", "-q", "-p", script],
    open: (path) =>
      path === "share/techmap.v" ? fs.readFileSync(assetPath("yosys/techmap.v")) : files.open(path),
    closed: (path, bytes) => files.closed(path, bytes, logSoFar),
    print(bytes) {
      if (parts.push(Buffer.from(bytes)) > MOST_LOG_PARTS) parts.splice(MOST_LOG_PARTS / 4, 1000);
    },
  };
  let ending: Run["ending"];
  try {
    ending = runProgram(program, memory, host) === 0 ? "done" : "error";
  } catch (error) {
    const isTrap = error instanceof WebAssembly.RuntimeError;
    // The only exception of C++ that nothing catches is that of a failed allocation.
    const isThrown = String(error) === "[object WebAssembly.Exception]";
    // The program's own stack lies at the start of its memory, and grows out of it.
    if (/^RangeError: .*call stack|^RuntimeError: memory access/.test(String(error)))
      ending = "depth";
    else if (isTrap || isThrown) ending = isThrown ? "memory" : "error";
    else throw error;
  }
  const log = logSoFar();
  const isFull = memory.buffer.byteLength > 0.9 * mostBytes || /bad_alloc|length_error/.test(log);
  return { ending: ending === "error" && isFull ? "memory" : ending, log };
}
