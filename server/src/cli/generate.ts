import { Argument } from "commander";
import type { ApproximateProgress } from "../../../common/approximation";
import { type Design, type Kind, KINDS } from "../../../common/arithmetic/design";
import { figureLines, figureText } from "../../../common/figures";
import { table } from "../../../common/table";
import { InputError } from "../runtime/errors";
import { toggle } from "../runtime/option-kinds";
import { omit, pick } from "../runtime/options";
import * as service from "../service";
import { defineCommand, type Run, searching } from "./command";
import { counted } from "./output";

const { generate: OF_ONE, searchAdders: OF_SEARCH } = service.OPTIONS;

const FLAGS = {
  ...OF_ONE,
  search: toggle({
    help: "Writes the adders with the best trade-offs of mean error and power-area.",
    conflicts: ["costs", "refine", "adder", "baseline", "bits", "cells"],
    flag: { heading: "Search of adders:" },
  }),
  ...OF_SEARCH,
};

export const generate = defineCommand({
  name: "generate",
  description: "design an adder or a multiplier, exact or to a target error",
  operands: [new Argument("<kind>").choices(KINDS)],
  options: FLAGS,
  examples: [
    ["The cheapest adder for a mean error", "generate adder --width 8 --med 1.5 -o add8.v"],
    [
      "A multiplier, shrunk further by the search",
      "generate multiplier --width 8 --med 20 --refine -o mult8.v",
    ],
    [
      "The best adders for small operands",
      "generate adder --width 8 --search --med 8 --probability 'a[7]=0.05 b[7]=0.05' -o adders",
    ],
    [
      "An exact multiplier",
      "generate multiplier --width 16 --ppg booth --tree dadda --adder kogge-stone -o mult16.blif",
    ],
  ],
  run([kind]: [Kind], run) {
    const { search, ...options } = run.options;
    if (search && kind !== "adder") throw new InputError("--search is only for adders.");
    const [stray] = Object.keys(omit(search ? OF_SEARCH : OF_ONE, options));
    if (stray)
      throw new InputError(
        `--${stray} is ${search ? "not" : "only"} for 'generate adder --search'.`,
      );
    return search ? searchAdders(run) : generateOne(kind, run);
  },
});

async function generateOne(
  kind: Kind,
  { options, caller, print }: Run<typeof FLAGS>,
): Promise<void> {
  const { output, refine, seconds = OF_ONE.seconds.usual } = options;
  const make = (own: service.Caller<ApproximateProgress>): Promise<Design> =>
    service.generate(kind, pick(OF_ONE, options), own);
  const design = await (refine ? searching(caller, seconds, make) : make(caller));
  print({ file: output, ...design, text: undefined }, () => [
    `${design.name}: ${design.about}`,
    ...(design.notice ? [design.notice] : []),
    ...service.costLines(design),
    "",
    `Error, for ${service.inputsText(design.probability)}:`,
    ...figureLines(design.error),
    "",
    `Wrote ${output}`,
  ]);
}

async function searchAdders({ options, caller, print }: Run<typeof FLAGS>): Promise<void> {
  const { output, seconds = OF_SEARCH.seconds.usual } = options;
  const { points, files, ...found } = await searching(caller, seconds, (own) =>
    service.searchAdders(pick(OF_SEARCH, options), own),
  );
  const listed = points.map((point, at) => ({ file: files[at], ...point, text: undefined }));
  const baselines = found.baselines.map((baseline) => ({ ...baseline, text: undefined }));
  const row = ({ name, area, power, chain, error }: Design): string[] => [
    name,
    ...[area, power, chain].map(String),
    ...[error.med, error.er, error.wce].map((figure) => (figure ? figureText(figure) : "")),
  ];
  print({ ...found, points: listed, baselines }, () => [
    ...table(
      [
        ["found", "area", "power", "chain", "med", "er", "wce"],
        ...points.map(row),
        ["", "", "", "", "", "", ""],
        ["classic", "", "", "", "", "", ""],
        ...found.baselines.map(row),
      ],
      [1, 2, 3, 4, 5, 6],
    ),
    "",
    `Area and power are in µm². Errors are exact, for ${service.inputsText(points[0].probability)}.`,
    ...(found.isComplete ? [] : ["The search was cut short. More --time may find better adders."]),
    `Wrote ${counted(points.length, "adder")} to ${output}`,
  ]);
}
