// The options that say how a file is read.
import { DIRECTIVES, FLAG_NAMES } from "../formats/directives";
import { toggle, wholeNumber } from "../runtime/option-kinds";
import type { Values } from "../runtime/options";
import type { ReadOptions } from "./read";

const { "exact-when": exactWhen, ...OTHERS } = DIRECTIVES;

export const READ_OPTIONS = {
  oneWord: toggle({ help: "Reads all outputs as one number, with the first declared lowest." }),
  signed: toggle({ help: "Reads words as two's complement." }),
  ...OTHERS,
  exactWhen,
  cycles: wholeNumber({ help: DIRECTIVES.cycles.help, least: 1, most: 2 ** 48 }),
};
export type ReadValues = Values<typeof READ_OPTIONS>;

export function readOptionsFrom(values: ReadValues): ReadOptions {
  const cycles = values.cycles === undefined ? undefined : [String(values.cycles)];
  const texts = { ...values, "exact-when": values.exactWhen, cycles };
  const flags = FLAG_NAMES.map((name) => [name, texts[name]?.length ? texts[name] : undefined]);
  return { oneWord: values.oneWord, signed: values.signed, flags: Object.fromEntries(flags) };
}
