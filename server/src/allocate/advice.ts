// The directives that would free a site. Each is tried before it is offered.
import type { Advice } from "../../../common/design-result";
import type { Design } from "../datapath/design";
import { type Interval, reach } from "../datapath/interval";
import type { Obstacle } from "../proof/design/claim";
import type { Job } from "../runtime/job";
import { demandOf, lemmaOf, type Manner } from "./manner";
import { assuming, shareOf } from "./narrow";
import { type Answer, Oracle, type Terms } from "./oracle";
import { listOf } from "./reasons";
import type { SiteClass } from "./sites";

/** A design with what the user might say of it. */
interface Supposed {
  design: Design;
  /** What is taken to stay well inside its range: the site's value, or the inputs. */
  narrow?: "site" | "inputs";
  /** The inputs and registers that are taken to let a loop forget. */
  coefficients?: string[];
}

/** A site may need several directives, such as `cycles` and then `headroom`. */
const MOST_DIRECTIVES = 4;
/** The number tried for `cycles N`. */
const FEW_CYCLES = 2;
/** Narrower inputs are selects and counts, and no data. */
const LEAST_DATA_BITS = 5;
/** Finding what assumptions imply takes time for each. */
const MOST_NARROWED = 8;
/** An error to one side may keep a loop's register from the end of its word. */
const TRIED: Manner[] = ["inside", "above", "below"];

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
  const ask = ({ design: supposed, narrow }: Supposed): Answer => {
    const { range } = offer.curve;
    const curve = narrow === "site" ? { ...offer.curve, range: middleOf(range) } : offer.curve;
    const oracle = new Oracle(supposed, [offer], job);
    const answerTo = (manner: Manner): Answer =>
      oracle.ask([[offer, lemmaOf(curve, demandOf(curve, manner, span))]], terms);
    const first = answerTo(TRIED[0]);
    if (supposed === design || first.obstacle?.kind !== "wraps") return first;
    return (
      TRIED.slice(1)
        .map(answerTo)
        .find(({ keeps }) => keeps) ?? first
    );
  };
  const waysOut = (supposed: Supposed, depth: number): Advice[] | undefined => {
    const answer = ask(supposed);
    if (answer.keeps) return [];
    if (!answer.obstacle || depth === MOST_DIRECTIVES || job.stopped) return undefined;
    let ways: { first: Advice[]; rest: Advice[]; freed: number }[] = [];
    for (const [first, next] of stepsPast(answer.obstacle, answer, supposed)) {
      const has = (some: Advice[]): boolean => some.some((one) => one.meaning === first[0].meaning);
      const isLastResort = next.narrow === "inputs" && !supposed.narrow;
      if (ways.some((way) => has(way.first) || (isLastResort && !has(way.rest)))) continue;
      const rest = waysOut(next, depth + 1);
      if (!rest) continue;
      // A way that needs this directive as well is no other way, if it is enough alone.
      if (rest.length === 0) ways = ways.filter((way) => !has(way.rest));
      const freed = next.design.words.findIndex((word, at) => word !== supposed.design.words[at]);
      ways.push({ first, rest, freed });
    }
    wrapping ??= ways.find(({ freed }) => freed >= 0)?.freed;
    return ways.length > 0 ? ways.flatMap(({ first, rest }) => [...first, ...rest]) : undefined;
  };
  const ways = waysOut({ design }, 0) ?? [];
  // One `assume` can say several things.
  const advice = [...new Set(ways.map(({ directive }) => directive))].map((directive) => {
    const meanings = ways.flatMap((one) => (one.directive === directive ? one.meaning : []));
    return { directive, meaning: [...new Set(meanings)].join(" ") };
  });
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
  const coefficients = "coefficients" in obstacle ? (obstacle.coefficients ?? []) : [];
  const { inputs, registers, cells } = design.datapath;
  if (coefficients.length > 0 && !supposed.coefficients) {
    const verb = coefficients.length > 1 ? "keep" : "keeps";
    const meaning = `${listOf(coefficients)} ${verb} to values at which the loop forgets its error.`;
    const words = [...inputs, ...registers].flatMap(({ name, node }) =>
      coefficients.includes(name) ? node : [],
    );
    // A factor must not be too small, and the amount of a shift not too large.
    for (const rangeOf of [(width: number) => shareOf(width, 4n), () => ({ low: 1n, high: 2n })])
      yield [
        [{ directive: "assume EXPR", meaning }],
        { ...stating(assuming(design, words, rangeOf)), coefficients },
      ];
  }
  if (obstacle.kind === "accumulates" && obstacle.isCountable && design.cycles === undefined) {
    const meaning = `Each sum in '${obstacle.register}' adds at most N times after it was cleared or loaded.`;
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
    return (
      own &&
      !/^(accumulates|loop)$/.test(own.kind) &&
      reach(error) << 2n >= 1n << BigInt(bits.length)
    );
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
  if (supposed.narrow) return;
  if (obstacle.kind === "wraps") {
    const meaning = "The operands keep to a smaller range, in which nothing overflows.";
    yield [[{ directive: "assume EXPR", meaning }], { ...supposed, narrow: "site" }];
  }
  // What a loop holds follows from the inputs, and not from the site alone.
  if (obstacle.kind === "wraps" || obstacle.kind === "loop") {
    const meaning = "The inputs keep to a smaller range, in which nothing overflows or saturates.";
    const data = inputs.flatMap(({ name, node }) =>
      cells[node].width < LEAST_DATA_BITS || supposed.coefficients?.includes(name) ? [] : node,
    );
    if (data.length === 0 || data.length > MOST_NARROWED) return;
    const narrowed = assuming(design, data, (width) => shareOf(width, 16n));
    yield [[{ directive: "assume EXPR", meaning }], { ...stating(narrowed), narrow: "inputs" }];
  }
}
