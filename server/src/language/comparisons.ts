import { URI } from "vscode-uri";
import type { Basis } from "../../../common/basis";
import type { Comparison } from "../../../common/comparison";
import type { Pair, TracedPair } from "../drawing/scene";
import type { Circuit } from "../formats/circuit";
import { loadNamed, openNetlist, readGates } from "../load/open";
import { partnerOptions } from "../load/partner";
import { read, type ReadOptions, soundCircuit } from "../load/read";
import { requireReference } from "../load/reference";
import { statedTrace, traceOf } from "../load/traces";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { staleness } from "./dependencies";
import { pathOf } from "./uris";

const MOST_KEPT = 4;

/** How the files of a comparison are reached. */
export interface Reach {
  /** How a text of this document is read. */
  optionsOf(document: { uri: string; languageId: string; basis?: Basis }): Promise<ReadOptions>;
  /** What may be read beside another file, once the paths that `used` finds there are at hand. */
  accessAt(
    own: string,
    other: string,
    used: (access: ReadOptions["access"]) => string[],
  ): Promise<ReadOptions["access"]>;
}

/** Reads the two circuits of a comparison, and keeps the last few. */
export class Comparisons {
  private readonly pairs = new Map<string, TracedPair>();

  constructor(private readonly reach: Reach) {}

  async pairOf(comparison: Comparison, job: Job): Promise<TracedPair> {
    const pair = this.pairs.get(comparison.id) ?? (await this.read(comparison, job));
    this.pairs.set(comparison.id, pair);
    for (const old of [...this.pairs.keys()].slice(0, -MOST_KEPT)) this.pairs.delete(old);
    return pair;
  }

  private async read(comparison: Comparison, job: Job): Promise<TracedPair> {
    const { uri, text, exact, basis } = comparison;
    const options = await this.reach.optionsOf(comparison);
    const reason = basis && staleness(basis, options);
    if (reason) throw new InputError(reason);
    const circuitOf = async (text: string): Promise<Circuit> =>
      soundCircuit(await readGates({ path: URI.parse(uri).fsPath, text }, options, job));
    const circuit = await circuitOf(text);
    const approximate = circuit.netlist;
    if (exact && "uri" in exact) {
      const named = await this.netlistAt(exact.uri, uri, partnerOptions(circuit, options), job);
      return { exact: named, approximate, named };
    }
    const trace = traceOf(statedTrace(circuit), approximate, options.access);
    if (exact) {
      const named = (await circuitOf(exact.text)).netlist;
      return { exact: named, approximate, named, trace };
    }
    const reference = await requireReference(circuit, options, job);
    if (!reference) {
      throw new InputError(
        "Choose the exact circuit, or name it in a comment: 'inexact: reference FILE'.",
      );
    }
    // Against its own reference a file is read as it says, as its budget is.
    return { exact: reference, approximate, named: approximate, trace };
  }

  private async netlistAt(
    uri: string,
    own: string,
    options: ReadOptions,
    job: Job,
  ): Promise<Pair["exact"]> {
    const file = pathOf(uri);
    const access = await this.reach.accessAt(own, uri, (access) => {
      if (access?.open?.[file] === undefined) return [file];
      const { source, format } = loadNamed(file, access);
      return read(source, { ...options, format, access }).dependencies;
    });
    return openNetlist(file, { ...options, access }, job);
  }
}
