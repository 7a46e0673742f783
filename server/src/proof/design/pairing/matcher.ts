// Pairs nodes of a joint datapath from the top down, and makes a site where they part.
import type { DatapathBuilder } from "../../../datapath/builder";
import { isSource, isWiring, type Node } from "../../../datapath/datapath";
import { isZero, reach, spanOf } from "../../../datapath/interval";
import type { Job } from "../../../runtime/job";
import type { Lemma } from "../lemma";
import { Likenesses, type Pair } from "./alike";
import { type Cut, Cuts } from "./cuts";
import { type Ends, type Excerpt, excerptOf } from "./excerpt";
import { Fingerprints } from "./fingerprints";
import { type Joint, Unpaired } from "./joint";
import { Patterns } from "./patterns";
import { Samples, SMALL_PART } from "./samples";
import { type Attempt, Sites } from "./sites";
import { substituted } from "./wiring";

/**
 * `node` is as wide as the narrower of a pair. With its sites read as their operands it is the exact
 * node, and with the errors that their replacements make it is the approximate one. The rest only
 * guides the choice among such nodes.
 */
interface Match {
  node: Node;
  /** Whether it has no site. */
  isExact: boolean;
  /** Whether it has a site with a large error or no lemma, so that one further up may do better. */
  isPoor: boolean;
  /** Whether it has a site that no call marks, whose error another may cancel. */
  isGuessed: boolean;
  /** The most sites on one path that were tried in vain. */
  failures: number;
}

/** It yields the pairs that it needs, and gets their matches back. So no stack grows with the depth. */
type Steps<Result> = Generator<Pair, Result, Match>;

const MOST_FAILURES = 3;
/** Counted time for each pair. */
const PAIR_MS = 0.01;

export const OUT_OF_TIME =
  "The time ran out before the error of every changed operator was bounded.";

export class Matcher {
  readonly sites: Sites;
  /** Nodes that were made for the whole of an exact node. */
  readonly standIns: [exact: Node, made: Node][] = [];
  private readonly builder: DatapathBuilder;
  private readonly patterns: Patterns;
  private readonly samples: Samples;
  private readonly likenesses: Likenesses;
  private readonly cuts: Cuts;
  private readonly known = new Map<string, Match>();

  constructor(
    joint: Joint,
    private readonly job: Job,
  ) {
    const { datapath } = (this.builder = joint.builder);
    const prints = new Fingerprints(datapath);
    this.patterns = new Patterns(datapath.cells);
    this.samples = new Samples(datapath);
    this.sites = new Sites(this.builder, this.patterns, job);
    this.likenesses = new Likenesses(this.builder, this.patterns, prints, this.samples);
    this.cuts = new Cuts(joint, prints, this.samples);
  }

  /** The `node` of a match. It throws `Unpaired` if the job stops. */
  pair(exact: Node, approximate: Node): Node {
    const stack: { place: Place; steps: Steps<Match> }[] = [];
    let wanted: Pair | undefined = [exact, approximate];
    let answer: Match | undefined;
    for (;;) {
      if (wanted) {
        const place = this.placeOf(wanted);
        answer = this.known.get(keyOf(place));
        if (!answer) stack.push({ place, steps: this.match(place) });
      }
      const top = stack.at(-1);
      if (!top) return (answer as Match).node;
      if (this.job.spend(PAIR_MS)) throw new Unpaired(OUT_OF_TIME);
      const step = top.steps.next(answer as Match);
      wanted = step.done ? undefined : step.value;
      if (!step.done) continue;
      answer = step.value;
      const { place } = top;
      this.known.set(keyOf(place), answer);
      if (!answer.isExact && place.width === this.builder.widthOf(place.exact))
        this.standIns.push([place.exact, answer.node]);
      stack.pop();
    }
  }

  /** One spelling for the same bits, so that they get one site, whose error all its readers share. */
  private placeOf(pair: Pair): Place {
    const { builder } = this;
    const width = Math.min(...pair.map((node) => builder.widthOf(node)));
    const [low, approximate] = pair.map((node) =>
      isWiring(builder.cell(node)) ? builder.slice(node, 0, width) : node,
    );
    const { op, index, operands } = builder.cell(low);
    const isWhole =
      op === "slice" &&
      index === 0 &&
      builder.widthOf(approximate) === width &&
      !isWiring(builder.cell(approximate));
    return { exact: isWhole ? operands[0] : low, approximate, width };
  }

