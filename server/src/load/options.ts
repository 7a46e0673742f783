// The options that say how a file is read.
import { DIRECTIVES, FLAG_NAMES } from "../formats/directives";
import { toggle } from "../runtime/option-kinds";
import type { Values } from "../runtime/options";
import type { ReadOptions } from "./read";

export const READ_OPTIONS = {
  oneWord: toggle({ help: "Reads all outputs as one number, with the first declared lowest." }),
  signed: toggle({ help: "Reads words as two's complement." }),
  ...DIRECTIVES,
};
export type ReadValues = Values<typeof READ_OPTIONS>;

export function readOptionsFrom(values: ReadValues): ReadOptions {
  const flags = FLAG_NAMES.map((name) => [name, values[name]?.length ? values[name] : undefined]);
  return { oneWord: values.oneWord, signed: values.signed, flags: Object.fromEntries(flags) };
}
