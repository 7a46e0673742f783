import type { Fraction } from "../../../common/fraction";
import { inputNames, type Netlist } from "../netlist/netlist";
import { addNetlist } from "../netlist/to-xag";
import { listBriefly, type Word } from "../netlist/words";
import { Xag } from "../netlist/xag";
import { InputError } from "../runtime/errors";
import type { OutputPair } from "./distance";

/** Two circuits over the same inputs in one hashed graph.  */
export interface Miter extends OutputPair {
  graph: Xag;
  words: Word[];
  notices: string[];
  probabilities?: Fraction[];
}

/**
 * Pairs ports by name, else by position with a notice. Throws `InputError` if neither can be.
 * `named` gives the ports' names and order, the words and the probabilities.
 */
export function buildMiter(named: Netlist, approximate: Netlist, exact = named): Miter {
  const notices: string[] = [];
  const graph = new Xag(named.inputCount, exact.size + approximate.size);
  const [first, second] = [exact, approximate].map((netlist) => {
    const { inputs, outputs } = pairing(named, netlist, notices);
    const literals = addNetlist(
      graph,
      netlist,
      inputs.map((position) => graph.input(position)),
    );
    return outputs.map((position) => literals[position]);
  });
  return {
    graph,
    exact: first,
    approximate: second,
    words: named.words,
    notices,
    probabilities: named.probabilities,
  };
}

/** For each input of `other` its place in `named`, and for each output of `named` its place in `other`. */
export function pairing(
  named: Netlist,
  other: Netlist,
  notices: string[] = [],
): { inputs: number[]; outputs: number[] } {
  if (other === named)
    return { inputs: [...inputNames(named).keys()], outputs: [...named.outputs.keys()] };
  return {
    inputs: pairPorts("inputs", inputNames(other), inputNames(named), notices),
    outputs: pairPorts("outputs", named.outputNames, other.outputNames, notices),
  };
}

/** The position in `to` of each name in `from`. */
function pairPorts(kind: string, from: string[], to: string[], notices: string[]): number[] {
  const [inFrom, positions] = [
    new Set(from),
    new Map(to.map((name, position) => [name, position])),
  ];
  const strays = [
    ...from.filter((name) => !positions.has(name)),
    ...to.filter((name) => !inFrom.has(name)),
  ];
  if (from.length !== to.length) {
    const [exact, other] = kind === "inputs" ? [to, from] : [from, to];
    const counts = `One circuit has ${exact.length} ${kind} and the other has ${other.length}.`;
    throw new InputError(`${counts} Without a partner: ${listBriefly(strays)}.`);
  }
  if (strays.length === 0 && positions.size === to.length) {
    return from.map((name) => positions.get(name) ?? 0);
  }
  const moved = from.filter((name, position) => (positions.get(name) ?? position) !== position);
  if (moved.length > 0 && strays.length > 0) {
    throw new InputError(
      `The ${kind} cannot be paired by name, because of ${listBriefly(strays)}, ` +
        `nor by position, because of ${listBriefly(moved)}. Give them the same names.`,
    );
  }
  notices.push(`The ${kind} have different names, so they are paired by position.`);
  return from.map((_, position) => position);
}
