// Trains the two networks and writes their weights: npx tsx scripts/recognition/train.ts [SEED]
// Needs berkeley-abc. Its results are kept in the system's temporary folder for the next run.
import fs from "node:fs";
import path from "node:path";
import { ADDERS, TREES } from "../../common/arithmetic/multipliers";
import { Cones } from "../../server/src/arithmetic/recognition/cones";
import { FAMILIES } from "../../server/src/arithmetic/recognition/graph-sage";
import { findBlocks } from "../../server/src/engines/algebra/blocks";
import { examples } from "./examples";
import { type Labelled, train } from "./learn";

const WEIGHTS = path.join(__dirname, "../../server/src/arithmetic/recognition/weights.json");
const EPOCHS = { tree: 8, adder: 40 };

function main(seed: number): void {
  const data = { tree: [] as Labelled[], adder: [] as Labelled[] };
  for (const example of examples(seed)) {
    const { graph, outputs, architecture } = example;
    const cones = new Cones(graph, outputs, findBlocks(graph, outputs));
    data.tree.push({ cone: cones.low(architecture.ppg), label: TREES.indexOf(architecture.tree) });
    data.adder.push({ cone: cones.high(), label: ADDERS.indexOf(architecture.adder) });
  }
  const weights = (["tree", "adder"] as const).map((stage) => {
    console.log(`The ${stage} network, on ${data[stage].length} circuits:`);
    const { parameters } = train(FAMILIES[stage], data[stage], EPOCHS[stage], seed, (epoch, loss) =>
      console.log(`epoch ${epoch} of ${EPOCHS[stage]}: loss ${loss.toFixed(4)}`),
    );
    return [stage, Buffer.from(parameters.buffer).toString("base64")];
  });
  fs.writeFileSync(WEIGHTS, `${JSON.stringify(Object.fromEntries(weights), undefined, 2)}\n`);
}

main(Number(process.argv[2] ?? 1));
