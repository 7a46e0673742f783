import fs from "node:fs";
import path from "node:path";

const ENTRY = "server/src/api/index";
/** The API's declarations name no type from outside these, so each file can be translated by itself. */
export const TYPE_FOLDERS = ["server/src/api", "common"];

/** Writes dist/types: the declarations of the API, and of every file that they import. */
export async function buildTypes() {
  const { default: ts } = await import("typescript");
  fs.rmSync("dist/types", { recursive: true, force: true });
  const modules = new Set([ENTRY]);
  for (const name of modules) {
    if (!TYPE_FOLDERS.some((folder) => name.startsWith(`${folder}/`)))
      throw new Error(`The API's types need ${name}. Move what they use to common/.`);
    const source = fs.readFileSync(`${name}.ts`, "utf8");
    const { outputText, diagnostics } = ts.transpileDeclaration(source, {});
    if (diagnostics.length > 0) throw new Error(`${name}.ts: ${diagnostics[0].messageText}`);
    fs.mkdirSync(path.dirname(`dist/types/${name}`), { recursive: true });
    fs.writeFileSync(`dist/types/${name}.d.ts`, outputText);
    for (const { fileName } of ts.preProcessFile(outputText).importedFiles)
      modules.add(fileName.startsWith(".") ? path.posix.join(name, "..", fileName) : fileName);
  }
  fs.writeFileSync("dist/types/index.d.ts", `export * from "./${ENTRY}";\n`);
}
