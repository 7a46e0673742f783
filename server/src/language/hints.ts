// Each gate's weight beside its name, and its heat in the margin.
import { setImmediate } from "node:timers/promises";
import type { InlayHint, Range } from "vscode-languageserver-types";
import { HEAT_LEVELS } from "../../../common/status";
import { Role } from "../formats/module";
import { lineFinder, positionAt } from "../formats/source";
import { max, weightOf } from "../weights/interval";
import type { Weights } from "../weights/weights";
import { bestWeights, type Document, gateSites, type Site, spanOf } from "./document";
import { shortNumber } from "./markdown";

/** Characters. An editor slows down under more marks than such a file has. */
const LARGEST_MARKED = 4_000_000;
/** In one answer, for a client that asks for a whole file at once. */
const MOST_HINTS = 50_000;
/** Mentions of nets. After this many, a waiting request is answered. */
const SLICE = 4096;

function heaviest({ intervals }: Weights, site: Site): bigint {
  return site.nodes.reduce((most, node) => max(most, weightOf(intervals, node)), 0n);
}

export function inlayHints(document: Document, range: Range): InlayHint[] {
  const { circuit, source, analysis } = document;
  const weights = bestWeights(document);
  if (!circuit || !weights) return [];
  return gateSites(circuit, spanOf(source, range))
    .slice(0, MOST_HINTS)
    .map((site) => {
      const isKept = site.nodes.some((node) => analysis.feedsKeptOutput?.[node]);
      const weight = `${weights.method === "exact" ? "±" : "≤"}${shortNumber(heaviest(weights, site))}`;
      return {
        position: positionAt(source, site.end),
        label: isKept ? `${weight}, kept` : weight,
        paddingLeft: true,
      };
    });
}

/** The lines at each heat level. Levels divide the bits of the output range evenly. */
export async function heatLines(
  { circuit, source }: Document,
  heat: Float32Array,
): Promise<number[][]> {
  const lines = Array.from({ length: HEAT_LEVELS }, (): number[] => []);
  if (!circuit || source.text.length > LARGEST_MARKED) return lines;
  const lineAt = lineFinder(source);
  const levels = new Int8Array(lineAt(source.text.length) + 1).fill(-1);
  let visited = 0;
  for (const { module, nets } of circuit.copies.filter((copy) => copy.module.source === source)) {
    const { net, start, role, statement, count } = module.mentions;
    for (let row = 0; row < count; row++) {
      if (visited++ % SLICE === 0) await setImmediate();
      if (role.data[row] !== Role.Drives || statement.data[row] < 0) continue;
      const line = lineAt(start.data[row]);
      const level =
        Math.ceil(heat[circuit.nodeOfNet[nets[net.data[row]]]] * HEAT_LEVELS - 1e-4) - 1;
      levels[line] = Math.max(levels[line], level, 0);
    }
  }
  levels.forEach((level, line) => level >= 0 && lines[Math.min(level, HEAT_LEVELS - 1)].push(line));
  return lines;
}
