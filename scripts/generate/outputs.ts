// Every file that is made, or has a part that is made, from the tables of the source.
import fs from "node:fs";
import path from "node:path";
import prettier from "prettier";
import { manifestWithSettings } from "./manifest";
import { pageWithTables } from "./manual";
import { choicesSource, optionTypesSource } from "./sources";

export const ROOT = path.join(__dirname, "../..");

/** What each should hold now, by its path in the project. */
export async function generatedFiles(): Promise<Map<string, string>> {
  const current = (file: string): string => fs.readFileSync(path.join(ROOT, file), "utf8");
  const pages = fs
    .readdirSync(path.join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`);
  const texts: [file: string, text: string][] = [
    ["common/choices.ts", choicesSource()],
    ["server/src/api/option-types.ts", optionTypesSource()],
    ["package.json", manifestWithSettings(current("package.json"))],
    ...pages.map((page): [string, string] => [page, pageWithTables(current(page))]),
  ];
  const files = new Map<string, string>();
  for (const [file, text] of texts) {
    const filepath = path.join(ROOT, file);
    files.set(
      file,
      await prettier.format(text, { ...(await prettier.resolveConfig(filepath)), filepath }),
    );
  }
  return files;
}
