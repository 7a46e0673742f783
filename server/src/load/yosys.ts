// Runs the bundled Yosys.
import fs from "node:fs";
import { assetPath } from "../runtime/assets";
import { InputError } from "../runtime/errors";
import { runProgram } from "./rtl/wasi";

export type VirtualFiles = Record<string, string>;

export class YosysError extends InputError {}

let program: WebAssembly.Module | undefined;

/** Runs a script on files in memory, and returns the files afterwards. It blocks its thread. */
export async function runYosys(script: string, files: VirtualFiles): Promise<VirtualFiles> {
  program ??= new WebAssembly.Module(fs.readFileSync(assetPath("yosys/yosys.wasm")));
  const log: Buffer[] = [];
  const made: VirtualFiles = {};
  const status = runProgram(program, new WebAssembly.Memory({ initial: 256 }), {
    args: ["yosys", "-q", "-p", script],
    open: (path) =>
      path === "share/techmap.v"
        ? fs.readFileSync(assetPath("yosys/techmap.v"))
        : Object.hasOwn(files, path)
          ? Buffer.from(files[path])
          : undefined,
    closed: (path, bytes) => void (made[path] = bytes.toString()),
    print: (bytes) => void log.push(Buffer.from(bytes)),
  });
  if (status !== 0) throw new YosysError(Buffer.concat(log).toString().trim());
  return made;
}
