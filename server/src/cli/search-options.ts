// The flags that `approximate` and `sweep` share.
import { type Command, InvalidArgumentError, Option } from "commander";
import { parseFraction, toNumber } from "../../../common/fraction";
import {
  DEFAULT_DELAY_MARGIN,
  METHODS,
  OBJECTIVES,
  type SearchOptions,
} from "../approximate/request";
import type { GateSelection } from "../rewrite/region";
import { collect } from "./options";
import { publishedOptions, withPublishedFlags } from "./published-options";

export interface SearchFlags extends SearchOptions {
  region?: string[];
}

function margin(text: string): number | "none" {
  if (text === "none") return text;
  const share = parseFraction(text);
  // A bare 10 could mean either 10% or ten times.
  if (share && (text.includes("%") || toNumber(share) < 1)) return toNumber(share);
  throw new InvalidArgumentError("Give a percentage such as 10%, or 'none'.");
}

function effort(text: string): number {
  if (Number(text) > 0 && Number(text) <= 1e6) return Number(text);
  throw new InvalidArgumentError("Give a positive number.");
}

export function withSearchFlags(command: Command): Command {
  return withPublishedFlags(
    command
      .addOption(new Option("--method <name>", "how to search").choices(METHODS).default("anneal"))
      .addOption(
        new Option("--objective <cost>", "what to minimise; product is area × power × delay")
          .choices(OBJECTIVES)
          .default("area"),
      )
      .option(
        "--delay-margin <share>",
        `how much the critical path may grow, or 'none' (default: ${DEFAULT_DELAY_MARGIN * 100}%)`,
        margin,
      )
      .addOption(
        new Option(
          "--effort <n>",
          "fixed work in place of --time, with the same result on any machine; 1 is about a second",
        )
          .argParser(effort)
          .conflicts("time"),
      )
      .option(
        "--region <nets>",
        "only these gates may change: nets, buses or instances, with * for any text",
        collect,
      ),
  );
}

export function searchOptions(flags: SearchFlags): SearchOptions & { region?: GateSelection } {
  const { method, objective, delayMargin, effort, seed, jobs } = flags;
  const region = flags.region && {
    names: flags.region.flatMap((list) => list.split(/[\s,]+/)).filter(Boolean),
  };
  return { ...publishedOptions(flags), method, objective, delayMargin, effort, seed, jobs, region };
}
