// A design of several files as one text.
import path from "node:path";
import { DIRECTIVE_NAMES } from "../../formats/directives";
import { Files } from "../../formats/files";
import { lineEnding, type Source } from "../../formats/source";
import { WHOLE_DESIGN } from "../../formats/verilog/siblings";
import { withDirectives } from "../../formats/with-directives";
import type { RtlFile } from "../../load/rtl-file";
import type { Contents } from "./contents";

/** An `` `include ``, and what may hold that word without being one. */
const INCLUDE = /\/\/[^\r\n]*|\/\*[^]*?\*\/|"(?:[^"\\\r\n]|\\.)*"|`include\s*"([^"\r\n]+)"/g;

/**
 * The orders in which to try the files. Simulators want a package before its users, but a file that
 * is moved forward may then miss a macro.
 */
function ordersOf({ circuit }: RtlFile, { design }: Contents): string[][] {
  const [own, ...others] = [circuit.source.path, ...circuit.sources].map((one) =>
    path.resolve(one),
  );
  const listed = circuit.setup.sources
    .map((one) => path.resolve(one.path))
    .filter((file) => file === own || others.includes(file));
  const packages = design.units
    .filter(({ kind }) => kind === "package")
    .map(({ place }) => path.resolve(place.source.path))
    .filter((file) => others.includes(file));
  return [
    [...packages, own, ...others],
    [...packages, ...listed, own, ...others],
    [...listed, own, ...others],
  ].map((order) => [...new Set(order)]);
}

/** The ways to write a design as one text, with its included files in their places. */
export function* bundlesOf(file: RtlFile, contents: Contents): Generator<string> {
  const { source, setup } = file.circuit;
  const files = new Files(file.options.access);
  const newline = lineEnding(source.text);
  const textOf = (part: Source, within: string[]): string => {
    // Only the top's directives are about this design.
    const text =
      part === source ? part.text : withDirectives(part.text, "verilog", [], DIRECTIVE_NAMES);
    return text.replace(INCLUDE, (whole, name?: string) => {
      const folders = [path.dirname(part.path), ...setup.includeFolders, ...setup.foundIn];
      const found = folders
        .map((folder) => path.resolve(folder, name?.replaceAll("\\", "/") ?? "."))
        .find((one) => contents.verilog.includes(one));
      if (name === undefined || found === undefined || within.includes(found)) return whole;
      return `\n${textOf(files.read(found), [...within, found])}\n`;
    });
  };
  for (const order of ordersOf(file, contents)) {
    const parts = order.map((one, index) => {
      const text = textOf(one === path.resolve(source.path) ? source : files.read(one), [one]);
      const heading = index > 0 ? `\n// From ${path.basename(one).replace(/\s/g, " ")}\n` : "";
      return heading + text.trimEnd();
    });
    const text = `${parts.join("\n")}\n\n${WHOLE_DESIGN}\n`;
    yield text.replace(/\r\n?|\n/g, newline);
  }
}
