// A result lies in another folder than its source, so the paths in its text must change.
import path from "node:path";
import type { Approximation } from "../../../common/approximation";
import type { Circuit } from "../formats/circuit";
import { wholeText } from "../formats/directives";
import { resolveNamed } from "../formats/files";
import { withDirectives } from "../formats/with-directives";
import { write } from "../formats/write";
import { hasErrors, read, type ReadOptions, soundCircuit } from "../load/read";
import { assertEquivalent } from "../proof/equivalence";

function pathFrom(folder: string, file: string): string {
  return path.relative(folder, file).replaceAll(path.sep, "/");
}

/** The text, naming the circuit's cell libraries as a file in `folder` must. */
export function withLibrariesFrom(folder: string, circuit: Circuit, text: string): string {
  const directives = circuit.directives.library
    .map(wholeText)
    .filter((name) => name.source === circuit.source)
    .map((name) => `inexact: library ${pathFrom(folder, resolveNamed(name.text, name))}`);
  return directives.length > 0 ? withDirectives(text, circuit.format === "blif", directives) : text;
}

/** A result's text for `file`. One that needs modules or includes from beside its source is flattened. */
export async function relocated(
  file: string,
  circuit: Circuit,
  result: Approximation,
  options: ReadOptions,
  statesBudget: boolean,
): Promise<string> {
  const { source, format, reference } = circuit;
  const folder = path.dirname(file);
  let text = withLibrariesFrom(folder, circuit, result.text);
  const there = read({ path: file, text }, options);
  // Other results in the folder may define the modules that it lacks, and differently.
  if (hasErrors(there) || !there.circuit || there.dependencies.includes(folder)) {
    const { netlist } = soundCircuit(read({ path: source.path, text: result.text }, options));
    text = write(netlist, format).toString();
    assertEquivalent(
      netlist,
      soundCircuit(read({ path: file, text }, options)).netlist,
      "Flattening",
    );
  }
  if (!statesBudget && reference?.source !== source) return text;
  const exact = reference ? resolveNamed(reference.text, reference) : source.path;
  return withDirectives(text, format === "blif", [
    `inexact: reference ${pathFrom(folder, exact)}`,
    ...result.directives,
  ]);
}
