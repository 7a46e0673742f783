// What tells a circuit's results from those of another text, or of other flags.
import { createHash } from "node:crypto";
import type { Input } from "../formats/files";
import { formatOfPath } from "../formats/formats";
import type { Plan, PlannedCircuit } from "./plan";

/** Up to this many other files, every subset of them is tried against an early fingerprint. */
const MOST_TRIED_FILES = 12;

export function sha256(data: Buffer | string): string {
  return createHash("sha256").update(data).digest("hex");
}

function hashOf(settings: Plan["settings"], hashes: string[]): string {
  const flags = Object.entries(settings).sort(([a], [b]) => (a < b ? -1 : 1));
  return sha256(JSON.stringify([flags, hashes]));
}

function unorderedHashOf(settings: Plan["settings"], inputs: Input[]): string {
  return hashOf(settings, [...new Set(inputs.map(({ hash }) => hash))].sort());
}

/**
 * Changes whenever a result might, but not with where the files lie or how their lines end. `inputs`
 * starts with the circuit's own file. Among several others the order counts, so that two of them
 * cannot swap their texts unseen.
 */
export function fingerprintOf(settings: Plan["settings"], inputs: Input[]): string {
  if (inputs.length <= 2) return unorderedHashOf(settings, inputs);
  return hashOf(
    settings,
    inputs.map(({ hash }) => hash),
  );
}

/** Whether a stored circuit was planned with these settings, from these files as they are now. */
export function isAsPlanned(
  { fingerprint, contents }: PlannedCircuit,
  settings: Plan["settings"],
  inputs: Input[],
): boolean {
  if (contents !== undefined) return contents === fingerprintOf(settings, inputs);
  // Release 0.1.0 hashed only some of the files, and did not say which.
  const [own, ...others] = inputs;
  return (
    own !== undefined &&
    subsetsOf(others).some((some) => unorderedHashOf(settings, [own, ...some]) === fingerprint)
  );
}

function subsetsOf(inputs: Input[]): Input[][] {
  if (inputs.length > MOST_TRIED_FILES)
    return [inputs, [], inputs.filter(({ path }) => formatOfPath(path) !== "verilog")];
  return inputs.reduce<Input[][]>(
    (subsets, input) => [...subsets, ...subsets.map((subset) => [...subset, input])],
    [[]],
  );
}
