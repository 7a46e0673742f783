// What the user is asked before an approximation.
import * as vscode from "vscode";
import type { MethodName, Objective } from "../../common/choices";
import type { SearchOptions } from "../../server/src/approximate/request";
import { DESCRIBE, type Description } from "../../server/src/lsp/protocol";
import { plainText } from "./plain-text";
import type { Server } from "./server";

const METHODS: Record<MethodName, string> = {
  anneal: "The smallest circuits. Rewires freely.",
  prune: "Ties the lightest gates to constants, for a small, readable diff.",
  probabilistic: "Prunes by significance, activity and fan-out, and re-routes.",
  mus: "Cuts the circuit at minimal unsatisfiable subsets.",
};

const OBJECTIVES: Record<Objective, string> = {
  area: "The area of the cells.",
  power: "Switching activity, under the inputs' probabilities.",
  delay: "The critical path.",
  product: "Area × power × delay.",
};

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

export async function askSearch(): Promise<SearchOptions | undefined> {
  const method = await pick("Method", METHODS);
  const objective = method && (await pick("What to minimise", OBJECTIVES));
  return objective && { method, objective };
}

export async function askBudget(server: Server, uri: string): Promise<string | undefined> {
  const { reading, range, reference, stated } = await server.requestWithProgress<Description>(
    "Reading the circuit",
    DESCRIBE,
    { uri },
  );
  const hints = plainText(`Other limits go by name: med=8 er=0.3. Outputs: ${reading}.`);
  const explain = (budget: string): Promise<Description> =>
    server.request(DESCRIBE, { uri, budget });
  const value = stated ?? lastBudget;
  // The editor validates only what is typed, and the offered value is often taken as it is.
  const { meaning: offered = "" } = await explain(value);
  const answer = await vscode.window.showInputBox({
    title: `Worst-case error allowed${reference ? `, against ${reference}` : ""}`,
    prompt: `${offered} Give a number, or a percentage of the output range (${range}). ${hints}`,
    value,
    validateInput: async (budget) => {
      const { meaning, fault } = await explain(budget);
      return fault
        ? plainText(fault)
        : { message: `${meaning} ${hints}`, severity: vscode.InputBoxValidationSeverity.Info };
    },
  });
  lastBudget = answer ?? lastBudget;
  return answer;
}
