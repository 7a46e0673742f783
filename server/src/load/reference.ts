import path from "node:path";
import type { Circuit } from "../formats/circuit";
import { describePlace, ReadFault } from "../formats/diagnostics";
import { Files } from "../formats/files";
import { pairing } from "../metrics/miter";
import type { Netlist } from "../netlist/netlist";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { openNetlist } from "./open";
import type { ReadOptions } from "./read";

/** The circuit that the `reference` directive names. Throws a `ReadFault` there if it is unfit. */
export async function loadReference(
  circuit: Circuit,
  options: ReadOptions,
  job: Job,
): Promise<Netlist | undefined> {
  const { reference, source, netlist } = circuit;
  if (!reference) return undefined;
  const named = new Files(options.access).named(reference.text, reference);
  try {
    if (path.resolve(named.path) === path.resolve(source.path))
      throw new InputError("It is this very file.");
    const exact = await openNetlist(
      named.path,
      { access: options.access, flags: { library: options.flags?.library } },
      job,
    );
    pairing(netlist, exact);
    return exact;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new ReadFault(
      "bad-reference",
      reference,
      `The reference cannot be used. ${error.message.split("\n")[0]}`,
    );
  }
}

/** Like `loadReference`, for a command: a fault is an `InputError` with its place. */
export function requireReference(
  circuit: Circuit,
  options: ReadOptions,
  job: Job,
): Promise<Netlist | undefined> {
  return loadReference(circuit, options, job).catch((error: unknown) => {
    throw error instanceof ReadFault
      ? new InputError(`${describePlace(error.place)} ${error.message}`)
      : error;
  });
}
