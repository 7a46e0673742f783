// The VCD file of a counterexample.
import fs from "node:fs";
import path from "node:path";
import { save } from "../formats/save";
import { describeFileError } from "../runtime/errors";
import { text } from "../runtime/option-kinds";
import type { Caller } from "./caller";

export const VCD_OPTIONS = {
  vcd: text({
    help: "The file for the waveforms of an input sequence that breaks a whole design's limit.",
    flag: { argument: "file", shown: "a new file in the current folder" },
  }),
};

/**
 * Writes to `asked`. Without it, a caller that wants one gets a new file named after `design`, which
 * replaces nothing. Gives the name of the file.
 */
export function saveWaveform(
  vcd: string,
  asked: string | undefined,
  design: string,
  caller: Caller,
): string | undefined {
  if (asked !== undefined) save(asked, vcd);
  if (asked !== undefined || !caller.wantsWaveforms) return asked;
  for (let attempt = 1; ; attempt++) {
    const name = `${path.parse(design).name}-counterexample${attempt > 1 ? attempt : ""}.vcd`;
    try {
      fs.writeFileSync(name, vcd, { flag: "wx" });
      return name;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EEXIST") continue;
      caller.onWarning?.(
        `Cannot write ${name}: ${describeFileError(error)}. Name a file with --vcd.`,
      );
      return undefined;
    }
  }
}
