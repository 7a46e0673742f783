// New Approximate Adder and New Approximate Multiplier.
import * as vscode from "vscode";
import {
  BASELINES,
  type Design,
  type DesignOrder,
  type GivenSearchLimits,
  type InputSources,
  type Kind,
  type ParetoSet,
} from "../../../common/arithmetic/design";
import { figureText } from "../../../common/figures";
import {
  CHECK_TARGET,
  COST_PRESETS,
  GENERATE,
  type GenerateParams,
  READ_SEARCH_LIMITS,
  SEARCH_ADDERS,
} from "../../../common/protocol/design";
import type { Server } from "../server";
import { type Choice, givenOptions, Questions } from "./questions";

type Language = DesignOrder["format"];
type Options = Omit<GenerateParams, "kind"> & GivenSearchLimits & { search?: boolean };

const ADDER_TITLE = "New Approximate Adder";

export async function newAdder(server: Server, given: unknown): Promise<Design> {
  const { search, ...options } = normalised(given) ?? (await askAdder(server));
  if (!search) return generate(server, { ...options, kind: "adder" });
  const found = await server.requestWithProgress("Searching", SEARCH_ADDERS, options);
  return open(await chooseAdder(server, found), options.format);
}

export async function newMultiplier(server: Server, given: unknown): Promise<Design> {
  const options = normalised(given) ?? (await askMultiplier(server));
  return generate(server, { ...options, kind: "multiplier" });
}

/** A key binding may give a limit as a number, and leave the format out. */
function normalised(given: unknown): Options | undefined {
  const options = givenOptions<Options>(given);
  if (!options) return undefined;
  const { med, er, chain, area, power, format = "verilog" } = options;
  const limits = Object.entries({ med, er, chain, area, power }).map(([name, limit]) => [
    name,
    limit?.toString(),
  ]);
  return { ...options, ...Object.fromEntries(limits), format };
}

async function generate(server: Server, request: GenerateParams): Promise<Design> {
  const title = request.refine ? "Designing and refining" : "Designing";
  return open(await server.requestWithProgress(title, GENERATE, request), request.format);
}

/** As a new buffer, so that the user says where it is saved. */
async function open(design: Design, language: Language): Promise<Design> {
  const document = await vscode.workspace.openTextDocument({ language, content: design.text });
  await vscode.window.showTextDocument(document);
  if (design.notice) void vscode.window.showWarningMessage(design.notice);
  return design;
}

const REFINED = {
  label: "Systematic, then refined",
  detail: "Goes on to shrink it as Approximate Circuit does. Slower, and mostly smaller",
  value: "refined",
};

async function askAdder(server: Server): Promise<Options> {
  const ask = new Questions(server, ADDER_TITLE);
  const method = await ask.pick("How should it be designed?", [
    {
      label: "Systematic",
      detail: "The cheapest ripple adder of APAD cells for a mean error",
      value: "systematic",
    },
    REFINED,
    {
      label: "Search",
      detail: "Any cell at each bit, suited to your inputs. Lists the best trade-offs",
      value: "search",
    },
    {
      label: "Classic",
      detail: "Truncation, LOA, or an AMA or AXA cell in the low bits",
      value: "classic",
    },
  ]);
  const width = await ask.width(method === "search" ? "search" : "adder", 8);
  const options: Partial<Options> = { refine: method === "refined" };
  if (method === "search") {
    const read = (text: string): Promise<GivenSearchLimits> =>
      server.request(READ_SEARCH_LIMITS, { text, width });
    const limits = await ask.text(
      "Limits on any of med, er, chain, area and power, such as: med=8 chain=4. Empty for none.",
      "med=8",
      read,
    );
    Object.assign(options, { search: true }, await read(limits));
  } else {
    options.med = await askTarget(ask, "adder", width);
  }
  if (method === "classic") {
    const baselines = BASELINES.map((value) => ({ label: value, value }));
    options.baseline = await ask.pick("Which adder?", baselines);
  }
  if (method === "systematic") options.costs = await askCosts(ask);
  return { ...options, width, ...(await askInputs(ask)), format: await askFormat(ask) };
}

async function askMultiplier(server: Server): Promise<Options> {
  const ask = new Questions(server, "New Approximate Multiplier");
  const method = await ask.pick("How should it be designed?", [
    {
      label: "Systematic",
      detail: "A Wallace tree whose low adders are ORs, for a mean error",
      value: "systematic",
    },
    REFINED,
  ]);
  const width = await ask.width("systematic", 8);
  const med = await askTarget(ask, "multiplier", width);
  const refine = method === "refined";
  return { width, med, refine, ...(await askInputs(ask)), format: await askFormat(ask) };
}

function askTarget(ask: Questions, kind: Kind, width: number): Promise<string> {
  return ask.text(
    "The mean error distance allowed: a number, or a percentage of the output range.",
    kind === "adder" ? "1%" : "0.1%",
    (text) => ask.server.request(CHECK_TARGET, { text, kind, width }),
  );
}

async function askCosts(ask: Questions): Promise<string> {
  const presets = await ask.server.request(COST_PRESETS, { kind: "adder" });
  const choices = Object.entries(presets).map(([value, costs]) => ({
    label: value,
    description: Object.entries(costs)
      .map(([cell, cost]) => `${cell} ${Number(cost.toPrecision(3))}`)
      .join(", "),
    value,
  }));
  return ask.pick("What do the cells cost?", choices);
}

async function askInputs(ask: Questions): Promise<InputSources> {
  const stated = (): Promise<string> =>
    ask.text("How likely bits of a and b are to be 1.", "a[*]=0.5 b[*]=0.5", () => {});
  const sources: Choice<() => Promise<InputSources>>[] = [
    { label: "Uniform", description: "every value is as likely", value: async () => ({}) },
    {
      label: "From images…",
      description: "of two PNG files, one is a and one is b",
      value: async () => ({ images: await ask.files("The images to add up", "png", true) }),
    },
    {
      label: "From a trace…",
      description: "a CSV file with the columns a and b",
      value: async () => ({ trace: (await ask.files("The trace", "csv", false))[0] }),
    },
    {
      label: "Type probabilities…",
      description: "such as a[7]=0.1 b[*]=0.3",
      value: async () => ({ probability: [await stated()] }),
    },
  ];
  return (await ask.pick("What will its inputs be like?", sources))();
}

function askFormat(ask: Questions): Promise<Language> {
  return ask.pick<Language>("In which language?", [
    { label: "Verilog", value: "verilog" },
    { label: "BLIF", value: "blif" },
  ]);
}

function chooseAdder(
  server: Server,
  { points, baselines, isComplete }: ParetoSet,
): Promise<Design> {
  const choiceOf = (design: Design): Choice<Design> => {
    const { area, power, chain, error } = design;
    const [med, er] = [error.med, error.er].map((figure) => figure && figureText(figure));
    return {
      label: `${area} µm², med ${med}`,
      description: `er ${er}, power ${power}, chain ${chain}, ${design.name}`,
      value: design,
    };
  };
  const group = (label: string, designs: Design[]): Choice<Design>[] => [
    { label, kind: vscode.QuickPickItemKind.Separator, value: designs[0] },
    ...designs.map(choiceOf),
  ];
  return new Questions(server, ADDER_TITLE).pick("Choose one to open. The cheapest come first.", [
    ...group(isComplete ? "found" : "found before the search was stopped", points),
    ...group("classic, within the limits on error", baselines),
  ]);
}
