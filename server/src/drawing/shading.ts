// Sorts a circuit's gates into the classes that the schematic colours.
import { type Legend, powerText } from "../../../common/drawing/picture";
import type { Colouring } from "../../../common/drawing/shading";
import { type Roles, STAGES } from "../arithmetic/recognition/roles";
import { bitLength } from "../netlist/bit-vectors";
import { gateLevels } from "../netlist/gates";
import type { Netlist } from "../netlist/netlist";
import type { Analysis } from "../weights/analysis";

export interface Classes {
  legend: Legend;
  /** A position in the legend's labels. */
  classOf(node: number): number;
  /** For each node, the recognised adder that it is part of, or −1. */
  adderOf?: Int32Array;
}

const LEVELS = 5;

const heat = (title: string, label: (level: number) => string): Legend => ({
  title,
  labels: Array.from({ length: LEVELS }, (_, level) => label(level)),
  scale: "heat",
});

/** The bits of the largest weight that a gate could have. Undefined until weights are known. */
export function weightBits({ bound }: Analysis): number | undefined {
  const range = bound?.measures.reduce((sum, measure) => sum + measure.range, 0n);
  return range === undefined ? undefined : Math.max(1, bitLength(range));
}

/** The levels of the editor's gutter, which divide the bits of the output range evenly. */
function byWeight(analysis: Analysis): Classes | undefined {
  const [bits, shares] = [weightBits(analysis), analysis.heat];
  if (bits === undefined || !shares) return undefined;
  const end = (level: number): string => powerText(Math.floor((bits * (level + 1)) / LEVELS));
  const kept = analysis.feedsKeptOutput?.includes(1) ? " or kept" : "";
  return {
    legend: heat(analysis.exact ? "Weight" : "Weight bound", (level) =>
      level < LEVELS - 1 ? `< ${end(level)}` : `≥ ${end(level - 1)}${kept}`,
    ),
    classOf: (node) => Math.max(Math.ceil(shares[node] * LEVELS - 1e-4) - 1, 0),
  };
}

/** A net that is 1 with probability p changes between independent inputs with 2p(1 − p). */
function byActivity({ probabilities }: Analysis): Classes | undefined {
  if (!probabilities) return undefined;
  const { ofOne } = probabilities;
  return {
    legend: heat("Toggle rate", (level) => `${level * 10}–${level * 10 + 10}%`),
    classOf: (node) => Math.min(Math.floor(20 * ofOne[node] * (1 - ofOne[node])), LEVELS - 1),
  };
}

function byDepth(netlist: Netlist): Classes {
  const depths = gateLevels(netlist);
  const step = Math.ceil(depths.reduce((most, depth) => Math.max(most, depth), 1) / LEVELS);
  return {
    legend: heat("Depth", (level) =>
      step === 1 ? `${level + 1}` : `${level * step + 1}–${(level + 1) * step}`,
    ),
    classOf: (node) => Math.max(Math.ceil(depths[node] / step) - 1, 0),
  };
}

function byAdder({ adders, adderOf }: Roles): Classes | string {
  if (adders.length === 0) return "No adder is recognised";
  return {
    legend: {
      title: "Recognised",
      labels: ["other", "half adder", "full adder"],
      scale: "classes",
    },
    classOf: (node) => (adderOf[node] < 0 ? 0 : adders[adderOf[node]].inputs.length - 1),
    adderOf,
  };
}

function byStage({ stageOf, adderOf }: Roles): Classes | string {
  if (!stageOf) return "No multiplier is recognised";
  return {
    legend: { title: "Stage", labels: ["other", ...STAGES], scale: "classes" },
    classOf: (node) => stageOf[node] + 1,
    adderOf,
  };
}

/** Where a colouring cannot be had, depth stands in for it and `notice` says why. */
export async function classesOf(
  netlist: Netlist,
  colouring: Colouring,
  analysis: Analysis,
  roles: () => Promise<Roles>,
): Promise<Classes & { notice?: string }> {
  const missing = `The ${colouring} is not known yet`;
  const classes = await {
    weight: () => byWeight(analysis) ?? missing,
    activity: () => byActivity(analysis) ?? missing,
    depth: () => byDepth(netlist),
    adders: async () => byAdder(await roles()),
    stage: async () => byStage(await roles()),
  }[colouring]();
  if (typeof classes !== "string") return classes;
  return { ...byDepth(netlist), notice: `${classes}, so depth is shown.` };
}
