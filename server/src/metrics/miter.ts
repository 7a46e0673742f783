import type { Fraction } from "../../../common/fraction";
import type { Netlist } from "../netlist/netlist";
import { addNetlist } from "../netlist/to-xag";
import type { Word } from "../netlist/words";
import { Xag } from "../netlist/xag";
import type { OutputPair } from "./distance";
import { pairing } from "./pairing/pairing";

export { pairing };

/** Two circuits over the same inputs in one hashed graph.  */
export interface Miter extends OutputPair {
  graph: Xag;
  words: Word[];
  notices: string[];
  probabilities?: Fraction[];
}

/**
 * Throws `InputError` if the circuits cannot be paired.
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
