import { folder } from "../folder";
import { shapeOf } from "./describe";

const FILES = {
  "broken.blif": ".inputs a\n.outputs y\n",
  "words.v": `module words (input [1:0] a, b, output [1:0] x, y, output valid);
    assign x = a & b;
    assign y = a ^ b;
    assign valid = a[0] | b[0];
  endmodule`,
};

/** The shape of what the last of these commands prints, and of the JSON files named after `>`. */
export async function shapesOf(script) {
  const { run, text } = folder(FILES);
  const [lines, ...files] = script.split(" > ");
  let printed;
  for (const line of lines.split(" && ")) printed = await run(`${line} --json`);
  return Object.fromEntries([
    ["stdout", shapeOf(JSON.parse(printed.stdout))],
    ...files.map((file) => [file, shapeOf(JSON.parse(text(file)))]),
  ]);
}
