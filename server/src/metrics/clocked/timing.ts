// How long a run must be to show what a design does, and how it is reset.
import { type Node, sourcesOf } from "../../datapath/datapath";
import type { Design } from "../../datapath/design";

export interface Timing {
  /** The most registers on a way to an output. A memory that is written counts as its words. */
  latency: number;
  /** Whether some value is computed from its own past. */
  hasFeedback: boolean;
  /** Whether some register can keep its value, or some memory is written. */
  canStall: boolean;
}

const ARITHMETIC = new Set(["add", "sub", "mul", "div", "xor"]);

export function timingOf({ datapath, outputs }: Design): Timing {
  const { cells, memories } = datapath;
  const delayOf = (node: Node): number => {
    const { op, index } = cells[node];
    if (op !== "read") return Number(op === "register");
    return memories[index].writes.length > 0 ? memories[index].size : 0;
  };
  const latencies = new Int32Array(cells.length).fill(-1);
  // For each node on the present path, the operators that were passed before it.
  const passed = new Int32Array(cells.length).fill(-1);
  let [hasFeedback, canStall] = [false, memories.some(({ writes }) => writes.length > 0)];
  const top = { node: -1, operators: 0, longest: 0, rest: outputs.map(({ node }) => node) };
  const path = [top];
  while (path.length > 1 || top.rest.length > 0) {
    const step = path[path.length - 1];
    const source = step.rest.pop();
    if (source === undefined) {
      path.pop();
      latencies[step.node] = step.longest + delayOf(step.node);
      path[path.length - 1].rest.push(step.node);
    } else if (latencies[source] >= 0) step.longest = Math.max(step.longest, latencies[source]);
    else if (passed[source] >= 0) {
      canStall = true;
      hasFeedback ||= step.operators > passed[source];
    } else {
      passed[source] = step.operators;
      path.push({
        node: source,
        operators: step.operators + Number(ARITHMETIC.has(cells[source].op)),
        longest: 0,
        rest: [...sourcesOf(datapath, cells[source])],
      });
    }
  }
  return { latency: top.longest, hasFeedback, canStall };
}

/** The cycles that a loop is given to settle. */
export const SETTLING = 64;

/**
 * The cycles after a reset until the pipeline is full, though its enables are often low. A design
 * whose accumulators are limited may not count for that long, so it gets the least.
 */
export function warmUpOf(design: Design, isLimited: boolean): number {
  const { latency, hasFeedback, canStall } = timingOf(design);
  return isLimited ? latency : (canStall ? 4 : 1) * latency + (hasFeedback ? SETTLING : 0);
}

/** What an input is to a stimulus. A reset gives the level at which it is active. */
export type Use = "data" | "clock" | "tick" | { reset: 0 | 1 };

/** By the position in `Datapath.inputs`. */
export function usesOf({ datapath, inputs }: Design): Use[] {
  const roles = new Map(inputs.map(({ node, role }) => [node, role]));
  return datapath.inputs.map(({ node, kind }): Use => {
    const role = datapath.cells[node].width === 1 ? roles.get(node) : undefined;
    if (kind === "tick") return "tick";
    if (role === "reset" || role === "low-reset") return { reset: role === "reset" ? 1 : 0 };
    return role ? "clock" : "data";
  });
}
