import type * as vscode from "vscode";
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
