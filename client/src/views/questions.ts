// What the user is asked before a view opens.
import * as vscode from "vscode";
import { BUDGET_METRICS, TITLES } from "../../../common/choices";
import {
  DESCRIBE,
  type DescribeResult,
  type SweepOptions,
} from "../../../common/protocol/approximation";
import { askReading } from "../approximate-questions";
import { activeNetlist } from "../editors";
import { plainText } from "../plain-text";
import type { Server } from "../server";
import { comparisonOf, type ComparisonSubject } from "./comparison-subject";
import { fileName } from "./documents";

export async function pickExact(near: vscode.Uri): Promise<vscode.Uri | undefined> {
  const chosen = await vscode.window.showOpenDialog({
    title: "The exact circuit",
    filters: { Netlists: ["blif", "eblif", "v", "sv", "vg", "aig", "aag", "exact"] },
    defaultUri: near.scheme === "untitled" ? undefined : vscode.Uri.joinPath(near, ".."),
  });
  return chosen?.[0];
}

function describe(server: Server, document: vscode.TextDocument): Promise<DescribeResult> {
  return server.requestWithProgress("Reading the circuit", DESCRIBE, {
    uri: server.uriOf(document),
  });
}

/** Compares the active netlist with the given file, else its reference, else a file that is asked for. */
export async function askComparison(
  server: Server,
  given: unknown,
): Promise<ComparisonSubject | undefined> {
  const { document } = activeNetlist();
  // The editor's menus pass the document's own URI.
  const isOther = given instanceof vscode.Uri && given.toString() !== document.uri.toString();
  // Also where another file is given, since it settles the top.
  const { reference: named } = await describe(server, document);
  const reference = isOther ? undefined : named;
  const exact = isOther ? given : reference ? undefined : await pickExact(document.uri);
  if (!exact && !reference) return undefined;
  return {
    comparison: comparisonOf(server, document, exact),
    heading: `${fileName(document.uri)} against ${exact ? fileName(exact) : reference}`,
  };
}

export async function askSweep(
  server: Server,
  document: vscode.TextDocument,
): Promise<SweepOptions | undefined> {
  const read = await askReading(server, { uri: server.uriOf(document) });
  if (!read) return undefined;
  const { reading, warning = "" } = read.description;
  const items = BUDGET_METRICS.map((metric) => ({
    label: TITLES[metric].replace(/^./, (first) => first.toUpperCase()),
    description: metric,
  }));
  const picked = await vscode.window.showQuickPick(items, { title: "The error to trade for cost" });
  if (!picked) return undefined;
  const metric = picked.description;
  const split = (text: string): string[] => text.split(/[\s,;]+/).filter(Boolean);
  const answer = await vscode.window.showInputBox({
    title: `Budgets for the ${TITLES[metric]}`,
    placeHolder: "Leave empty for a range from a slight error to a gross one",
    prompt: plainText(
      `${warning} Numbers or percentages, with spaces between them. Outputs: ${reading}.`.trim(),
    ),
    validateInput: async (text) => {
      for (const limit of split(text)) {
        const params = { ...read.params, budget: `${metric}=${limit}` };
        const { fault } = await server.request(DESCRIBE, params);
        if (fault) return plainText(fault);
      }
      return undefined;
    },
  });
  if (answer === undefined) return undefined;
  const budgets = split(answer).length > 0 ? split(answer) : undefined;
  return { metric, budgets, accepted: read.params.accepted };
}
