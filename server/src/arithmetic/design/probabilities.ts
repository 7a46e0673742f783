// How likely each operand bit is to be 1: as stated, or counted in images or a trace.
import type { InputSources } from "../../../../common/arithmetic/design";
import {
  decimalText,
  fraction,
  type Fraction,
  fractionText,
  parseFraction,
  toNumber,
} from "../../../../common/fraction";
import { loadSource } from "../../formats/files";
import { type Radix, readTrace } from "../../formats/trace";
import { read, soundCircuit } from "../../load/read";
import { InputError } from "../../runtime/errors";
import { loadPicture } from "./image/png";

/** Lowest bit first. Bits are taken to be independent. */
export interface Probabilities {
  a: Fraction[];
  b: Fraction[];
}

const HALF = fraction(1n, 2n);
/** Counted shares are rounded to four decimals. */
const STEPS = 10_000;

export function uniform(width: number): Probabilities {
  const halves = new Array<Fraction>(width).fill(HALF);
  return { a: halves, b: halves };
}

export async function probabilitiesOf(
  width: number,
  sources: InputSources,
): Promise<Probabilities> {
  const { probability, images, trace, traceRadix = "decimal" } = sources;
  if ([probability, images, trace].filter((source) => source !== undefined).length > 1)
    throw new InputError("Take the probabilities from one of a statement, images and a trace.");
  if (images) return fromImages(width, images);
  if (trace !== undefined) return fromTrace(width, trace, traceRadix);
  if (!probability) return uniform(width);
  const text = `module ports (input [${width - 1}:0] a, b, output y); assign y = 1'b0; endmodule`;
  const { netlist } = soundCircuit(read({ path: "ports.v", text }, { flags: { probability } }));
  const [a, b] = netlist.ports.map(({ bits }) =>
    bits.map((input) => netlist.probabilities?.[input] ?? HALF),
  );
  return { a, b };
}

/** A bit that was seen both ways is never rounded to a constant. */
function share(ones: number, total: number): Fraction {
  const rounded = Math.round((ones / total) * STEPS);
  const steps = ones === 0 || ones === total ? rounded : Math.min(Math.max(rounded, 1), STEPS - 1);
  return fraction(BigInt(steps), BigInt(STEPS));
}

function fromTrace(width: number, file: string, radix: Radix): Probabilities {
  const words = ["a", "b"].map((name, index) => ({
    name,
    bits: Array.from({ length: width }, (_, bit) => index * width + bit),
    signed: false,
    isBus: true,
  }));
  const patterns = readTrace(loadSource(file), words, 2 * width, radix);
  const onesOf = (input: number): number =>
    patterns.reduce((sum, pattern) => sum + pattern[input], 0);
  const [a, b] = words.map(({ bits }) =>
    bits.map((input) => share(onesOf(input), patterns.length)),
  );
  return { a, b };
}

/** A pixel fills the low eight bits of an operand. A narrower operand takes its top bits. */
async function fromImages(width: number, files: string[]): Promise<Probabilities> {
  const histograms: number[][] = [];
  for (const file of files) {
    const histogram = new Array<number>(256).fill(0);
    for (const plane of (await loadPicture(file)).planes)
      for (const pixel of plane) histogram[pixel]++;
    histograms.push(histogram);
  }
  const sharesIn = (some: number[][]): Fraction[] => {
    const count = (has: (pixel: number) => boolean): number =>
      some
        .flatMap((histogram) => histogram.filter((_, pixel) => has(pixel)))
        .reduce((x, y) => x + y, 0);
    const dropped = Math.max(0, 8 - width);
    return Array.from({ length: width }, (_, bit) =>
      share(
        count((pixel) => bit < 8 && ((pixel >> (bit + dropped)) & 1) === 1),
        count(() => true),
      ),
    );
  };
  if (files.length === 2) return { a: sharesIn([histograms[0]]), b: sharesIn([histograms[1]]) };
  const pooled = sharesIn(histograms);
  return { a: pooled, b: pooled };
}

/** The arguments of `probability` directives that state these, a few bits to a line. */
export function probabilityStatements(probabilities: Probabilities): string[] {
  return (["a", "b"] as const).flatMap((word) => {
    const stated = probabilities[word].flatMap((value, bit) =>
      value.denominator === 2n ? [] : [`${word}[${bit}]=${exactText(value)}`],
    );
    return stated.flatMap((_, at) => (at % 6 === 0 ? [stated.slice(at, at + 6).join(" ")] : []));
  });
}

function exactText(value: Fraction): string {
  const decimal = decimalText(value);
  return parseFraction(decimal)?.denominator === value.denominator ? decimal : fractionText(value);
}

/** For each bit, the probabilities of `a + 2b` = 0 to 3. */
export function operandOdds({ a, b }: Probabilities): number[][] {
  return a.map((_, bit) => {
    const [x, y] = [toNumber(a[bit]), toNumber(b[bit])];
    return [(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y];
  });
}
