// The tasks of a clocked testbench that choose each cycle's inputs.
import type { Design } from "../../datapath/design";
import { usesOf } from "../../metrics/clocked/timing";
import { busOf, widthsOf } from "./checker";
import { block, literal, task } from "./datapath-text";

/** For one cycle: fresh draws, those of them that leave the resets alone, and steps away from a fallback. */
const TRIES = { draws: 24, calm: 12, steps: 8, known: 8 };

/** One cycle's inputs as a value of `x`. */
export function packed(design: Design, row: bigint[]): string {
  const widths = widthsOf(design, design.datapath.inputs);
  const value = row.reduceRight((high, one, at) => (high << BigInt(widths[at])) | one, 0n);
  return literal(value, busOf("x", widths).width);
}

/**
 * `pick` draws `x` in the present `style`: 0 is uniform, with the inputs' probabilities and without
 * resets. The others have corner values, held inputs, and flags that lean one way.
 */
export function pickLines(design: Design): string[] {
  const { inputs } = design.datapath;
  const widths = widthsOf(design, inputs);
  const { slices } = busOf("x", widths);
  const ports = new Map(design.inputs.map((port) => [port.node, port]));
  let first = 0;
  const lines = usesOf(design).flatMap((use, at) => {
    const [slice, width, low] = [slices[at], widths[at], first];
    first += width;
    if (use === "clock") return `${slice} = 0;`;
    if (typeof use === "object")
      return `draw; ${slice} = ${use.reset ? "" : "!"}(resets == 2 || (resets == 1 && random[0]));`;
    const biased = (ports.get(inputs[at].node)?.probabilities ?? []).flatMap((chance, bit) =>
      chance === 0.5
        ? []
        : `draw; if (style == 0) x[${low + bit}] = random[31:0] < 33'd${Math.floor(chance * 2 ** 32)};`,
    );
    if (width === 1) {
      const leaning = `leaning[${at % 64}] ^ (random[5:1] == 0)`;
      const value = `style[1] ? ${leaning} : random[0]`;
      return [
        `draw; ${slice} = ${use === "tick" ? `resets == 2 || (${value})` : value};`,
        ...biased,
      ];
    }
    const corner = `{random[1], {${width - 1}{random[2]}}} ^ (random[4:3] == 0)`;
    return [
      "draw;",
      `if (style == 3 && random[9:6] != 0) ${slice} = held${slice.slice(1)};`,
      `else if (style[0] && random[0]) ${slice} = ${corner};`,
      `else repeat (${Math.ceil(width / 64)}) begin draw; ${slice} = {${slice}, random}; end`,
      ...biased,
    ];
  });
  return task("pick", lines);
}

/**
 * `mend` changes `x` until the checker has no fault to find, or else takes the best that it saw.
 * `known` are values that met the assumptions at some cycle.
 */
export function mendLines(known: string[], width: number): string[] {
  const fallbacks = ["held", ...[...new Set(known)].slice(0, TRIES.known)];
  const keep =
    "#1 reference.foresee; if (reference.merit >= merit) begin best = x; merit = reference.merit; end";
  return [
    `reg [${width - 1}:0] best;`,
    "integer merit, tries;",
    ...task("weigh", [keep]),
    ...task("mend", [
      "merit = 0;",
      "weigh;",
      ...block(`for (tries = 0; tries < ${TRIES.draws} && merit < 2; tries = tries + 1)`, [
        `if (tries == ${TRIES.calm} && resets == 0) resets = 1;`,
        "pick; weigh;",
      ]),
      ...block("if (merit == 0)", [
        ...fallbacks.map((value) => `if (merit == 0) begin x = ${value}; weigh; end`),
        "resets = 0;",
        ...block(`repeat (${TRIES.steps})`, [
          "pick; draw;",
          `x = best ^ ((best ^ x) & (${width}'d1 << random[31:0] % ${width} | ${width}'d1 << random[63:32] % ${width}));`,
          "weigh;",
        ]),
      ]),
      "x = best;",
      "if (merit == 0) stuck = 1;",
    ]),
  ];
}
