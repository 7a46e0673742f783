import fs from "node:fs";
import path from "node:path";

/** The path of a built file. Bundles lie beside it; tests run from the source tree. */
export function assetPath(name: string): string {
  const beside = path.join(__dirname, name);
  return fs.existsSync(beside) ? beside : path.join(__dirname, "../../../dist", name);
}
