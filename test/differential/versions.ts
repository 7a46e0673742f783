// Takes a design through the API, and gives each text that should then behave as we computed.
import fs from "node:fs";
import path from "node:path";
import * as api from "../../server/src/api";
import { contentsOf } from "../../server/src/api/circuits";
import type { Netlist } from "../../server/src/netlist/netlist";
import { isRtl, openGates } from "../../server/src/service";
import type { Trial } from "./trial";

export const VERSION_NAMES = ["source", "flat", "through BLIF", "approximated"] as const;
export type VersionName = (typeof VERSION_NAMES)[number];

export interface Version {
  name: VersionName;
  /** What a simulator compiles for it. */
  files: string[];
  /** What we hold it to be, by where that comes from. */
  netlists: Record<string, Netlist>;
  /** The error that it may have against the source. */
  bound: number;
}

export interface Written {
  versions: Version[];
  isBehavioural?: boolean;
  /** The step that threw, and what. The versions before it are still there. */
  failure?: { step: string; error: Error };
}

async function netlistOf(circuit: api.Circuit): Promise<Netlist> {
  return (await openGates(contentsOf(circuit).subject, {})).circuit.netlist;
}

/** Results go to `out` beside the design's folder, and are read from there with no options. */
export async function writeVersions(trial: Trial, folder: string): Promise<Written> {
  const { main, options, compiled } = trial.design;
  const inFolder = (names: string[]): string[] => names.map((name) => path.join(folder, name));
  const out = (name: string): string => path.join(folder, "../out", name);
  fs.mkdirSync(out(""), { recursive: true });
  const written: Written = { versions: [] };
  const add = async (version: Version, file: string): Promise<void> => {
    written.versions.push(version);
    version.netlists["read again"] = await netlistOf(await api.read(file));
  };
  let step = "read";
  try {
    const source = await api.read(path.join(folder, main), {
      ...options,
      include: inFolder(options.include),
      files: inFolder(options.files),
    });
    const read = await netlistOf(source);
    written.isBehavioural = isRtl(contentsOf(source).subject);
    written.versions.push({
      name: "source",
      files: inFolder(compiled.files),
      netlists: { read },
      bound: 0,
    });
    const convert = async (name: VersionName, from: api.Circuit, output: string): Promise<void> => {
      await api.convert(from, { output });
      await add({ name, files: [output], netlists: { converted: read }, bound: 0 }, output);
    };

    step = "convert";
    await convert("flat", source, out("flat.v"));

    step = "convert through BLIF";
    if (trial.isByBlif) {
      await api.convert(source, { output: out("flat.blif") });
      await convert("through BLIF", await api.read(out("flat.blif")), out("through-blif.v"));
    }

    step = "approximate";
    if (trial.approximation) {
      const { wce, record } = trial.approximation;
      const output = out("small.v");
      const result = await api.approximate(source, {
        wce,
        record,
        method: "prune",
        oneCycle: true,
        effort: 0.01,
        jobs: 1,
        output,
      });
      if (result.outcome === "undecided") throw new Error("No result passed its last check.");
      // A netlist's result takes the place of its file, and that of RTL is flat.
      const files = (written.isBehavioural ? [main] : compiled.files).map((file) =>
        file === main ? output : path.join(folder, file),
      );
      const netlists = { proved: await netlistOf(result.circuit) };
      await add(
        { name: "approximated", files, netlists, bound: Math.min(wce, Number(result.bound)) },
        output,
      );
    }
  } catch (error) {
    written.failure = { step, error: error as Error };
  }
  return written;
}