  /**
   * Operand by operand if that goes well. Else this place is tried as one site, and if that fails
   * too the match is poor, and the places above get their turn.
   */
  private *match(place: Place): Steps<Match> {
    const { builder, samples } = this;
    const { exact, approximate, width } = place;
    if (exact === approximate) return this.exactAt(place);
    // A reader of the low bits shares the site of the whole call.
    const isLow = builder.cell(exact).op === "slice" && builder.cell(exact).index === 0;
    if (builder.cell(approximate).op === "call" && !isLow) return yield* this.matchCall(place);
    // The mark of a call is lost where its result is constant.
    if (builder.cell(approximate).op === "constant" && this.isComputed(exact)) {
      const excerpt = yield* this.excerptAt(place, this.cuts.belowSum(exact));
      const tried = yield* this.siteAt(place, excerpt, "needed");
      if (tried) return tried.match;
    }

    const alike = yield* this.matchOperands(place);
    const isFair = alike !== undefined && !alike.isPoor;
    if (isFair && (!alike.isGuessed || samples.distance(exact, approximate) !== 0n)) return alike;
    let failures = alike?.failures ?? 0;
    if (failures < MOST_FAILURES && samples.seemClose(exact, approximate)) {
      for (const cut of this.cutsAt(place)) {
        const tried = yield* this.siteAt(
          place,
          yield* this.excerptAt(place, cut),
          isFair ? "equal" : "guessed",
        );
        if (!tried || tried.match.isPoor) continue;
        if (isFair ? isZero(tried.lemma.error) : isSmall(tried.lemma, width))
          return { ...tried.match, isGuessed: !tried.match.isExact };
      }
      failures++;
    }
    return { ...(alike ?? this.poorAt(place)), failures };
  }

  private *matchOperands(place: Place): Steps<Match | undefined> {
    const likeness = this.likenesses.of(place.exact, place.approximate, place.width);
    if (!likeness) return undefined;
    const operands: Match[] = [];
    for (const pair of likeness.pairs) operands.push(yield pair);
    if (operands.every(({ isExact }) => isExact)) return this.exactAt(place);
    return above(operands, likeness.combine(operands.map(({ node }) => node)));
  }

  /**
   * A function that the exact design lacks is a site, whatever its error, unless it holds sites
   * itself.
   */
  private *matchCall(place: Place): Steps<Match> {
    const { exact, approximate, width } = place;
    const body: Pair = [exact, this.builder.cell(approximate).operands[0]];
    const bases = this.cuts.argumentsOf(approximate) ?? [];
    if (this.cuts.nests(approximate, bases)) {
      const entered = yield body;
      if (!entered.isPoor) return entered;
    } else if (this.isSum(body[1])) {
      // A function that chooses among operators has the exact expression for the cases left over.
      const entered = yield body;
      if (!entered.isPoor && !entered.isGuessed) return entered;
    }
    const excerpt = yield* this.excerptAt(place, this.cuts.atArguments(exact, bases));
    const tried = excerpt.isClosed ? yield* this.siteAt(place, excerpt, "needed") : undefined;
    if (tried) return tried.match;
    const entered = yield body;
    if (!entered.isPoor || excerpt.isClosed) return entered;
    const open = yield* this.siteAt(place, excerpt, "guessed");
    if (!open) return entered;
    return { ...open.match, isPoor: open.match.isPoor || !isSmall(open.lemma, width) };
  }

  /**
   * The likeliest first. One that reaches down to twins is tightest, unless it passes calls or
   * equal nodes.
   */
  private *cutsAt({ exact, approximate }: Place): Generator<Cut> {
    const { cuts } = this;
    const bases = cuts.argumentsOf(approximate);
    if (bases) yield cuts.atArguments(exact, bases);
    const given = cuts.counterparts(exact, approximate);
    const near = given.length > 0 ? cuts.atTwins(exact, approximate, given) : undefined;
    const deep = cuts.atTwins(exact, approximate);
    const isNearBetter =
      deep?.hasCall || given.every((pair) => this.samples.distance(...pair) === 0n);
    for (const one of isNearBetter ? [near, deep] : [deep, near]) if (one) yield one.cut;
  }

