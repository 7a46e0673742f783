import type { BudgetMetric } from "../../../common/choices";
import { outputRange, type Word } from "../netlist/words";

export const DEFAULT_POINTS = 8;

/**
 * Budgets in equal ratios, from an error that hardly shows to one that leaves little of the circuit.
 * There are fewer than `count` where the figure has too few whole values.
 */
export function sensibleBudgets(metric: BudgetMetric, words: Word[], count: number): string[] {
  const [low, high] = endsOf(metric, words);
  const isWhole = metric === "wce" || metric === "maxhd";
  const budgets = Array.from({ length: count }, (_, step) => {
    const value = low * (Math.max(low, high) / low) ** (count === 1 ? 0.5 : step / (count - 1));
    return (isWhole ? Math.round(value) : value).toLocaleString("en-US", {
      useGrouping: false,
      maximumSignificantDigits: 2,
    });
  });
  return [...new Set(budgets)];
}

function endsOf(metric: BudgetMetric, words: Word[]): [number, number] {
  // Its square must still fit a double.
  const range = Math.min(Number(outputRange(words)), 1e150);
  const bits = words.reduce((sum, word) => sum + word.bits.length, 0);
  const [least, most] = [Math.max(1, range ** 0.25 / 4), range / 8];
  const ends: Record<BudgetMetric, [number, number]> = {
    wce: [least, most],
    med: [least / 4, most / 4],
    mse: [least ** 2 / 8, most ** 2 / 8],
    er: [0.01, 0.75],
    mred: [0.001, 0.25],
    mhd: [0.05, bits / 4],
    maxhd: [1, bits / 2],
  };
  return ends[metric];
}
