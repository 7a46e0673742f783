// The node of one lane of a bitwise part. Masks become wiring and multiplexers, through which an
// error can be followed.
import type { DatapathBuilder } from "../../datapath/builder";
import type { Node } from "../../datapath/datapath";
import { Bit, FIRST_NET, type Signal } from "../rtl/rtlil";
import { type Logic, type Part, stretchesOf } from "./logic";
import type { Wiring } from "./wiring";

type Gate = "and" | "or" | "xor";

/** With `dropsUnknowns`, an input of a multiplexer that is all x is taken never to be selected. */
export function bitwiseNode(
  part: Part,
  logic: Logic,
  wiring: Wiring,
  dropsUnknowns: boolean,
): Node {
  const { builder } = wiring;
  const { type, aligned, whole } = part;
  const [a, b] = aligned;
  switch (type) {
    case "$not":
      return builder.not(wiring.get(a));
    case "$and":
    case "$or":
    case "$xor":
      return gate(type.slice(1) as Gate, a, b, logic, wiring);
    case "$xnor":
      return builder.not(gate("xor", a, b, logic, wiring));
    case "$mux":
    case "$pmux": {
      // A later select belongs to an earlier item of the case.
      const arms = [...aligned.keys()].filter(
        (at) => !dropsUnknowns || aligned[at].some((bit) => bit !== Bit.X),
      );
      return arms
        .slice(1)
        .reduce(
          (rest, at) => builder.mux(wiring.get([whole[0][at - 1]]), wiring.get(aligned[at]), rest),
          wiring.get(aligned[arms[0] ?? 0]),
        );
    }
    case "$bmux": {
      let words = aligned.map((bits) => wiring.get(bits));
      for (const select of whole[0].map((bit) => wiring.get([bit]))) {
        const pairs = words;
        words = pairs
          .slice(0, pairs.length / 2)
          .map((_, at) => builder.mux(select, pairs[2 * at + 1], pairs[2 * at]));
      }
      return words[0];
    }
    case "$bwmux": {
      const mask = aligned[2];
      const runs = stretchesOf(mask.length, (at) => !logic.areSame(mask[at - 1], mask[at]));
      return builder.concat(
        runs.map(([from, to]) =>
          overwritten(
            builder,
            selectOf(mask[from], logic, wiring),
            wiring.get(b.slice(from, to)),
            wiring.get(a.slice(from, to)),
          ),
        ),
      );
    }
    default:
      return wiring.get(a);
  }
}

/**
 * `enable ? data : old`. The enable of a write in nested `if`s is a chain of choices, each with a 0
 * beside it. The write is put at the end of that chain in `old`, so that the writes to one word of an
 * array become the tree that they would be for a variable.
 */
function overwritten(builder: DatapathBuilder, enable: Node, data: Node, old: Node): Node {
  const isZero = (node: Node): boolean =>
    builder.cell(node).op === "constant" && builder.cell(node).value === 0n;
  const way: { select: Node; isSet: boolean; other: Node }[] = [];
  let [rest, replaced] = [enable, old];
  while (builder.cell(rest).op === "mux" && builder.cell(rest).operands.slice(1).some(isZero)) {
    const [select, whenOne, whenZero] = builder.cell(rest).operands;
    const { op, operands } = builder.cell(replaced);
    const branches =
      op === "mux" && operands[0] === select ? operands.slice(1) : [replaced, replaced];
    const isSet = isZero(whenZero);
    way.unshift({ select, isSet, other: branches[Number(isSet)] });
    [rest, replaced] = isSet ? [whenOne, branches[0]] : [whenZero, branches[1]];
  }
  return way.reduce(
    (own, { select, isSet, other }) =>
      isSet ? builder.mux(select, own, other) : builder.mux(select, other, own),
    builder.mux(rest, data, replaced),
  );
}

/** One bit of a mask. A front end makes a mask by choosing between all ones and all zeros. */
export function selectOf(bit: number, { driverOf, positionOf }: Logic, wiring: Wiring): Node {
  const part = driverOf[bit];
  const isChosen =
    part?.type === "$mux" && part.aligned.every((bits, value) => bits[positionOf[bit]] === value);
  return wiring.get(isChosen ? part.whole[0] : [bit]);
}

function gate(op: Gate, a: Signal, b: Signal, logic: Logic, wiring: Wiring): Node {
  const { builder } = wiring;
  const masked = (value: Signal, mask: Signal): Node | undefined => {
    const runs = stretchesOf(mask.length, (at) => !logic.areSame(mask[at - 1], mask[at]));
    const varying = runs.filter(([from]) => mask[from] >= FIRST_NET);
    if (varying.some(([from, to]) => to - from < 2) || varying.length > 1) return undefined;
    if (op !== "and" && varying.length === 0) return undefined;
    const pieces = runs.map(([from, to]) => {
      const kept = wiring.get(value.slice(from, to));
      const select = selectOf(mask[from], logic, wiring);
      const constant = builder.constant(op === "and" ? 0n : -1n, to - from);
      if (op === "and") return builder.mux(select, kept, constant);
      return builder.mux(select, op === "or" ? constant : builder.not(kept), kept);
    });
    return builder.concat(pieces);
  };
  const asMask = a.length > 1 ? (masked(a, b) ?? masked(b, a)) : undefined;
  return asMask ?? builder.binary(op, wiring.get(a), wiring.get(b));
}
