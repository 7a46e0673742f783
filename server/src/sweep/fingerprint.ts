import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { loadSource } from "../formats/files";
import { formatOfPath } from "../formats/formats";
import { loadNetlist } from "../load/open";
import { read, type ReadOptions } from "../load/read";
import { InputError } from "../runtime/errors";

export function sha256(data: Buffer | string): string {
  return createHash("sha256").update(data).digest("hex");
}

/** Changes whenever a result might, but not with where the files lie or how their lines end. */
export function fingerprintOf(
  file: string,
  options: ReadOptions,
  settings: object,
  others: string[],
): string {
  const flags = Object.entries(settings).sort(([a], [b]) => (a < b ? -1 : 1));
  let texts: string[] = [];
  try {
    texts = [...textsOf(file, options), ...others.map((other) => loadSource(other).text)];
  } catch (error) {
    // The points of a file that cannot be read will fail, and say why.
    if (!(error instanceof InputError)) throw error;
  }
  const hashes = new Set(texts.map((text) => sha256(text.replace(/\r\n?/g, "\n"))));
  return sha256(JSON.stringify([flags, [...hashes].sort()]));
}

function textsOf(file: string, options: ReadOptions): string[] {
  const { source, format } = loadNetlist(file);
  const { circuit, dependencies } = read(source, { ...options, format });
  // Looking for a module opens every Verilog file in the folder, most of them to no effect.
  const searched = dependencies.includes(path.resolve(path.dirname(file)));
  const named = dependencies.filter(
    (one) =>
      fs.statSync(one, { throwIfNoEntry: false })?.isFile() &&
      !(searched && formatOfPath(one) === "verilog"),
  );
  const sources = new Set([
    source,
    ...(circuit?.modules ?? []).filter((one) => !one.isCell).map((one) => one.source),
  ]);
  return [...sources, ...named.map(loadSource)].map(({ text }) => text);
}
