// From a network to text in the style of the original, read afresh.
import type { CellChoice } from "../formats/cells/logic-cells";
import type { Circuit } from "../formats/circuit";
import { mapPatch } from "../formats/map-patch";
import { withDirectives } from "../formats/with-directives";
import { read, type ReadOptions } from "../load/read";
import { Library } from "../netlist/mapping/library";
import type { Network } from "../netlist/network";
import type { Region } from "../netlist/region";
import { applyPatch, patchOf, rewrite } from "./rewire";

/**
 * The ways to write a network, least changed first. For a mapped netlist they are: only the changed
 * logic mapped, all of it mapped, and all of it mapped for speed.
 */
export function* textsOf(
  circuit: Circuit,
  region: Region,
  network: Network,
  choice: CellChoice | undefined,
  mostDelay: number,
): Generator<string> {
  if (!choice?.isMapped) return yield rewrite(circuit, region, network);
  const library = new Library(choice.cells);
  const limit = choice.hasFigures ? mostDelay : Infinity;
  yield applyPatch(circuit, mapPatch(circuit, patchOf(circuit, region, network), library, limit));
  if (!choice.hasFigures) return;
  const whole = patchOf(circuit, region, network, "dropped", false);
  for (const delay of new Set([limit, 0]))
    yield applyPatch(circuit, mapPatch(circuit, whole, library, delay));
}

export function readBack(
  { source, netlist, format }: Circuit,
  text: string,
  options: ReadOptions,
): Circuit {
  let result = read({ path: source.path, text }, options);
  if (result.tops || (result.circuit && result.circuit.top.name !== netlist.name)) {
    // Having lost its instances, the top no longer stands out from modules that nothing uses.
    text = withDirectives(text, format, [`inexact: top ${netlist.name}`]);
    result = read({ path: source.path, text }, options);
  }
  const fault = result.diagnostics.find((diagnostic) => diagnostic.severity === "error");
  if (fault || !result.circuit)
    throw new Error(`The rewritten netlist does not read back: ${fault?.message}`);
  return result.circuit;
}
