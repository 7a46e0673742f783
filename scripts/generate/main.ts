// Brings the generated files up to date with the tables of the source.
import fs from "node:fs";
import path from "node:path";
import { generatedFiles, ROOT } from "./outputs";

void generatedFiles().then((files) => {
  for (const [file, text] of files) {
    const target = path.join(ROOT, file);
    if (fs.existsSync(target) && fs.readFileSync(target, "utf8") === text) continue;
    fs.writeFileSync(target, text);
    console.log(`Updated ${file}`);
  }
});
