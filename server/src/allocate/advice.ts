// The directives that would free a site. Each is tried before it is offered.
import type { Advice } from "../../../common/design-result";
import type { Design } from "../datapath/design";
import { type Interval, reach } from "../datapath/interval";
import type { Obstacle } from "../proof/design/claim";
import type { Job } from "../runtime/job";
import { demandOf, lemmaOf } from "./manner";
import { type Answer, Oracle, type Terms } from "./oracle";
import type { SiteClass } from "./sites";

/** A design with what the user might say of it. */
interface Supposed {
  design: Design;
  /** Whether the site's value is taken to stay near the middle of its range. */
  isNarrow: boolean;
}

/** A site may need several directives, such as `cycles` and then `headroom`. */
const MOST_DIRECTIVES = 4;
/** The number tried for `cycles N`. */
const FEW_CYCLES = 2;

export interface Advised {
  advice: Advice[];
  /** A word whose ends are in the way, if the advice is about them. */
  wrapping?: number;
}

/** Each directive is enough to let the site make an error of this span, or is with those after it. */
export function adviceFor(
  design: Design,
  offer: SiteClass,
  span: number,
  terms: Terms,
  job: Job,
): Advised {
  let wrapping: number | undefined;
  const ask = ({ design: supposed, isNarrow }: Supposed): Answer => {
    const curve = isNarrow ? { ...offer.curve, range: middleOf(offer.curve.range) } : offer.curve;
    const lemma = lemmaOf(curve, demandOf(curve, "inside", span));
    return new Oracle(supposed, [offer], job).ask([[offer, lemma]], terms);
  };
  const waysOut = (supposed: Supposed, depth: number): Advice[] | undefined => {
    const answer = ask(supposed);
    // What is left is then only the size of the error.
    if (answer.keeps || !answer.obstacle) return [];
    if (depth === MOST_DIRECTIVES || job.stopped) return undefined;
    const ways: Advice[] = [];
    for (const [advice, next] of stepsPast(answer.obstacle, answer, supposed)) {
      const rest = waysOut(next, depth + 1);
      if (!rest) continue;
      ways.push(...advice, ...rest);
      const freed = next.design.words.findIndex((word, at) => word !== supposed.design.words[at]);
      if (freed >= 0) wrapping ??= freed;
    }
    return ways.length > 0 ? ways : undefined;
  };
  const ways = waysOut({ design, isNarrow: false }, 0) ?? [];
  const advice = [...new Map(ways.map((one) => [one.directive, one])).values()];
  return { advice, wrapping };
}

function middleOf({ low, high }: Interval): Interval {
  const middle = low < 0n && high > 0n ? 0n : (low + high) / 2n;
  return { low: middle + (low - middle) / 16n, high: middle + (high - middle) / 16n };
}

function* stepsPast(
  obstacle: Obstacle,
  { bounds }: Answer,
  supposed: Supposed,
): Generator<[Advice[], Supposed]> {
  const { design } = supposed;
  const stating = (change: Partial<Design>): Supposed => ({
    ...supposed,
    design: { ...design, ...change },
  });
  if (obstacle.kind === "accumulates" && obstacle.isCountable && design.cycles === undefined) {
    const meaning = `'${obstacle.register}' adds at most N times after it was cleared or loaded.`;
    yield [[{ directive: "cycles N", meaning }], stating({ cycles: FEW_CYCLES })];
  }
  if (obstacle.kind === "pin" && obstacle.pin.kind === "output") {
    const { name } = obstacle.pin;
    yield [
      [{ directive: `ignore ${name}`, meaning: `'${name}' may differ from the exact design's.` }],
      stating({ pins: design.pins.filter((pin) => pin.name !== name) }),
    ];
  }
  if (bounds.breach) return;
  const wrapping = design.words.filter(({ bits }, at) => {
    const { error, obstacle: own } = bounds.words[at];
    return own && own.kind !== "accumulates" && reach(error) << 2n >= 1n << BigInt(bits.length);
  });
  const open = wrapping.filter(({ modulo, headroom }) => !modulo && headroom === undefined);
  if (open.length > 0) {
    const names = design.words.length > 1 ? "every word" : `'${open[0].name}'`;
    const meaning = `The exact value of ${names} stays N or more from both ends of its range.`;
    yield [
      [{ directive: "headroom N", meaning }],
      stating({
        words: design.words.map((word) =>
          open.includes(word) ? { ...word, headroom: (1n << BigInt(word.bits.length)) / 4n } : word,
        ),
      }),
    ];
    yield [
      open.map(({ name }) => ({
        directive: `word ${name} modulo`,
        meaning: `The error of '${name}' is the shorter way round the circle of its values.`,
      })),
      stating({
        words: design.words.map((word) => (open.includes(word) ? { ...word, modulo: true } : word)),
      }),
    ];
  }
  if (obstacle.kind === "wraps" && !supposed.isNarrow) {
    const meaning = "The operands keep to a smaller range, in which nothing overflows.";
    yield [[{ directive: "assume EXPR", meaning }], { ...supposed, isNarrow: true }];
  }
}
