import type { Circuit } from "../formats/circuit";
import { describePlace } from "../formats/diagnostics";
import { type Loaded, loadNetlist, readGates } from "../load/open";
import { type ReadOptions, soundCircuit } from "../load/read";
import { Job } from "../runtime/job";
import { printable } from "./output";

export interface Opened extends Omit<Loaded, "source"> {
  circuit: Circuit;
}

/** Opens a circuit of any format to compute on. Warnings that bear on its meaning go to stderr. */
export async function openCircuit(
  file: string,
  options: ReadOptions,
  job: Job = new Job(),
): Promise<Opened> {
  const { source, encoding, format } = loadNetlist(file);
  const result = await readGates(source, { ...options, format }, job);
  const circuit = soundCircuit(result);
  for (const warning of result.diagnostics
    .filter(({ code }) => code !== "unused-gate" && code !== "dangling-net")
    .slice(0, 10)) {
    console.error(printable(`${describePlace(warning)} ${warning.severity}: ${warning.message}`));
  }
  return { circuit, encoding, format };
}
