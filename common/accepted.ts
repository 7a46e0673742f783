// The directives that a user accepts in the editor.

/** A question about outputs whose reading is a guess. The guess is the first choice. */
export interface Doubt {
  question: string;
  reason: string;
  choices: { label: string; directives: string[] }[];
}

/**
 * Verilog with the directives that the user accepted in the editor, such as `cycles 64`. They stand
 * at its end, so that every offset in the text keeps its meaning.
 */
export function withAccepted(text: string, accepted: string[] = []): string {
  if (accepted.length === 0) return text;
  if (accepted.some((directive) => /[\r\n]/.test(directive)))
    throw new Error("A directive must be one line.");
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const lines = accepted.map((directive) => `// inexact: ${directive}${newline}`);
  return (/[\r\n]$/.test(text) ? text : text + newline) + lines.join("");
}
