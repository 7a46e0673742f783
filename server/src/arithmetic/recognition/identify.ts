import {
  ADDERS,
  type Identification,
  type LikelyArchitecture,
  TREES,
} from "../../../../common/arithmetic/multipliers";
import { type Blocks, findBlocks } from "../../engines/algebra/blocks";
import type { Netlist } from "../../netlist/netlist";
import { type Cone, Cones } from "./cones";
import { generatorOf } from "./generator-rule";
import { FAMILIES, GraphSage } from "./graph-sage";
import { asMultiplier, describeClaim, type Subject, subjectOf, UNLIKE_A_PRODUCT } from "./subject";
import weights from "./weights.json";

const CANDIDATES = 3;

function probabilities(stage: keyof typeof FAMILIES, cone: Cone): number[] {
  const bytes = Uint8Array.from(Buffer.from(weights[stage], "base64"));
  return new GraphSage(FAMILIES[stage], new Float32Array(bytes.buffer)).forward(cone).probabilities;
}

/** The three likeliest architectures. */
export function classify(
  { graph, outputs, operands }: Subject,
  blocks: Blocks,
): LikelyArchitecture[] {
  const ppg = generatorOf(graph, outputs, operands[0].width);
  const cones = new Cones(graph, outputs, blocks);
  const trees = probabilities("tree", cones.low(ppg));
  const adders = probabilities("adder", cones.high());
  return TREES.flatMap((tree, i) =>
    ADDERS.map((adder, j) => ({ ppg, tree, adder, confidence: trees[i] * adders[j] })),
  )
    .sort((a, b) => b.confidence - a.confidence)
    .slice(0, CANDIDATES)
    .map((one) => ({ ...one, confidence: Number(one.confidence.toFixed(4)) }));
}

/** Names the architecture. It proves nothing: a faulty multiplier is identified like a sound one. */
export function identify(netlist: Netlist): Identification {
  const declared = subjectOf(netlist);
  const subject = typeof declared === "string" ? undefined : asMultiplier(declared);
  if (!subject) {
    const reason = typeof declared === "string" ? declared : UNLIKE_A_PRODUCT;
    return { isMultiplier: false, reason, candidates: [], notices: [] };
  }
  const blocks = findBlocks(subject.graph, subject.outputs);
  const full = blocks.adders.filter(({ inputs }) => inputs.length === 3).length;
  return {
    isMultiplier: true,
    reading: describeClaim(subject),
    candidates: classify(subject, blocks),
    adders: { half: blocks.adders.length - full, full },
    notices: subject.notices,
  };
}
