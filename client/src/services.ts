import * as vscode from "vscode";
import { plainText } from "./plain-text";
import type { Previews } from "./previews";
import type { Reports } from "./reports";
import type { Server } from "./server";
import type { SubjectStore } from "./views/subject-store";

/** What every group of commands is given. */
export interface Services {
  context: vscode.ExtensionContext;
  server: Server;
  previews: Previews;
  reports: Reports;
  store: SubjectStore;
}

/** Handlers by command id. One that throws has its message shown. */
export type Commands = Record<string, (...parameters: never[]) => unknown>;

/** A failed command shows its own message, not the editor's "command failed". */
export function showingErrors(
  run: (...parameters: never[]) => unknown,
): (...parameters: never[]) => Promise<unknown> {
  return async (...parameters) => {
    try {
      return await run(...parameters);
    } catch (error) {
      if (error instanceof vscode.CancellationError) return undefined;
      void vscode.window.showErrorMessage(plainText((error as Error).message));
      return undefined;
    }
  };
}
