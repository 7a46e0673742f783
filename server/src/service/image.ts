import path from "node:path";
import { KINDS } from "../../../common/arithmetic/design";
import { type ImageResult, type Preview, type View, VIEWS } from "../../../common/arithmetic/image";
import { type FilterName, FILTERS } from "../arithmetic/design/image/filters";
import { DEFAULT_ALPHA, previewTask } from "../arithmetic/design/image/preview";
import { save } from "../formats/save";
import type { Opened } from "../load/open";
import { InputError } from "../runtime/errors";
import { amount, choice, text } from "../runtime/option-kinds";
import { checkOptions, type Given } from "../runtime/options";
import { type Caller, perform } from "./caller";
import { checkOutputOf } from "./deliver";
import { outputTo } from "./shared-options";

/** In pixels. The editor's panel shows fifteen images at once. */
const LARGEST_SIDE = 768;

const OPERATOR = {
  alpha: amount({
    most: 1,
    usual: DEFAULT_ALPHA,
    help: "The share of the first image in a blend.",
    flag: { argument: "share" },
  }),
  as: choice(KINDS, {
    help: "What the circuit is, if it is too rough to tell.",
    flag: { argument: "kind" },
  }),
};

export const IMAGE_OPTIONS = {
  filter: choice(Object.keys(FILTERS) as FilterName[], {
    isRequired: true,
    help: "The filter. `mean` and `sobel` take one image, and the others two.",
  }),
  ...outputTo("The PNG that the circuit gives."),
  exact: text({
    help: "Also writes the PNG that exact arithmetic gives.",
    flag: { argument: "file" },
  }),
  difference: text({
    help: "Also writes their difference, with the largest as white.",
    flag: { argument: "file" },
  }),
  ...OPERATOR,
};

/** Runs an adder or a multiplier inside one filter. With no images it takes the bundled ones. */
export async function image(
  opened: Opened,
  images: string[],
  given: Given<typeof IMAGE_OPTIONS>,
  caller: Caller,
): Promise<ImageResult> {
  const {
    output,
    exact,
    difference,
    force,
    filter,
    alpha,
    as: kind,
  } = checkOptions(IMAGE_OPTIONS, given, caller.spell);
  const targets: Partial<Record<View, string>> = { exact, approximate: output, difference };
  const views = VIEWS.filter((view) => targets[view] !== undefined);
  const files = views.map((view) => targets[view] as string);
  for (const file of files) {
    checkOutputOf(opened, { output: file, force }, caller, images);
    if (!/^(\.png)?$/i.test(path.extname(file)))
      throw new InputError(`Images are written as PNG. End ${file} in .png.`);
  }
  if (new Set(files.map((file) => path.resolve(file))).size < files.length)
    throw new InputError("Give -o, --exact and --difference different files.");
  const request = {
    netlist: opened.circuit.netlist,
    filters: [filter],
    files: images,
    alpha,
    kind,
    views,
  };
  const { results, ...preview } = await perform(previewTask, request, caller, {
    stopping: "terminate",
  });
  const [{ images: made, ...figures }] = results;
  views.forEach((view, at) => save(files[at], Buffer.from(made[view] as Uint8Array)));
  return { ...figures, ...preview, files };
}

/** The same in every filter that suits the circuit, with the pictures small and in memory. */
export function previewImages(
  { circuit }: Opened,
  images: string[],
  given: Given<typeof OPERATOR>,
  caller: Caller,
): Promise<Preview> {
  const { alpha, as: kind } = checkOptions(OPERATOR, given, caller.spell);
  const request = {
    netlist: circuit.netlist,
    files: images,
    kind,
    alpha,
    views: VIEWS,
    largestSide: LARGEST_SIDE,
  };
  return perform(previewTask, request, caller, { stopping: "terminate" });
}
