import { type OutputFormat, write } from "../formats/write";
import { decodeNetlist } from "../load/open";
import { read, soundCircuit } from "../load/read";
import type { Netlist } from "../netlist/netlist";
import { assertEquivalent } from "../proof/equivalence";

/** A netlist as the bytes of `file`, which are read back and proved to have the same function. */
export async function provedWrite(
  netlist: Netlist,
  file: string,
  outputFormat: OutputFormat,
): Promise<Buffer> {
  const data = write(netlist, outputFormat);
  const { source, format } = decodeNetlist(file, data);
  assertEquivalent(netlist, soundCircuit(read(source, { format })).netlist, "Converting");
  return data;
}
