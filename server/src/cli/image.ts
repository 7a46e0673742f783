import { Argument } from "commander";
import { table } from "../../../common/table";
import * as service from "../service";
import { defineCommand, openFile, WORD_FLAGS } from "./command";

export const image = defineCommand({
  name: "image",
  description: "run an adder or a multiplier inside an image filter",
  operands: [
    "<file>",
    new Argument("[images...]", "one or two PNG files (default: the bundled images)"),
  ],
  options: { ...service.OPTIONS.image, ...WORD_FLAGS },
  examples: [
    ["On the bundled image", "image small.blif --filter sobel -o edges.png"],
    [
      "On your own, with the difference from exact arithmetic",
      "image add8.v --filter blend one.png two.png -o mix.png --difference errors.png",
    ],
  ],
  async run([file, images]: [string, string[]], run) {
    const [opened, options] = await openFile(file, run);
    const { files, ...result } = await service.image(opened, images, options, run.caller);
    run.print({ file: options.output, ...result }, () => [
      `Circuit: ${result.reading}`,
      `Filter: ${result.about}, ${result.width} × ${result.height} pixels`,
      ...result.notices,
      "",
      ...table([
        [
          "psnr",
          result.psnr === "Infinity" ? "infinite: the images are the same" : `${result.psnr} dB`,
        ],
        ["mse", result.mse],
        ["mae", result.mae],
        ["largest", String(result.largest)],
      ]),
      "",
      `Wrote ${files.join(", ")}`,
    ]);
  },
});