  private *excerptAt(place: Place, cut: Cut): Steps<Excerpt> {
    const ends: Ends[] = [];
    for (const [exact, approximate] of cut)
      ends.push({ exact, approximate, areEqual: (yield [exact, approximate]).isExact });
    return excerptOf(this.builder.datapath, this.patterns, place, place.width, ends);
  }

  private *siteAt(
    place: Place,
    excerpt: Excerpt,
    attempt: Attempt,
  ): Steps<{ match: Match; lemma: Lemma } | undefined> {
    const { sites } = this;
    const lemma = sites.lemmaOf(excerpt, attempt);
    if (!lemma) return undefined;
    const operands: Match[] = [];
    const inexact = new Map<Node, Node>();
    for (const leaf of excerpt.leaves) {
      const operand = yield [leaf.exact, leaf.approximate];
      operands.push(operand);
      const node = operand.isExact ? leaf.exact : sites.widened(leaf, operand.node);
      inexact.set(leaf.exact, node);
      if (!operand.isExact) this.standIns.push([leaf.exact, node]);
    }
    if (isZero(lemma.error) && operands.every(({ isExact }) => isExact))
      return { match: this.exactAt(place), lemma };
    const whole = substituted(this.builder, place.exact, inexact, isSource);
    const cone = this.builder.slice(whole, 0, place.width);
    const node = isZero(lemma.error) ? cone : sites.mark(place.exact, cone, () => lemma);
    return { match: above(operands, node), lemma };
  }

  /** Whether a node is an operator's result, or its low bits or their extension. */
  private isComputed(node: Node): boolean {
    const cell = this.builder.cell(node);
    const isLow = cell.op === "extend" || (cell.op === "slice" && cell.index === 0);
    return isLow
      ? this.isComputed(cell.operands[0])
      : cell.width > 1 && !isWiring(cell) && !isSource(cell);
  }

  /** Whether a node is a sum, a difference or a product of words. */
  private isSum(node: Node): boolean {
    const { op, index, operands } = this.builder.cell(node);
    const isLow = op === "extend" || (op === "slice" && index === 0);
    return isLow ? this.isSum(operands[0]) : op === "add" || op === "sub" || op === "mul";
  }

  private exactAt({ exact, width }: Place): Match {
    const node = this.builder.slice(exact, 0, width);
    return { node, isExact: true, isPoor: false, isGuessed: false, failures: 0 };
  }

  /** A site over twins. Its lemma is only proved if no site further up takes its place. */
  private poorAt(place: Place): Match {
    const lemma = (): Lemma | undefined => {
      const cut = this.cuts.atTwins(place.exact, place.approximate)?.cut;
      const ends = cut?.map(([twin]) => ({ exact: twin, approximate: twin, areEqual: true }));
      const { datapath } = this.builder;
      return (
        ends &&
        this.sites.lemmaOf(excerptOf(datapath, this.patterns, place, place.width, ends), "needed")
      );
    };
    const node = this.sites.mark(place.exact, this.exactAt(place).node, lemma);
    return { node, isExact: false, isPoor: true, isGuessed: true, failures: 0 };
  }
}

/** Two nodes, of which this many low bits count. */
interface Place {
  exact: Node;
  approximate: Node;
  width: number;
}

const keyOf = ({ exact, approximate }: Place): string => `${exact} ${approximate}`;

function above(operands: Match[], node: Node): Match {
  return {
    node,
    isExact: false,
    isPoor: operands.some(({ isPoor }) => isPoor),
    isGuessed: operands.some(({ isGuessed }) => isGuessed),
    failures: operands.reduce((most, { failures }) => Math.max(most, failures), 0),
  };
}

function isSmall({ error, ranges }: Lemma, width: number): boolean {
  return reach(error) * SMALL_PART <= (ranges ? spanOf(ranges.exact) : 1n << BigInt(width));
}
