// A worst-case claim in a form that any solver can recheck.
import { andOnly, encodeAiger } from "../formats/aiger/writer";
import type { Miter } from "../metrics/miter";
import { violation } from "../metrics/violation";
import { inputNames, type Netlist } from "../netlist/netlist";
import { coneOf, type Literal, translate, Xag } from "../netlist/xag";

/**
 * A circuit or formula that is unsatisfiable exactly if the error never passes `bound`. The miter
 * is only hashed, so nothing in it rests on our own solver.
 */
export function miterFile(
  exact: Netlist,
  miter: Miter,
  bound: bigint,
  format: "aig" | "aag" | "cnf",
): Buffer {
  // Kept outputs are no part of the worst-case error, so they are left out of the claim.
  const inWords = new Set(miter.words.flatMap((word) => word.bits));
  const approximate = miter.approximate.map((literal, bit) =>
    inWords.has(bit) ? literal : miter.exact[bit],
  );
  const source = miter.graph;
  const bad = violation(
    source,
    miter.words,
    { exact: miter.exact, approximate },
    { distance: bound },
  );
  const needed = coneOf(source, [bad]);
  const graph = new Xag(source.inputCount, source.size);
  const copies = Int32Array.from(needed, (_, node) => node * 2);
  for (let node = source.inputCount + 1; node < source.size; node++) {
    if (needed[node])
      copies[node] = andOnly(
        graph,
        source.isXor[node],
        translate(copies, source.left[node]),
        translate(copies, source.right[node]),
      );
  }
  const claim = `Unsatisfiable exactly if the worst-case error is at most ${bound}.`;
  const [output, names] = [translate(copies, bad), inputNames(exact)];
  if (format === "cnf")
    return Buffer.from(
      dimacs(graph, output, [
        claim,
        ...names.map((name, input) => `variable ${input + 2} is ${name}`),
      ]),
    );
  return encodeAiger(
    {
      graph,
      outputs: [output],
      latches: [],
      inputNames: names,
      outputNames: ["error_exceeds_bound"],
      comments: [claim],
    },
    format === "aig",
  );
}

function dimacs(graph: Xag, output: Literal, comments: string[]): string {
  const signed = (literal: Literal): number => ((literal >> 1) + 1) * (literal & 1 ? -1 : 1);
  const clauses = [[-1], [signed(output)]];
  for (let node = graph.inputCount + 1; node < graph.size; node++) {
    const [y, a, b] = [node * 2, graph.left[node], graph.right[node]].map(signed);
    clauses.push([-y, a], [-y, b], [y, -a, -b]);
  }
  return [
    ...comments.map((comment) => `c ${comment}`),
    `p cnf ${graph.size} ${clauses.length}`,
    ...clauses.map((clause) => `${clause.join(" ")} 0`),
    "",
  ].join("\n");
}
