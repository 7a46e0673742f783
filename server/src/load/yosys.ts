// Behavioural Verilog to gates, by the bundled Yosys.
import { pathToFileURL } from "node:url";
import { assetPath } from "../runtime/assets";
import { InputError } from "../runtime/errors";

export type VirtualFiles = Record<string, string>;

interface YosysPackage {
  runYosys(args: string[], files: VirtualFiles, options: object): Promise<VirtualFiles>;
}

export class YosysError extends InputError {}

/** Runs a script on files in memory, and returns the files afterwards. It blocks its thread. */
export async function runYosys(script: string, files: VirtualFiles): Promise<VirtualFiles> {
  const yosys = (await import(pathToFileURL(assetPath("yosys/bundle.js")).href)) as YosysPackage;
  const log: Uint8Array[] = [];
  const collect = (bytes: Uint8Array | null): void => void (bytes && log.push(bytes.slice()));
  try {
    return await yosys.runYosys(["-q", "-p", script], files, {
      stdout: collect,
      stderr: collect,
      decodeASCII: true,
      fetchProgress: () => {},
    });
  } catch (error) {
    throw new YosysError(
      Buffer.concat(log).toString().trim() || `Yosys stopped: ${(error as Error).message}`,
    );
  }
}
