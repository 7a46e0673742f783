// Why a loop with varying factors got no bound.
import { coneOfNodes, type Datapath, type Node } from "../../../datapath/datapath";
import { reach, spanOf } from "../../../datapath/interval";
import type { Obstacle } from "../claim";
import { isExact, isVague, type Value } from "./value";
import type { Verdict } from "./varying-loop";

export type Accumulation = Extract<Obstacle, { kind: "accumulates" }>;

/** Whether the error is near the size of the word, or of the values, as it is where only a clamp ends its growth. */
export function saysLittle(value: Value, width: number): boolean {
  const isSaturated = !isExact(value) && 2n * reach(value.error) >= spanOf(value.exact);
  return isSaturated || isVague(value, width);
}

/**
 * `accumulation` is what would be said of the register if it were a plain sum. Undefined if the verdict
 * does not tell, and "size" if nothing is wrong but the size of the errors that enter the loop.
 */
export function causeOf(
  datapath: Datapath,
  verdict: Verdict | undefined,
  accumulation: Accumulation,
  isLone: boolean,
): Obstacle | "size" | undefined {
  if (!verdict || verdict.kind === "holds") return undefined;
  if (verdict.obstacle && (isLone || verdict.kind === "fades")) return verdict.obstacle;
  const coefficients = sourcesOf(datapath, verdict.coefficients);
  if (isLone && coefficients.length > 0) return { ...accumulation, coefficients };
  if (verdict.kind === "fades") return "size";
  if (coefficients.length === 0 && !verdict.hasGlue) return undefined;
  return accumulation.isCountable
    ? accumulation
    : { kind: "loop", register: accumulation.register, coefficients };
}

/** The names of the inputs and registers that some words are computed from. */
function sourcesOf(datapath: Datapath, words: Node[]): string[] {
  return coneOfNodes(datapath, words).flatMap((node) => {
    const { op, index, width } = datapath.cells[node];
    if (width === 1 || (op !== "input" && op !== "register")) return [];
    return (op === "input" ? datapath.inputs : datapath.registers)[index].name;
  });
}
