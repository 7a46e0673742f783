import { scaleBand, scaleLinear } from "d3-scale";
import type { Figure } from "../../../common/figures";
import { brief, svg } from "../dom";

export interface Bar {
  label: string;
  /** A probability. */
  figure: Figure;
}

const [WIDTH, HEIGHT] = [440, 190];
const MARGIN = { left: 46, top: 8, bottom: 24 };
const CHARACTER = 6.4;

const percent = (share: number | string): string => `${brief(Number(share) * 100)}%`;

/** Probabilities as columns. An estimate has a whisker for its interval. */
export function barChart(title: string, bars: Bar[]): SVGElement {
  const upper = ({ figure }: Bar): number => Number(figure.interval?.[1] ?? figure.value ?? 0);
  const x = scaleBand<number>(bars.keys(), [MARGIN.left, WIDTH])
    .paddingInner(0.15)
    .paddingOuter(0.2);
  const top = bars.reduce((most, bar) => Math.max(most, upper(bar)), 0) || 1;
  const y = scaleLinear([0, top], [HEIGHT - MARGIN.bottom, MARGIN.top]).nice(4);
  const longest = bars.reduce((most, { label }) => Math.max(most, label.length), 1);
  const every = Math.ceil((Math.min(longest, 16) * CHARACTER + 6) / x.step());

  const grid = y
    .ticks(4)
    .flatMap((tick) => [
      svg("line", { class: "grid", x1: MARGIN.left, x2: WIDTH, y1: y(tick), y2: y(tick) }),
      svg("text", { x: MARGIN.left - 6, y: y(tick) + 4, "text-anchor": "end" }, percent(tick)),
    ]);
  const columns = bars.map(({ label, figure: { value = 0, interval } }, index) => {
    const [left, width] = [x(index) ?? 0, x.bandwidth()];
    const middle = left + width / 2;
    const height = Number(value) > 0 ? Math.max(y(0) - y(Number(value)), 1) : 0;
    const spread = interval ? ` (${interval.map(percent).join(" to ")})` : "";
    const text = `${label}: ${percent(value)}${spread}`;
    const [y1, y2] = (interval ?? []).map((end) => y(Number(end)));
    const shown = label.length > 16 ? `…${label.slice(-15)}` : label;
    return svg(
      "g",
      { class: "column", role: "listitem", "aria-label": text },
      svg("title", {}, text),
      svg("rect", { class: "hit", x: left, y: 0, width, height: y(0) }),
      svg("rect", { class: "bar", x: left, y: y(0) - height, width, height }),
      interval && svg("line", { class: "whisker", x1: middle, x2: middle, y1, y2 }),
      index % every === 0 &&
        svg("text", { x: middle, y: HEIGHT - 8, "text-anchor": "middle" }, shown),
    );
  });
  const attributes = { class: "chart", viewBox: `0 0 ${WIDTH} ${HEIGHT}` };
  return svg("svg", { ...attributes, role: "list", "aria-label": title }, ...grid, ...columns);
}
