import { isWorstCase, type LimitName, METRICS } from "../metrics/metrics";
import { outputRange, type Word } from "../netlist/words";

export const DEFAULT_POINTS = 8;

/**
 * Budgets in equal ratios, from an error that hardly shows to one that leaves little of the circuit.
 * There are fewer than `count` where the figure has too few whole values.
 */
export function sensibleBudgets(metric: LimitName, words: Word[], count: number): string[] {
  const [low, high] = endsOf(metric, words);
  const isWhole = isWorstCase(metric);
  const budgets = Array.from({ length: count }, (_, step) => {
    const value = low * (Math.max(low, high) / low) ** (count === 1 ? 0.5 : step / (count - 1));
    return (isWhole ? Math.round(value) : value).toLocaleString("en-US", {
      useGrouping: false,
      maximumSignificantDigits: 2,
    });
  });
  return [...new Set(budgets)];
}

function endsOf(metric: LimitName, words: Word[]): [number, number] {
  // Its square must still fit a double.
  const range = Math.min(Number(outputRange(words)), 1e150);
  const bits = words.reduce((sum, word) => sum + word.bits.length, 0);
  return METRICS[metric].limit.sweep({
    bits,
    small: Math.max(1, range ** 0.25 / 4),
    large: range / 8,
  });
}
