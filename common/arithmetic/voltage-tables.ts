// Allocations as tables, each with its titles in the first row.
import { type Allocations, type Scheme, SCHEMES, type Tradeoff } from "./voltages";

export const SCHEME_TITLES: Record<Scheme, string> = {
  optimized: "optimized",
  uniform: "uniform scaling",
  bivos: "n-BIVOS",
};

/** The gates of a bit, in the order of an allocation's voltages. */
export const GATE_TITLES = ["propagate XOR", "sum XOR", "carry MUX"];

export const percent = (share: number): string => `${Number((share * 100).toFixed(1))}%`;

export function outcomeRows(result: Allocations): string[][] {
  const rows = SCHEMES.map((scheme) => {
    const { energy, femtojoules, averageError, voltages, meetsTarget } = result[scheme];
    const supplies = [...new Set(voltages)].sort((a, b) => a - b).join(", ");
    return [
      SCHEME_TITLES[scheme] + (meetsTarget ? "" : " (misses the target)"),
      percent(energy),
      femtojoules.toFixed(1),
      averageError,
      supplies,
    ];
  });
  return [["", "energy", "fJ", "average error", "supplies (V)"], ...rows];
}

/** The point of least error that takes no more than this energy. */
export function bestWithin<Point extends Tradeoff>(
  curve: Point[],
  energy: number,
): Point | undefined {
  return curve.findLast((point) => point.energy <= energy);
}

/** At every 5% of the energy. */
export function tradeoffRows({ curves }: Allocations): string[][] {
  const rows = Array.from({ length: 20 }, (_, step) => (step + 1) / 20)
    .filter((energy) => energy >= curves.optimized[0].energy)
    .map((energy) => [
      percent(energy),
      ...SCHEMES.map((scheme) => bestWithin(curves[scheme], energy)?.averageError ?? "none"),
    ]);
  return [["energy", ...SCHEMES.map((scheme) => SCHEME_TITLES[scheme])], ...rows];
}
