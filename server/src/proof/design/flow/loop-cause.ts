// Why a loop got no bound.
import { coneOfNodes, type Datapath, type Node } from "../../../datapath/datapath";
import { point, reach, spanOf } from "../../../datapath/interval";
import type { Obstacle } from "../claim";
import type { Setting } from "./cycle";
import type { Loop, State } from "./invariant";
import { isExact, isVague, type Value } from "./value";
import type { Verdict } from "./varying-loop";

export type Accumulation = Extract<Obstacle, { kind: "accumulates" }>;

/** Whether the error is near the size of the word, or of the values, as it is where only a clamp ends its growth. */
export function saysLittle(value: Value, width: number): boolean {
  const isSaturated = !isExact(value) && 2n * reach(value.error) >= spanOf(value.exact);
  return isSaturated || isVague(value, width);
}

interface Attempt {
  setting: Setting;
  stores: Node[];
  verdict?: Verdict;
  /** What would be said of a store if it were a plain sum. */
  accumulationOf: (store: number) => Accumulation;
}

/** The state with its obstacles. An error that grows round a loop wraps in the end, but that is not its cause. */
export function explained(loop: Loop, state: State, attempt: Attempt): State {
  const { readings } = loop;
  const { setting, stores, accumulationOf } = attempt;
  const isPoor = state.map((value, at) => !!value && saysLittle(value, readings[at].width));
  if (!isPoor.includes(true)) return state;
  const cause = setting.job.stopped ? undefined : causeOf(attempt, isPoor.indexOf(true));
  if (cause) {
    const obstacle = cause === "size" ? undefined : cause;
    return state.map((value, at) => (value && isPoor[at] ? { ...value, obstacle } : value));
  }
  const vague = state.findIndex((value, at) => value && isVague(value, readings[at].width));
  if (vague < 0) return state;
  const probe = readings.map(({ width, signed }): Value => {
    const middle = signed ? 0n : (1n << BigInt(width)) / 4n;
    const error = { low: 0n, high: (1n << BigInt(width)) / 16n };
    return { exact: point(middle), approximate: { low: middle, high: middle + error.high }, error };
  });
  const after = loop.step(probe);
  const grows = after.findIndex(
    (value, at) => value && reach(value.error) > reach(probe[at].error),
  );
  const found = after.find((value) => value?.obstacle)?.obstacle;
  const obstacle: Obstacle | undefined = setting.job.stopped
    ? { kind: "ran-out", node: stores[vague] }
    : (found ?? (grows < 0 ? undefined : accumulationOf(grows)));
  const wraps: Obstacle = { kind: "wraps", node: stores[vague] };
  return state.map((value, at) =>
    value && isVague(value, readings[at].width)
      ? { ...value, obstacle: obstacle ?? value.obstacle ?? wraps }
      : value,
  );
}

/** What the verdict tells, if anything. "size" if only the errors that enter the loop are too large. */
function causeOf(
  { setting: { datapath }, stores, verdict, accumulationOf }: Attempt,
  store: number,
): Obstacle | "size" | undefined {
  const [isLone, accumulation] = [stores.length === 1, accumulationOf(store)];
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
