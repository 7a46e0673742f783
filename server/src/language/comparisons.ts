import { URI } from "vscode-uri";
import type { Comparison } from "../../../common/comparison";
import type { Pair } from "../drawing/scene";
import type { Circuit } from "../formats/circuit";
import type { FileAccess } from "../formats/files";
import { openNetlist, readGates } from "../load/open";
import { type ReadOptions, soundCircuit } from "../load/read";
import { requireReference } from "../load/reference";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";

const MOST_KEPT = 4;

/** Reads the two circuits of a comparison, and keeps the last few. */
export class Comparisons {
  private readonly pairs = new Map<string, Pair>();

  /** `access` says which files the document of a scheme and a URI may read. */
  constructor(private readonly access: (own: string, near?: string) => FileAccess) {}

  async pairOf(comparison: Comparison, job: Job): Promise<Pair> {
    const pair = this.pairs.get(comparison.id) ?? (await this.read(comparison, job));
    this.pairs.set(comparison.id, pair);
    for (const old of [...this.pairs.keys()].slice(0, -MOST_KEPT)) this.pairs.delete(old);
    return pair;
  }

  private async read({ uri, languageId, text, exact }: Comparison, job: Job): Promise<Pair> {
    const { fsPath } = URI.parse(uri);
    const options: ReadOptions = {
      format: languageId === "blif" ? "blif" : "verilog",
      access: this.access(uri),
    };
    const circuitOf = async (text: string): Promise<Circuit> =>
      soundCircuit(await readGates({ path: fsPath, text }, options, job));
    const circuit = await circuitOf(text);
    const approximate = circuit.netlist;
    if (exact) {
      const named =
        "text" in exact
          ? (await circuitOf(exact.text)).netlist
          : await openNetlist(
              URI.parse(exact.uri).fsPath,
              { access: this.access(uri, exact.uri) },
              job,
            );
      return { exact: named, approximate, named };
    }
    const reference = await requireReference(circuit, options, job);
    if (!reference) {
      throw new InputError(
        "Choose the exact circuit, or name it in a comment: 'inexact: reference FILE'.",
      );
    }
    // Against its own reference a file is read as it says, as its budget is.
    return { exact: reference, approximate, named: approximate };
  }
}
