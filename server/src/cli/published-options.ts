// The flags of the published methods.
import { type Command, InvalidArgumentError, Option } from "commander";
import { parseFraction, toNumber } from "../../../common/fraction";
import { InputError } from "../runtime/errors";
import {
  DEFAULT_BETA,
  DEFAULT_SUBSETS,
  type PublishedOptions,
  READERS,
} from "../search/pruning/options";
import { WEIGHT_METHODS } from "../weights/weights";
import { collect, integerIn } from "./options";

function numberUpTo(most: number, advice: string): (text: string) => number {
  return (text) => {
    const value = parseFraction(text);
    if (value && toNumber(value) <= most) return toNumber(value);
    throw new InvalidArgumentError(advice);
  };
}

export function withPublishedFlags(command: Command): Command {
  return command
    .addOption(
      new Option(
        "--weights <method>",
        "prune: what ranks the gates (default: the tightest affordable)",
      ).choices(WEIGHT_METHODS),
    )
    .option("--keep-going", "prune, probabilistic: pass over a step that breaks the budget")
    .option(
      "--beta <share>",
      `probabilistic: 1 chooses nodes by significance, 0 by power (default: ${DEFAULT_BETA})`,
      numberUpTo(1, "Give a number from 0 to 1."),
    )
    .option(
      "--significance <spec>",
      "probabilistic: how much outputs count: 'y[0]=1 y[1]=8'",
      collect,
    )
    .option(
      "--input-error <spec>",
      "probabilistic: how likely inputs are to be wrong: 'a[*]=0.01'",
      collect,
    )
    .option(
      "--error-threshold <error>",
      "probabilistic: the most propagated error (default: the limit on med)",
      numberUpTo(Number.MAX_VALUE, "Give a number such as 2.5."),
    )
    .option(
      "--subsets <n>",
      `mus: how many subsets to stop at (default: ${DEFAULT_SUBSETS})`,
      integerIn(1, 100_000),
    );
}

/** Fails on a flag that the chosen method would ignore. */
export function publishedOptions(flags: PublishedOptions & { method?: string }): PublishedOptions {
  const given = (Object.keys(READERS) as (keyof PublishedOptions)[]).filter(
    (name) => flags[name] !== undefined,
  );
  const stray = given.find((name) => !READERS[name].includes(flags.method ?? ""));
  if (stray) {
    const flag = stray.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    throw new InputError(`--${flag} needs --method ${READERS[stray].join(" or ")}.`);
  }
  return Object.fromEntries(given.map((name) => [name, flags[name]]));
}
