// What the colours mean, and the whole circuit in them.
import { colourOf } from "../../../common/drawing/paint";
import type { Key, Legend, Overview } from "../../../common/drawing/picture";
import { type Child, counted, html, svg } from "../dom";

export function swatch(colour: string | undefined, label: string): HTMLElement {
  const mark = html("i", { class: "swatch" });
  mark.style.background = colour ?? "var(--plain)";
  return html("span", {}, mark, label);
}

export function legendOf({ title, labels, scale }: Legend, counts?: number[]): Child[] {
  const entries = labels.map((label, level) =>
    swatch(
      colourOf(scale, level),
      counts ? `${counts[level].toLocaleString("en-US")} ${label}` : label,
    ),
  );
  return [!counts && html("strong", {}, title), ...entries];
}

/**
 * Every gate of the circuit: a column for each few depths, stacked by class. `pick` is given a gate
 * of the clicked piece.
 */
export function overviewChart(
  { step, counts, samples }: Overview,
  { labels, scale }: Legend,
  depth: number | undefined,
  pick: (key: Key) => void,
): Child[] {
  const tallest = Math.max(
    ...counts.map((column) => column.reduce((sum, count) => sum + count, 0)),
    1,
  );
  const pieces = counts.flatMap((column, x) => {
    let top = 100;
    return column.flatMap((count, level) => {
      const key = samples[x][level];
      if (!key) return [];
      const height = Math.max((count / tallest) * 92, 1.5);
      const depths = step === 1 ? x : `${x * step}–${x * step + step - 1}`;
      const title = svg(
        "title",
        {},
        `Depth ${depths}, ${labels[level]}: ${counted(count, "gate")}`,
      );
      const colour = colourOf(scale, level) ?? "var(--wire)";
      const piece = svg(
        "rect",
        { x: x + 0.06, y: (top -= height), width: 0.88, height, fill: colour },
        title,
      );
      piece.addEventListener("click", () => pick(key));
      return [piece];
    });
  });
  const here = Math.floor((depth ?? -step) / step);
  const marker = svg("rect", { class: "here", x: here, y: 0, width: 1, height: 100 });
  const attributes = { viewBox: `0 0 ${counts.length} 100`, preserveAspectRatio: "none" };
  const label = "The whole circuit by depth. The left and right arrows move the detail.";
  const chart = svg(
    "svg",
    { ...attributes, tabindex: 0, role: "group", "aria-label": label },
    ...pieces,
    marker,
  );
  chart.addEventListener("keydown", ({ key }) => {
    const onward = {
      ArrowRight: samples.slice(here + 1),
      ArrowLeft: samples.slice(0, Math.max(here, 0)).reverse(),
    };
    const next = onward[key as keyof typeof onward]?.flat().find(Boolean);
    if (next) pick(next);
  });
  const ends = ["inputs", "all gates, by depth", `depth ${counts.length * step - 1}`];
  return [chart, html("div", { class: "ends" }, ...ends.map((text) => html("span", {}, text)))];
}
