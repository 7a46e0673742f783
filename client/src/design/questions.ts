import * as vscode from "vscode";
import type { WidthUse } from "../../../common/arithmetic/design";
import { CHECK_WIDTH } from "../../../common/protocol/design";
import { plainText } from "../plain-text";
import type { Server } from "../server";

export interface Choice<Value> extends vscode.QuickPickItem {
  value: Value;
}

/** What was last typed, by command and question. */
const answers = new Map<string, string>();

/** What a key binding or another extension passes in place of being asked. A menu passes a URI. */
export function givenOptions<Options>(given: unknown): Options | undefined {
  const isOptions = typeof given === "object" && given !== null && !(given instanceof vscode.Uri);
  return isOptions ? (given as Options) : undefined;
}

function answered<Answer>(answer: Answer | undefined): Answer {
  if (answer === undefined) throw new vscode.CancellationError();
  return answer;
}

/** The questions of one command. Dismissing any of them cancels it. */
export class Questions {
  constructor(
    readonly server: Server,
    private readonly title: string,
  ) {}

  /** What `check` throws or rejects with is shown under the box, which stays open. */
  async text(prompt: string, initial: string, check: (text: string) => unknown): Promise<string> {
    const key = `${this.title} ${prompt}`;
    const text = await vscode.window.showInputBox({
      title: this.title,
      prompt,
      value: answers.get(key) ?? initial,
      ignoreFocusOut: true,
      async validateInput(typed) {
        try {
          await check(typed.trim());
          return undefined;
        } catch (error) {
          return plainText((error as Error).message);
        }
      },
    });
    answers.set(key, answered(text));
    return answered(text).trim();
  }

  async width(use: WidthUse, initial: number): Promise<number> {
    const check = (text: string): Promise<null> => this.server.request(CHECK_WIDTH, { text, use });
    return Number(await this.text("The bits of each operand.", String(initial), check));
  }

  async pick<Value>(placeHolder: string, choices: Choice<Value>[]): Promise<Value> {
    const options = { title: this.title, placeHolder, ignoreFocusOut: true };
    return answered(await vscode.window.showQuickPick(choices, options)).value;
  }

  /** Paths of files on the server's disk. */
  async files(title: string, ending: string, canSelectMany: boolean): Promise<string[]> {
    const filters = { [ending.toUpperCase()]: [ending] };
    const uris = answered(await vscode.window.showOpenDialog({ title, filters, canSelectMany }));
    if (uris.some(({ scheme }) => scheme !== "file"))
      throw new Error("That file is not on the disk of the workspace. Copy it there first.");
    return uris.map(({ fsPath }) => fsPath);
  }
}
