// What the user is asked before an approximation.
import * as vscode from "vscode";
import { METHOD_SUMMARIES, OBJECTIVE_SUMMARIES } from "../../common/choices";
import {
  DESCRIBE,
  type DescribeResult,
  type GivenSearchOptions,
} from "../../common/protocol/approximation";
import { plainText } from "./plain-text";
import type { Server } from "./server";

let lastBudget = "1%";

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

export async function askBudget(server: Server, uri: string): Promise<string | undefined> {
  const { reading, range, reference, stated } = await server.requestWithProgress(
    "Reading the circuit",
    DESCRIBE,
    { uri },
  );
  const hints = plainText(`Other limits go by name: med=8 er=0.3. Outputs: ${reading}.`);
  const explain = (budget: string): Promise<DescribeResult> =>
    server.request(DESCRIBE, { uri, budget });
  const value = stated ?? lastBudget;
  // The editor validates only what is typed, and the offered value is often taken as it is.
  const { meaning: offered = "", warning: caution = "" } = await explain(value);
  const answer = await vscode.window.showInputBox({
    title: `Worst-case error allowed${reference ? `, against ${reference}` : ""}`,
    prompt:
      `${caution} ${offered} Give a number, or a percentage of the output range (${range}). ${hints}`.trim(),
    value,
    validateInput: async (budget) => {
      const { meaning, fault, warning } = await explain(budget);
      if (fault) return plainText(fault);
      const { Info, Warning } = vscode.InputBoxValidationSeverity;
      const message = [warning, meaning, hints].filter(Boolean).join(" ");
      return { message, severity: warning ? Warning : Info };
    },
  });
  lastBudget = answer ?? lastBudget;
  return answer;
}
