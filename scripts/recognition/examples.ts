// The training set: our own templates, optimised by ABC.
import fs from "node:fs";
import v8 from "node:v8";
import { ADDERS, type Architecture, PPGS, TREES } from "../../common/arithmetic/multipliers";
import { Random } from "../../server/src/engines/random";
import { multiplierTemplate } from "../../server/src/generators/template";
import { addNetlist } from "../../server/src/netlist/to-xag";
import { type Literal, Xag, type XagData } from "../../server/src/netlist/xag";
import {
  cachePath,
  optimise,
  readAiger,
  RECIPES,
  saveTemplate,
} from "../../test/support/multipliers";

export interface Example {
  width: number;
  architecture: Architecture;
  recipe: string;
  graph: XagData;
  outputs: Literal[];
}

/** Each entry is built once with every final adder. 32 is left out, for the benchmark. */
const WIDTHS = [
  8, 10, 12, 14, 16, 20, 24, 28, 36, 60, 9, 11, 13, 16, 18, 22, 26, 30, 44, 56, 8, 12, 15, 17, 19,
  24, 29, 31, 33, 52, 16, 21, 25, 27, 30, 31, 34, 40, 48, 60,
];

/** These are only taken after `dc2`, which blurs a final adder most. */
const MORE_WIDTHS = [
  18, 20, 22, 24, 26, 28, 30, 33, 35, 42, 19, 21, 23, 25, 27, 29, 31, 34, 37, 46, 17, 23, 26, 28,
  30, 31, 33, 34, 36, 38, 16, 22, 25, 27, 29, 31, 33, 35, 39, 50,
];

/** Each template as generated and after each recipe. */
export function* examples(seed: number): Generator<Example> {
  const random = new Random(seed);
  const fronts = PPGS.flatMap((ppg) => TREES.map((tree) => ({ ppg, tree })));
  // Every adder meets each generator and tree once in ten widths.
  const turns = ADDERS.map(() => Int32Array.from(fronts.keys()));
  for (const [index, width] of [...WIDTHS, ...MORE_WIDTHS].entries()) {
    for (const [which, adder] of ADDERS.entries()) {
      if (index % fronts.length === 0) random.shuffle(turns[which]);
      const architecture = { ...fronts[turns[which][index % fronts.length]], adder };
      if (index >= WIDTHS.length) {
        yield { width, architecture, recipe: "dc2", ...optimised(width, architecture, "dc2") };
        continue;
      }
      const { builder, outputs } = multiplierTemplate(width, architecture);
      yield { width, architecture, recipe: "none", graph: builder.graph, outputs };
      for (const recipe of Object.keys(RECIPES))
        yield { width, architecture, recipe, ...optimised(width, architecture, recipe) };
    }
  }
}

function optimised(
  width: number,
  architecture: Architecture,
  recipe: string,
): Pick<Example, "graph" | "outputs"> {
  const file = cachePath(width, architecture, recipe);
  if (!fs.existsSync(file)) {
    const aiger = saveTemplate(`${file}.aig`, width, architecture);
    const netlist = readAiger(optimise(aiger, recipe, aiger));
    const graph = new Xag(netlist.inputCount, netlist.size);
    const outputs = addNetlist(graph, netlist);
    fs.writeFileSync(aiger, v8.serialize({ graph: graph.data(), outputs }));
    fs.renameSync(aiger, file);
  }
  return v8.deserialize(fs.readFileSync(file));
}
