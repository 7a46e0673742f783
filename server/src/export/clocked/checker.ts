// The module of a clocked testbench that holds the exact design and asserts the claim.
import { allOf, anyOf } from "../../datapath/conditions";
import type { Node } from "../../datapath/datapath";
import type { Design } from "../../datapath/design";
import { cyclePartsOf } from "../../metrics/clocked/cycle-parts";
import { isAbove, type Monitor, monitorOf } from "../../metrics/clocked/monitor";
import type { DesignClaim, Provisos } from "../../proof/design/claim";
import { block, DatapathText, displayed, indented, task } from "./datapath-text";

/** Where each port lies in one vector, lowest first. */
export interface Bus {
  width: number;
  slices: string[];
}

export function busOf(vector: string, widths: number[]): Bus {
  let width = 0;
  const slices = widths.map((own) => `${vector}[${(width += own) - 1}:${width - own}]`);
  return { width: Math.max(width, 1), slices };
}

export const widthsOf = ({ datapath }: Design, ports: { node: Node }[]): number[] =>
  ports.map(({ node }) => datapath.cells[node].width);

export interface Checker {
  lines: string[];
  /** Its number of statements. */
  size: number;
  /** Whether `foresee` can ever find fault with an input. */
  isChoosy: boolean;
}

/** The output bits that must stay exact, a port at a time. */
function keptOutputs(
  { builder, outputs, ownPins }: Monitor,
  design: Design,
): { name: string; exact: Node; approximate: Node }[] {
  const bitsOf = (node: Node): Node[] =>
    Array.from({ length: builder.widthOf(node) }, (_, bit) => builder.slice(node, bit, 1));
  const inWords = new Set(design.words.flatMap(({ bits }) => bits.map(String)));
  return design.outputs.flatMap(({ name }, port) => {
    const pins = ownPins.filter(
      (_, at) => design.pins[at].kind === "output" && design.pins[at].name.startsWith(name),
    );
    const pinned = new Set(pins.flatMap(bitsOf));
    const [exact, approximate] = [outputs[port].exact, outputs[port].approximate].map(bitsOf);
    const kept = (bits: Node[]): Node[] =>
      bits.filter((_, bit) => pinned.has(exact[bit]) && !inWords.has(String([port, bit])));
    if (kept(exact).length === 0) return [];
    return {
      name,
      exact: builder.concat(kept(exact)),
      approximate: builder.concat(kept(approximate)),
    };
  });
}

/**
 * At each rising edge of `clock` it checks the cycle that ends, and leaves that cycle's error in
 * `counts`, `distance`, `size` and `hamming`. Where the exact design itself is x, nothing is checked.
 */
