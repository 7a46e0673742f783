import { URI } from "vscode-uri";
import type { Basis } from "../../../common/basis";
import type { Comparison } from "../../../common/comparison";
import { isClocked } from "../datapath/design";
import type { TracedPair } from "../drawing/scene";
import type { Circuit } from "../formats/circuit";
import { isNotedApproximate } from "../formats/with-directives";
import { referenceOf } from "../load/design-pair";
import { readDesign, type Reading } from "../load/forms";
import { loadNamed, openNetlist, readGates } from "../load/open";
import { partnerOptions } from "../load/partner";
import { read, type ReadOptions, soundCircuit } from "../load/read";
import { locateReference, placed, requireReference } from "../load/reference";
import { isRtl, type Subject, subjectOf, withTexts } from "../load/rtl-file";
import { statedTrace, traceOf } from "../load/traces";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { staleness } from "./dependencies";
import { pathOf } from "./uris";

const MOST_KEPT = 4;
const NO_EXACT = "Choose the exact circuit, or name it in a comment: 'inexact: reference FILE'.";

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

  /** The same for a drawing, which would take minutes to show that a whole design's gates all differ. */
  async drawnPairOf(comparison: Comparison, job: Job): Promise<TracedPair> {
    const isResult = !this.pairs.has(comparison.id) && isNotedApproximate(comparison.text);
    const [exact, approximate] = isResult ? await this.subjectsOf(comparison) : [];
    if (exact && approximate && isRtl(exact) && isRtl(approximate)) {
      const { loaded } = await readDesign(
        exact,
        job.reporting<Reading>(() => {}),
      );
      if (loaded && isClocked(loaded.design))
        throw new InputError(
          "A visual diff draws gates, and a design with registers is approximated without them. The text diff shows what changed.",
        );
    }
    return this.pairOf(comparison, job);
  }

  /** The exact circuit and the approximate one, without Yosys. */
  async subjectsOf(comparison: Comparison): Promise<[Subject, Subject]> {
    const { uri, text, exact } = comparison;
    const [options, changed] = await this.optionsOf(comparison);
    const opened = (text: string, options: ReadOptions): Subject =>
      subjectOf({ source: { path: URI.parse(uri).fsPath, text }, encoding: "utf8" }, options);
    const approximate = opened(text, changed);
    if (exact && "text" in exact) return [opened(exact.text, options), approximate];
    if (exact) {
      const partner = partnerOptions(approximate.circuit, options);
      const access = await this.accessAt(exact.uri, uri, partner);
      return [subjectOf(loadNamed(pathOf(exact.uri), access), { ...partner, access }), approximate];
    }
    try {
      const { circuit } = approximate;
      if (!circuit.reference) throw new InputError(NO_EXACT);
      const reference = isRtl(approximate)
        ? referenceOf({ ...approximate, options })
        : subjectOf(...locateReference(circuit, circuit.reference, options));
      return [reference as Subject, approximate];
    } catch (error) {
      throw placed(error);
    }
  }

  /** For the exact circuit, and for the approximate one, which may have other files of its own. */
  private async optionsOf(comparison: Comparison): Promise<[ReadOptions, ReadOptions]> {
    const { basis, others = [] } = comparison;
    const options = await this.reach.optionsOf(comparison);
    const reason = basis && staleness(basis, options);
    if (reason) throw new InputError(reason);
    const texts = others.map(({ uri, text }) => ({ path: pathOf(uri), text }));
    return [options, withTexts(options, texts)];
  }

  private async read(comparison: Comparison, job: Job): Promise<TracedPair> {
    const { uri, text, exact } = comparison;
    const [options, changed] = await this.optionsOf(comparison);
    const circuitOf = async (text: string, reading = options): Promise<Circuit> =>
      soundCircuit(await readGates({ path: URI.parse(uri).fsPath, text }, reading, job));
    const circuit = await circuitOf(text, changed);
    const approximate = circuit.netlist;
    if (exact && "uri" in exact) {
      const partner = partnerOptions(circuit, options);
      const access = await this.accessAt(exact.uri, uri, partner);
      const named = await openNetlist(pathOf(exact.uri), { ...partner, access }, job);
      return { exact: named, approximate, named };
    }
    const trace = traceOf(statedTrace(circuit), approximate, options.access);
    if (exact) {
      const named = (await circuitOf(exact.text)).netlist;
      return { exact: named, approximate, named, trace };
    }
    const reference = await requireReference(circuit, options, job);
    if (!reference) throw new InputError(NO_EXACT);
    // Against its own reference a file is read as it says, as its budget is.
    return { exact: reference, approximate, named: approximate, trace };
  }

  private accessAt(uri: string, own: string, options: ReadOptions): Promise<ReadOptions["access"]> {
    const file = pathOf(uri);
    return this.reach.accessAt(own, uri, (access) => {
      if (access?.open?.[file] === undefined) return [file];
      const { source, format } = loadNamed(file, access);
      return read(source, { ...options, format, access }).dependencies;
    });
  }
}
