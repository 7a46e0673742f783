import { settingSchemas } from "../../server/src/service/settings";

/** package.json with the extension's settings. */
export function manifestWithSettings(text: string): string {
  const manifest = JSON.parse(text);
  const settings = [...settingSchemas()].map(([key, { description, ...schema }], index) => [
    `inexact.${key}`,
    { ...schema, markdownDescription: description, order: index + 1 },
  ]);
  manifest.contributes.configuration.properties = Object.fromEntries(settings);
  return JSON.stringify(manifest, undefined, 2);
}