export function checkerOf(
  name: string,
  { exact, limits: { total, each } }: DesignClaim,
  provisos: Provisos,
): Checker {
  const monitor = monitorOf(exact, undefined, provisos);
  const { builder, words, assumptions, exactWhen } = monitor;
  const kept = keptOutputs(monitor, exact);
  const parts = cyclePartsOf(monitor, kept);
  const allowed = allOf(builder, assumptions);
  const lacksHeadroom = anyOf(
    builder,
    words.map((word) => word.lacksHeadroom),
  );
  const wanted = builder.not(anyOf(builder, [lacksHeadroom, ...monitor.overruns]));
  const limits = words.map((_, at) => each[at] ?? total ?? 0n);
  const over = words.map(({ distance }, at) => isAbove(builder, distance, limits[at]));
  const overTotal = isAbove(builder, monitor.distance, total ?? 1n << 65_536n);
  const roots = [
    ...[allowed, wanted, lacksHeadroom, overTotal, ...over, ...assumptions, ...exactWhen],
    ...[parts.counts, parts.distance, parts.size, parts.flips],
    ...[...kept, ...words].flatMap((pair) => [pair.exact, pair.approximate]),
    ...words.flatMap((word) => [word.counts, word.lacksHeadroom, word.isOverrun]),
  ];
  const x = busOf("x", widthsOf(exact, exact.datapath.inputs));
  const given = busOf("given", widthsOf(exact, exact.outputs));
  const text = new DatapathText(monitor.datapath, roots, [...x.slices, ...given.slices]);

  const n = (node: Node): string => text.name(node);
  const holds = (node: Node): string => `${n(node)} === 1'b1`;
  const isKnown = (node: Node): string => `^${n(node)} !== 1'bx`;
  const failIf = (condition: string, message: string, ...values: string[]): string =>
    `if (${condition}) $fatal(1, ${[`"FAIL: at cycle %0d, ${message}"`, "cycle", ...values].join(", ")});`;
  const promises = words.flatMap(({ word, isOverrun, lacksHeadroom: isNear }) => [
    ...(provisos.limited.length > 0
      ? [
          [
            isOverrun,
            `${displayed(word.name)} comes from an accumulator that has added more than ${exact.cycles} times`,
          ] as const,
        ]
      : []),
    ...(word.headroom
      ? [
          [
            isNear,
            `the exact ${displayed(word.name)} is within ${word.headroom} of an end of its range`,
          ] as const,
        ]
      : []),
  ]);
  const wordChecks = words.flatMap((one, at) => {
    const title = displayed(one.word.name);
    const values = [one.approximate, one.exact].map((node) =>
      one.word.signed ? `$signed(${n(node)})` : n(node),
    );
    const wrong = `${title} is %0d where %0d is exact`;
    return block(`if (${holds(one.counts)} && ${isKnown(one.exact)})`, [
      failIf(`!(${isKnown(one.approximate)})`, `${title} is undefined`),
      failIf(n(over[at]), `${wrong}: the error is over ${limits[at]}`, ...values),
      ...exactWhen.map((node, mode) =>
        failIf(
          `${holds(node)} && ${n(one.distance)} != 0`,
          `${wrong}, although ${displayed(exact.exactWhen[mode].text)}`,
          ...values,
        ),
      ),
      `checked[${at}] = 1;`,
    ]);
  });
  const check = [
    ...assumptions.map((node, at) =>
      failIf(
        `${n(node)} === 1'b0`,
        `the inputs break the assumption ${displayed(exact.assumptions[at].text)}`,
      ),
    ),
    ...promises.map(([node, message]) => failIf(`strict && ${holds(node)}`, message)),
    ...(promises.length > 0
      ? [`if (${promises.map(([node]) => holds(node)).join(" || ")}) excused = excused + 1;`]
      : []),
    ...kept.flatMap((pair, at) =>
      block(`if (${isKnown(pair.exact)})`, [
        failIf(
          `${n(pair.approximate)} !== ${n(pair.exact)}`,
          `kept output ${displayed(pair.name)} is wrong`,
        ),
        `checked[${words.length + at}] = 1;`,
      ]),
    ),
    ...block(`if (!(${holds(lacksHeadroom)}))`, [
      ...wordChecks,
      ...(total === undefined || words.length < 2
        ? []
        : [failIf(holds(overTotal), `the errors add up to %0d, over ${total}`, n(parts.distance))]),
    ]),
    `distance = ${n(parts.distance)};`,
    `size = ${n(parts.size)};`,
    `hamming = ${n(parts.flips)};`,
    `counts = ${holds(parts.counts)} && !(${holds(lacksHeadroom)}) && ^{distance, hamming} !== 1'bx;`,
    "if (counts) counted = counted + 1;",
    "if (counts && distance > worst) worst = distance;",
  ];
  const names = [...exact.words, ...kept].map((one) => displayed(one.name));
  const conclusion = [
    ...names.map(
      (title, at) =>
        `if (!checked[${at}]) $fatal(1, "FAIL: ${title} was never checked, since at no cycle did it both count and have a defined value");`,
    ),
    ...(names.length === 0 ? ['$fatal(1, "FAIL: the design has no output to check");'] : []),
  ];
  const width = Math.max(builder.widthOf(parts.distance), builder.widthOf(parts.size));
  const layout = (ports: { name: string }[], { slices }: Bus): string[] =>
    ports.map((port, at) => `//   ${slices[at]} is ${port.name.replace(/\s/g, " ")}`);
  const lines = [
    "// The exact design, and the assertions. It can also watch a simulation of your own: give it the",
    "// clock, your design's inputs as x and its outputs as given, and call its task conclude at the end.",
    ...layout(exact.datapath.inputs, x),
    ...layout(exact.outputs, given),
    `module ${name} #(parameter [0:0] UNKNOWN = 1'bx) (input clock, input [${x.width - 1}:0] x, input [${given.width - 1}:0] given);`,
    ...indented([
      "// Without strict, a cycle that breaks a promise of cycles or headroom is only passed over.",
      "reg strict = 1, counts = 0;",
      `reg [${Math.max(names.length - 1, 0)}:0] checked = 0;`,
      `reg [${width - 1}:0] distance, size, worst = 0;`,
      "integer cycle = 0, counted = 0, excused = 0, hamming, merit;",
      ...text.declarations(),
      "",
      "// merit is 0 if x breaks an assumption, 1 if it breaks a promise, and 2 if neither.",
      ...task("foresee", [
        ...text.evaluation([allowed, wanted]),
        `merit = ${n(allowed)} === 1'b0 ? 0 : ${n(wanted)} === 1'b0 ? 1 : 2;`,
      ]),
      "",
      ...task("conclude", conclusion),
      "",
      ...block("always @(posedge clock)", [
        ...text.evaluation(),
        ...check,
        ...text.advance(),
        "cycle = cycle + 1;",
      ]),
    ]),
    "endmodule",
  ];
  const isChoosy = [allowed, wanted].some((node) => builder.cell(node).op !== "constant");
  return { lines, size: text.size, isChoosy };
}
