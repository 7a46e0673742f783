// What the user is asked before an approximation.
import * as vscode from "vscode";
import { METHOD_SUMMARIES, OBJECTIVE_SUMMARIES } from "../../common/choices";
import {
  DESCRIBE,
  type DescribeParams,
  type DescribeResult,
  type GivenSearchOptions,
} from "../../common/protocol/approximation";
import { settleDoubts } from "./design-questions";
import { plainText } from "./plain-text";
import type { Server } from "./server";

const USUAL_BUDGET = "1%";
let lastBudget = USUAL_BUDGET;

async function pick<Name extends string>(
  title: string,
  choices: Record<Name, string>,
): Promise<Name | undefined> {
  const items = Object.entries<string>(choices).map(([label, description]) => ({
    label,
    description,
  }));
  return (await vscode.window.showQuickPick(items, { title }))?.label as Name | undefined;
}

export async function askSearch(): Promise<GivenSearchOptions | undefined> {
  const method = await pick("Method", METHOD_SUMMARIES);
  const objective = method && (await pick("What to minimise", OBJECTIVE_SUMMARIES));
  return objective && { method, objective };
}

/** How the outputs are read, once the user has settled what is in doubt. Undefined if they cancel. */
export async function askReading(
  server: Server,
  given: DescribeParams,
): Promise<{ params: DescribeParams; description: DescribeResult } | undefined> {
  const describe = (params: DescribeParams): Promise<DescribeResult> =>
    server.requestWithProgress("Reading the circuit", DESCRIBE, params);
  const description = await describe(given);
  const answers = await settleDoubts(description.doubts);
  if (!answers) return undefined;
  if (answers.length === 0) return { params: given, description };
  const params = { ...given, accepted: [...(given.accepted ?? []), ...answers] };
  return { params, description: await describe(params) };
}

export async function askBudget(
  server: Server,
  params: DescribeParams,
  { reading, range, reference, stated, words = [] }: DescribeResult,
): Promise<string | undefined> {
  const ofWord = words.length > 0 ? `One word goes by its name: ${words[0].name}=100. ` : "";
  const hints = plainText(`${ofWord}Other limits go by name: med=8 er=0.3. Outputs: ${reading}.`);
  const explain = (budget: string): Promise<DescribeResult> =>
    server.request(DESCRIBE, { ...params, selections: undefined, budget });
  // The last budget may name the words of another design.
  const value = stated ?? ((await explain(lastBudget)).fault ? USUAL_BUDGET : lastBudget);
  // The editor validates only what is typed, and the offered value is often taken as it is.
  const { meaning: offered = "", warning: caution = "" } = await explain(value);
  const answer = await vscode.window.showInputBox({
    title: `Worst-case error allowed${reference ? `, against ${reference}` : ""}`,
    prompt:
      `${plainText(`${caution} ${offered}`)} Give a number, or a percentage of the output range (${range}). ${hints}`.trim(),
    value,
    validateInput: async (budget) => {
      const { meaning, fault, warning } = await explain(budget);
      if (fault) return plainText(fault);
      const { Info, Warning } = vscode.InputBoxValidationSeverity;
      const message = plainText([warning, meaning, hints].filter(Boolean).join(" "));
      return { message, severity: warning ? Warning : Info };
    },
  });
  lastBudget = answer ?? lastBudget;
  return answer;
}
