// The sites that a pairing has tried, with their lemmas.
import type { DatapathBuilder } from "../../../datapath/builder";
import type { Node } from "../../../datapath/datapath";
import { ZERO } from "../../../datapath/interval";
import type { Job } from "../../../runtime/job";
import type { Lemma } from "../lemma";
import { proveLemma, provesEqual } from "../lemmas/prove-lemma";
import type { Excerpt, Leaf } from "./excerpt";
import type { Patterns } from "./patterns";

/** Counted time for each cell of an excerpt. */
const CELL_MS = 0.004;

/** The most time for a site that is only a guess, and the most part of what is left. */
const [GUESS_MS, GUESS_SHARE] = [8000, 0.3];

/**
 * `needed` may take all the time there is. `guessed` and `equal` get less, and `equal` only looks
 * for no error.
 */
export type Attempt = "needed" | "guessed" | "equal";

export class Sites {
  /** By the index of a site. A lemma may be put off until the site is known to stay. */
  readonly all: { exact: Node; lemma: () => Lemma | undefined }[] = [];
  private readonly lemmas = new Map<string, Lemma>();
  private readonly failed: Record<Attempt, Set<string>> = {
    needed: new Set(),
    guessed: new Set(),
    equal: new Set(),
  };

  constructor(
    private readonly builder: DatapathBuilder,
    private readonly patterns: Patterns,
    private readonly job: Job,
  ) {}

  /** Equal cones are proved once. */
  lemmaOf({ key, cones }: Excerpt, attempt: Attempt): Lemma | undefined {
    const { lemmas, failed } = this;
    if (this.job.spend(cones.datapath.cells.length * CELL_MS)) return undefined;
    if (lemmas.has(key) || failed[attempt].has(key)) return lemmas.get(key);
    const job = attempt === "needed" ? this.job : this.job.share(GUESS_SHARE).within(GUESS_MS);
    const equal = (): Lemma | undefined => (provesEqual(cones, job) ? { error: ZERO } : undefined);
    const lemma = attempt === "equal" ? equal() : proveLemma(cones, job);
    if (lemma) return lemmas.set(key, lemma).get(key);
    failed[attempt].add(key);
    if (attempt !== "equal" && !job.stopped)
      for (const keys of Object.values(failed)) keys.add(key);
    return undefined;
  }

  /** A new site over `operand`, which stands for the node `exact`. */
  mark(exact: Node, operand: Node, lemma: () => Lemma | undefined): Node {
    const index = this.all.push({ exact, lemma }) - 1;
    return this.builder.add("site", this.builder.widthOf(operand), [operand], { index });
  }

  /** What the exact cone takes for a leaf, given a node for the low bits of the pair. */
  widened({ exact, bits: constants, extension }: Leaf, paired: Node): Node {
    const { builder, patterns } = this;
    const [bits, width] = [constants.length, builder.widthOf(exact)];
    const isMet = (bit: number): boolean =>
      constants[bit] === undefined || constants[bit] === patterns.constantAt(paired, bit);
    const low = builder.concat(
      constants.map((value, bit) =>
        isMet(bit) ? builder.slice(paired, bit, 1) : builder.constant(value as bigint, 1),
      ),
    );
    if (!extension) return builder.concat([low, builder.slice(exact, bits, width - bits)]);
    // The node itself is better where it is the same, as its other readers then share its error.
    const isSame =
      builder.widthOf(paired) === width &&
      constants.every((_, bit) => isMet(bit)) &&
      patterns.extends(paired, bits, extension === "sign");
    return isSame ? paired : builder.resize(low, width, extension === "sign");
  }
}
