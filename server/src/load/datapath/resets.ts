// Which inputs are synchronous resets.
import type { Datapath, Node } from "../../datapath/datapath";
import type { Port } from "../../datapath/design";
import { compute } from "../../datapath/evaluate";

/** Single-bit inputs that are tried, since each costs a pass over the design. */
const MOST_TRIED = 24;
const USUAL_NAME = /rst|reset/i;

/** How many registers take a constant whenever an input has a value. One that only copies it does not count. */
function forcedBy({ cells, registers }: Datapath, input: Node, level: bigint): number {
  const values = new Array<bigint | undefined>(cells.length);
  cells.forEach((cell, node) => {
    const { op, operands, width } = cell;
    const has = (value: bigint): boolean => operands.some((one) => values[one] === value);
    const ones = (): bigint => BigInt.asUintN(width, -1n);
    if (op === "input" || op === "register" || op === "read")
      values[node] = node === input ? level : undefined;
    else if (op === "mux") {
      const [select, whenOne, whenZero] = operands.map((one) => values[one]);
      values[node] = select
        ? whenOne
        : select === 0n || whenOne === whenZero
          ? whenZero
          : undefined;
    } else if (operands.every((one) => values[one] !== undefined))
      values[node] = compute(cells, cell, (one) => values[one] as bigint);
    else if (op === "and" && has(0n)) values[node] = 0n;
    else if (op === "or" && has(ones())) values[node] = ones();
  });
  return registers.filter(
    ({ next }) => values[next] !== undefined && next !== input && cells[next].op !== "constant",
  ).length;
}

/**
 * The role of each input that is one. No logic tells a reset of a few registers from a `clear` or a
 * `valid`, so an input must reset most of them, or else some and have the usual name.
 */
export function resetsAmong(datapath: Datapath, inputs: Port[]): Map<string, Port["role"]> {
  const isNamed = ({ name }: Port): boolean =>
    USUAL_NAME.test(name.replace(/first|burst|worst/gi, ""));
  const tried = inputs
    .filter(
      ({ node, role }) =>
        datapath.registers.length > 0 && datapath.cells[node].width === 1 && !role,
    )
    .toSorted((a, b) => Number(isNamed(b)) - Number(isNamed(a)))
    .slice(0, MOST_TRIED)
    .map((port) => {
      const [low, high] = [0n, 1n].map((level) => forcedBy(datapath, port.node, level));
      return {
        port,
        count: Math.max(low, high),
        role: high >= low ? ("reset" as const) : ("low-reset" as const),
      };
    });
  const named = tried.filter(({ port, count }) => count > 0 && isNamed(port));
  const hasReset = named.length > 0 || inputs.some(({ role }) => role?.endsWith("reset"));
  const [widest] = tried.toSorted((a, b) => b.count - a.count);
  const found =
    hasReset || !widest || 2 * widest.count <= datapath.registers.length ? named : [widest];
  return new Map(found.map(({ port, role }) => [port.name, role]));
}
