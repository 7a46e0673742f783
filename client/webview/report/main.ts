// The page of the error report.
import { type FigureName, TITLES } from "../../../common/choices";
import type { ErrorReport } from "../../../common/comparison";
import type { WordReport } from "../../../common/design-result";
import { assumedLines } from "../../../common/design-text";
import { figureText } from "../../../common/figures";
import { Banner } from "../banner";
import { comparisonButtons } from "../comparison-buttons";
import { badge, brief, button, type Child, fill, html, row, table } from "../dom";
import { call, keptState, opening } from "../host";
import { type Bar, barChart } from "./bars";
import { heatMap } from "./heat-map";

const { state, keep } = keptState({ scroll: 0 });
const banner = new Banner();
const content = html("div");
const asText = button("Open as Text", () => banner.guard(call("showText", null)), {
  disabled: true,
});
const decisions = opening.isProposal ? (["save", "apply"] as const) : [];
const actions = html(
  "div",
  { class: "group" },
  asText,
  ...comparisonButtons(["diff", ...decisions], banner),
);
const header = html("header", {}, html("h1", {}, opening.heading), actions);
document.body.append(html("main", { class: "report" }, header, banner.element, content));

const showValues = (input: Record<string, string>): void => banner.guard(call("showValues", input));

function section(title: string, status: string | undefined, body: Child): HTMLElement {
  return html("section", {}, html("h2", {}, title, status && badge(status)), body);
}

function barSection(title: string, bars: Bar[] | undefined): HTMLElement {
  if (!bars?.length)
    return section(title, "unknown", html("p", { class: "quiet" }, "Not found in the time."));
  const isProved = bars.every(({ figure }) => figure.status === "proved");
  return section(title, isProved ? "proved" : "estimated", barChart(title, bars));
}

function figureTable({ report: { error } }: ErrorReport): HTMLElement {
  const rows = Object.entries(error).map(([name, figure]) =>
    row(
      html("span", {}, TITLES[name as FigureName], html("small", {}, name)),
      html("span", { class: "number", title: figure.fraction }, figureText(figure)),
      html("span", {}, badge(figure.status), html("small", {}, figure.engine)),
    ),
  );
  return table(["Figure", "Value", "Status"], rows);
}

function wordTable(words: WordReport[]): HTMLElement {
  const rows = words.map(({ name, bound }) => row(name, html("span", { class: "number" }, bound)));
  return table(["Word", "Error at most"], rows);
}

function show(result: ErrorReport): void {
  const { report, operands } = result;
  const { input, example, bound } = report.error.wce ?? {};
  const worst =
    input &&
    button(example, () => showValues(input), {
      class: "link",
      title: "Show these values on the schematic",
    });
  const buckets = report.distribution?.map(({ from, to, probability }) => ({
    label: from === to ? from : `${brief(Number(from))}–${brief(Number(to))}`,
    figure: probability,
  }));
  const bits = report.bitErrorRates && Object.entries(report.bitErrorRates);
  const { design, reason, counterexample } = report;
  const notes = [
    `Outputs: ${report.reading}`,
    ...report.notices,
    ...assumedLines(design?.assumed ?? []),
  ];
  const found = bound === "upper" ? design?.largestFound : undefined;
  const findings = [
    counterexample && `No bound holds. ${counterexample.message} Open as Text has the inputs.`,
    reason,
    !input && example && !counterexample && `Worst case${bound ? " found" : ""}: ${example}`,
    found && `Largest error found: ${found.value}. ${found.example ?? ""}`,
  ];
  // Whole designs are simulated for their means alone.
  const isCharted = !design || buckets !== undefined;
  fill(
    content,
    ...notes.map((text) => html("p", { class: "quiet" }, text)),
    ...findings.map((text) => text && html("p", { class: "worst" }, text)),
    worst &&
      html(
        "p",
        { class: "worst" },
        html("strong", {}, bound ? "Worst case found " : "Worst case "),
        worst,
      ),
    html(
      "div",
      { class: "sections" },
      section("Figures", undefined, figureTable(result)),
      operands &&
        section(
          "Error over the operands",
          operands.isExhaustive ? "proved" : "estimated",
          heatMap(operands, showValues),
        ),
      design && design.words.length > 1 && section("Words", "proved", wordTable(design.words)),
      isCharted && barSection("Distribution of the error distance", buckets),
      isCharted &&
        barSection(
          "Error rate of each output bit",
          bits?.map(([label, figure]) => ({ label, figure })),
        ),
    ),
  );
  asText.disabled = false;
  scrollTo(0, state.scroll);
}

async function load(): Promise<void> {
  banner.wait("Comparing the circuits…", true);
  try {
    show(await call("report", null));
    banner.clear();
  } catch (error) {
    banner.fail(error as Error, load);
  }
}

window.addEventListener("scrollend", () => {
  state.scroll = scrollY;
  keep();
});
void load();
