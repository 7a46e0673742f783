// A worst-case claim in a form that any solver can recheck.
import { andOnly, encodeAiger } from "../formats/aiger/writer";
import type { Miter } from "../metrics/miter";
import { violation } from "../metrics/violation";
import { inputNames, type Netlist } from "../netlist/netlist";
import { checkWidths, keptOutputs } from "../netlist/words";
import { coneOf, type Literal, translate, Xag } from "../netlist/xag";

/** What it means that the file is unsatisfiable, as a clause of a sentence. */
export function miterClaim({ words, outputs }: Netlist, bound: bigint): string {
  const hasKept = keptOutputs(words, outputs.length).length > 0;
  return `the worst-case error is at most ${bound}${hasKept ? " and no kept output differs" : ""}`;
}

/**
 * A circuit or formula that is unsatisfiable exactly if the error never passes `bound` and the kept
 * outputs, the inputs of latches and black boxes among them, are right. The miter is only hashed, so
 * nothing in it rests on our own solver.
 */
export function miterFile(
  exact: Netlist,
  miter: Miter,
  bound: bigint,
  format: "aig" | "aag" | "cnf",
): Buffer {
  checkWidths(miter.words);
  const source = miter.graph;
  const bad = violation(source, miter.words, miter, { distance: bound });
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
  const claim = `Unsatisfiable exactly if ${miterClaim(exact, bound)}.`;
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
