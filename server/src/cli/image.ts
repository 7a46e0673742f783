import path from "node:path";
import { type Command, Option } from "commander";
import { type Kind, KINDS } from "../../../common/arithmetic/design";
import { type View, VIEWS } from "../../../common/arithmetic/image";
import { table } from "../../../common/table";
import { type FilterName, FILTERS } from "../arithmetic/design/image/filters";
import { DEFAULT_ALPHA, previewTask } from "../arithmetic/design/image/preview";
import { save } from "../formats/save";
import { InputError } from "../runtime/errors";
import { openCircuit } from "./input";
import { numberOf } from "./number-flags";
import {
  checkOutput,
  type CommonFlags,
  type OutputFlags,
  readOptions,
  withCommonFlags,
  withOutputFlags,
} from "./options";
import { examples, printResult } from "./output";

interface Flags extends CommonFlags, OutputFlags {
  filter: FilterName;
  exact?: string;
  difference?: string;
  alpha: number;
  as?: Kind;
}

export function addImage(program: Command): void {
  withOutputFlags(withCommonFlags(program.command("image")), "the PNG that the circuit gives")
    .description("run an adder or a multiplier inside an image filter")
    .argument("<file>")
    .argument("[images...]", "one or two PNG files (default: the bundled images)")
    .addOption(
      new Option("--filter <name>", "mean and sobel take one image, the others two")
        .choices(Object.keys(FILTERS))
        .makeOptionMandatory(),
    )
    .option("--exact <file>", "also write the PNG that exact arithmetic gives")
    .option("--difference <file>", "also write their difference, with the largest as white")
    .option(
      "--alpha <share>",
      "of the first image in a blend",
      numberOf("a number from 0 to 1", 1),
      DEFAULT_ALPHA,
    )
    .addOption(
      new Option("--as <kind>", "what the circuit is, if it is too rough to tell").choices(KINDS),
    )
    .addHelpText(
      "after",
      examples(
        ["On the bundled image", "image small.blif --filter sobel -o edges.png"],
        [
          "On your own, with the difference from exact arithmetic",
          "image add8.v --filter blend one.png two.png -o mix.png --difference errors.png",
        ],
      ),
    )
    .action(run);
}

async function run(file: string, images: string[], flags: Flags): Promise<void> {
  const { output, exact, difference, filter, alpha, force } = flags;
  const targets: Partial<Record<View, string>> = { exact, approximate: output, difference };
  const views = VIEWS.filter((view) => targets[view] !== undefined);
  const written = views.map((view) => targets[view] as string);
  for (const target of written) {
    checkOutput({ output: target, force }, [file, ...images]);
    if (!/^(\.png)?$/i.test(path.extname(target)))
      throw new InputError(`Images are written as PNG. End ${target} in .png.`);
  }
  if (new Set(written.map((target) => path.resolve(target))).size < written.length)
    throw new InputError("Give -o, --exact and --difference different files.");
  const { netlist } = (await openCircuit(file, readOptions(flags))).circuit;
  const request = { netlist, filters: [filter], files: images, alpha, kind: flags.as, views };
  const { results, ...preview } = await previewTask.run(request);
  const [{ images: made, ...figures }] = results;
  views.forEach((view, at) => save(written[at], Buffer.from(made[view] as Uint8Array)));
  printResult(flags.json, { file: output, ...figures, ...preview }, () => [
    `Circuit: ${preview.reading}`,
    `Filter: ${figures.about}, ${preview.width} × ${preview.height} pixels`,
    ...preview.notices,
    "",
    ...table([
      [
        "psnr",
        figures.psnr === "Infinity" ? "infinite: the images are the same" : `${figures.psnr} dB`,
      ],
      ["mse", figures.mse],
      ["mae", figures.mae],
      ["largest", String(figures.largest)],
    ]),
    "",
    `Wrote ${written.join(", ")}`,
  ]);
}
