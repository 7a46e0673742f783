// The page of the trade-off explorer.
import { briefSummary } from "../../../common/approximation-text";
import { TITLES } from "../../../common/choices";
import { assumedLines } from "../../../common/design-text";
import { figureText } from "../../../common/figures";
import { toNumber } from "../../../common/fraction";
import { paretoFront, upperValue } from "../../../common/pareto";
import { Banner } from "../banner";
import { comparisonButtons } from "../comparison-buttons";
import { badge, brief, button, type Child, choice, counted, fill, html, row, table } from "../dom";
import { call, keptState, on, opening } from "../host";
import type { Front } from "../messages";
import { type Dot, frontChart } from "./chart";

const COSTS = { area: "Area", power: "Power", delay: "Delay" };
type Cost = keyof typeof COSTS;

const { state, keep } = keptState<{ cost: Cost; chosen?: number }>({ cost: "area" });
const banner = new Banner();
const progress = html("span", { class: "quiet", role: "status" }, "Starting…");
const stop = button("Stop", () => call("cancel", null));
const [plot, details, list] = ["plot", "details", "list"].map((name) =>
  html("div", { class: name }),
);
const costs = choice("Cost", COSTS, state.cost, (cost) => change({ cost }));
const header = html(
  "header",
  {},
  html("h1", {}, opening.heading),
  html("div", { class: "group" }, progress, stop, costs),
);
document.body.append(
  html("main", { class: "explorer" }, header, banner.element, plot, details, list),
);
let front: Front | undefined;

function change(wish: Partial<typeof state>): void {
  Object.assign(state, wish);
  keep();
  render();
}

/** A whole design is never mapped to cells, so it has neither a delay nor a power. */
function hasOnlyArea(points: Front["points"]): boolean {
  return points.some(({ design }) => design);
}

function dotsOf({ metric, points }: Front): Dot[] {
  const { cost } = state;
  const known = points.flatMap((one, point) => {
    const figure = one.error[metric];
    const error = upperValue(figure);
    if (!figure || !error) return [];
    const label = `${metric} ${figureText(figure)}, ${cost} ${brief(one.after[cost])} ${one.units[cost]}`;
    return [
      {
        point,
        label,
        errors: [error],
        cost: one.after[cost],
        isEstimated: figure.status !== "proved",
      },
    ];
  });
  // With a reference, the circuit that the sweep starts from has an error of its own.
  const start = points.slice(0, points[0]?.reference ? 0 : 1).map(({ before, units }) => ({
    label: `The exact circuit: ${cost} ${brief(before[cost])} ${units[cost]}`,
    errors: [{ numerator: 0n, denominator: 1n }],
    cost: before[cost],
    isEstimated: false,
  }));
  const all = [...start, ...known];
  return paretoFront(all).map((isOnFront, index) => ({
    ...all[index],
    error: toNumber(all[index].errors[0]),
    isOnFront,
  }));
}

function detailsOf({ points, state: stage }: Front): Child[] {
  const point = points[state.chosen ?? -1];
  if (!point) {
    const waiting = stage === "running" ? "The first point is on its way." : "There are no points.";
    const hint =
      points.length > 0 ? "Click a point to see its diff, apply it or save it." : waiting;
    return [html("p", { class: "quiet" }, hint)];
  }
  const drawn = point.design ? [] : (["diff"] as const);
  const actions = ["apply", "save", ...drawn, "textDiff", "report"] as const;
  const buttons =
    point.outcome === "smaller" ? comparisonButtons([...actions], banner, state.chosen) : [];
  return [html("p", {}, briefSummary(point)), html("div", { class: "group" }, ...buttons)];
}

function listOf({ metric, points, failures }: Front): Child[] {
  const names = hasOnlyArea(points) ? (["area"] as const) : (Object.keys(COSTS) as Cost[]);
  const rows = points.map(({ budget, error, before, after }, index) => {
    const figure = error[metric] ?? { status: "unknown" };
    const share = (name: Cost): string =>
      before[name] > 0 ? `${Math.round((after[name] / before[name]) * 100)}%` : "";
    const made = row(
      button(budget, () => {}, { class: "link", "data-point": `row ${index}` }),
      html("span", {}, figureText(figure), badge(figure.status)),
      ...names.map((name) => html("span", {}, brief(after[name]), html("small", {}, share(name)))),
      String(after.gates),
    );
    made.classList.toggle("chosen", index === state.chosen);
    made.addEventListener("click", () => change({ chosen: index }));
    return made;
  });
  const heads = names.map((name) => `${COSTS[name]} (${points[0]?.units[name]})`);
  const assumed = [...new Set(points.flatMap(({ design }) => design?.assumed ?? []))];
  return [
    rows.length > 0 && table(["Budget", metric, ...heads, "Gates"], rows),
    ...failures.map(({ budget, message }) =>
      html("p", { class: "failure" }, `No point for ${budget}: ${message}`),
    ),
    points.length > 0 && html("p", { class: "quiet" }, `Outputs: ${points[0].reading}`),
    ...assumedLines(assumed).map((line) => html("p", { class: "quiet" }, line)),
  ];
}

function render(): void {
  if (!front) return;
  const { metric, budgets, points, failures, working, state: stage } = front;
  const focused = (document.activeElement as HTMLElement | null)?.dataset.point;
  const done = points.length + failures.length;
  progress.textContent = {
    running: working
      ? `Searching under ${working}, ${Math.min(done + 1, budgets.length)} of ${budgets.length}…`
      : "Starting…",
    stopped: `Stopped at ${done} of ${budgets.length}`,
    done: counted(points.length, "point"),
  }[stage];
  stop.hidden = stage !== "running";
  costs.hidden = hasOnlyArea(points);
  if (costs.hidden) state.cost = "area";
  const unit = points[0]?.units[state.cost];
  const chart = {
    dots: dotsOf(front),
    expected: budgets.map(Number).filter(Number.isFinite),
    titles: { error: TITLES[metric], cost: `${state.cost}${unit ? ` (${unit})` : ""}` },
    chosen: state.chosen,
    width: plot.clientWidth,
    height: plot.clientHeight,
  };
  fill(
    plot,
    frontChart(chart, (point) => change({ chosen: point })),
  );
  // Points that arrive must not take a button away from under the pointer or the keyboard.
  const chosen = points[state.chosen ?? -1];
  const shown = chosen
    ? `${state.chosen} ${briefSummary(chosen)}`
    : `${points.length > 0 || stage}`;
  if (details.dataset.shown !== shown) fill(details, ...detailsOf(front));
  details.dataset.shown = shown;
  fill(list, ...listOf(front));
  document.querySelector<HTMLElement>(`[data-point="${focused}"]`)?.focus();
}

function take(latest: Front): void {
  front = latest;
  if (latest.fault) banner.fail(new Error(latest.fault));
  render();
}

on("front", take);
new ResizeObserver(render).observe(plot);
banner.guard(call("front", null).then(take));
