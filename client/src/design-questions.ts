// What the user is asked about a whole design. Nothing is assumed: each answer is a directive.
import * as vscode from "vscode";
import type { Doubt } from "../../common/accepted";
import type { Advice, DesignResult } from "../../common/design-result";
import { placeOf, reasonsOf } from "../../common/design-text";
import { DESCRIBE, type DescribeParams } from "../../common/protocol/approximation";
import { plainText } from "./plain-text";
import type { Server } from "./server";

interface Blank {
  /** The directive's name. */
  name: string;
  title: string;
  example: string;
  /** What a text must look like before the server is asked about it, and the message if it does not. */
  form: [RegExp, string];
}

/** The advice that needs a value which only the user knows. */
const BLANKS: Record<string, Blank | undefined> = {
  "cycles N": {
    name: "cycles",
    title: "How many times does it add?",
    example: "N, such as 64",
    form: [/^0*[1-9]\d*$/, "Give a whole number, from 1 up."],
  },
  "headroom N": {
    name: "headroom",
    title: "How far does it stay from the ends of its range?",
    example: "N, such as 100 or 1%",
    form: [/\d%?$/, "Give a whole number or a percentage."],
  },
  "assume EXPR": {
    name: "assume",
    title: "What do the inputs keep true?",
    example: "A Verilog expression, such as gain <= 200",
    form: [/\S/, "Give a Verilog expression."],
  },
};

export interface Offer extends Advice {
  /** Why operators are exact without it, and the first of them. */
  reason: string;
  place: string;
}

/** Each directive that would free an operator, those for the most area first. */
export function offersOf(design: DesignResult | undefined): Offer[] {
  const offers = (design ? reasonsOf(design) : []).flatMap(({ text, advice, operators }) =>
    advice.map((one) => ({ ...one, reason: text, place: placeOf(operators[0]) })),
  );
  return offers.filter(
    ({ directive }, at) => offers.findIndex((one) => one.directive === directive) === at,
  );
}

/** The one offer that is asked about at once, since an accumulator saves nothing without it. */
export function cyclesOffer(design: DesignResult | undefined): Offer | undefined {
  return offersOf(design).find(({ directive }) => directive === "cycles N");
}

/** Undefined if the user cancels. */
export async function settleDoubts(doubts: Doubt[] = []): Promise<string[] | undefined> {
  const accepted: string[] = [];
  for (const { question, reason, choices } of doubts) {
    const items = choices.map(({ label, directives }, at) => ({
      label,
      description: at === 0 ? "the guess" : undefined,
      detail: `// inexact: ${directives[0]}${directives.length > 1 ? ` and ${directives.length - 1} more` : ""}`,
      directives,
    }));
    const options = { title: question, placeHolder: reason, ignoreFocusOut: true };
    const picked = await vscode.window.showQuickPick(items, options);
    if (!picked) return undefined;
    accepted.push(...picked.directives);
  }
  return accepted;
}

/** The directives that the user picks and completes. None if they decline. */
export async function askAdvice(
  server: Server,
  reading: DescribeParams,
  offers: Offer[],
): Promise<string[]> {
  const items = offers.map((offer) => ({
    label: offer.directive,
    description: `frees ${offer.place}`,
    detail: offer.meaning,
    offer,
  }));
  const picked = await vscode.window.showQuickPick(items, {
    title: "Is any of these true of your design?",
    placeHolder: "What you pick is written into the result, and its bound rests on it.",
    canPickMany: true,
    ignoreFocusOut: true,
  });
  const directives: string[] = [];
  for (const { offer } of picked ?? []) {
    const accepted = [...(reading.accepted ?? []), ...directives];
    const directive = await complete(server, { ...reading, accepted }, offer);
    if (directive === undefined) return [];
    directives.push(directive);
  }
  return directives;
}

/** The offer's directive with its value, once the design can be read with it. */
export async function complete(
  server: Server,
  reading: DescribeParams,
  { directive, meaning, reason }: Offer,
): Promise<string | undefined> {
  const blank = BLANKS[directive];
  if (!blank) return directive;
  const [pattern, advice] = blank.form;
  let refused: { value: string; message: string } | undefined;
  for (;;) {
    const value = await vscode.window.showInputBox({
      title: blank.title,
      prompt: plainText(
        refused?.message ?? `An operator stays exact. ${reason} Your answer states: ${meaning}`,
      ),
      placeHolder: blank.example,
      value: refused?.value,
      ignoreFocusOut: true,
      validateInput: (text) => (pattern.test(text.trim()) ? undefined : advice),
    });
    if (value === undefined) return undefined;
    const whole = `${blank.name} ${value.trim()}`;
    const accepted = [...(reading.accepted ?? []), whole];
    try {
      await server.requestWithProgress("Reading the design", DESCRIBE, { ...reading, accepted });
      return whole;
    } catch (error) {
      if (error instanceof vscode.CancellationError) throw error;
      refused = { value, message: (error as Error).message };
    }
  }
}
