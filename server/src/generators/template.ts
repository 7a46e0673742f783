import type { Adder, Architecture } from "../../../common/arithmetic/multipliers";
import { FALSE, type Literal } from "../netlist/xag";
import { addRows } from "./adders";
import { Builder, type Row } from "./builder";
import { partialProducts } from "./partial-products";
import { compress } from "./trees";

/** An exact circuit. The inputs of its graph are the bits of a, then those of b, lowest first. */
export interface Template {
  name: string;
  builder: Builder;
  widths: [number, number];
  outputName: string;
  outputs: Literal[];
}

/** A multiplier, with what passes between its three stages. */
export interface MultiplierTemplate extends Template {
  products: Row[];
  addends: [Row, Row];
  adder: Adder;
}

/** `sum = a + b`, unsigned, with the carry out as its top bit. */
export function adderTemplate(width: number, adder: Adder): Template {
  const builder = new Builder(2 * width);
  const inputs = builder.graph.inputs();
  const outputs = addRows(builder, adder, inputs.slice(0, width), inputs.slice(width));
  const name = `add${width}_${adder.replace("-", "_")}`;
  return { name, builder, widths: [width, width], outputName: "sum", outputs };
}

/** `product = a × b`, unsigned. Each row of partial products is a times a digit of b. */
export function multiplierTemplate(
  width: number,
  { ppg, tree, adder }: Architecture,
  widthOfB = width,
): MultiplierTemplate {
  const builder = new Builder(width + widthOfB);
  const inputs = builder.graph.inputs();
  const products = partialProducts(builder, ppg, inputs.slice(0, width), inputs.slice(width));
  const addends = compress(builder, tree, products);
  return {
    name: `mult${width}_${ppg}_${tree}_${adder.replace("-", "_")}`,
    builder,
    widths: [width, widthOfB],
    outputName: "product",
    outputs: finalSum(builder, adder, addends),
    products,
    addends,
    adder,
  };
}

/** How many of the lowest columns hold a single bit, and so need no adder. */
export function finishedColumns([, second]: [Row, Row]): number {
  const first = second.findIndex((bit) => bit !== FALSE);
  return first < 0 ? second.length : first;
}

/** The sum of the two rows that a tree leaves, without the carry out. */
export function finalSum(builder: Builder, adder: Adder, [x, y]: [Row, Row]): Literal[] {
  const low = finishedColumns([x, y]);
  return [...x.slice(0, low), ...addRows(builder, adder, x.slice(low), y.slice(low)).slice(0, -1)];
}
