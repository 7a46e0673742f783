// The page of Allocate Voltages: the outcomes, each gate's voltage, and error against energy.
import { scaleLinear } from "d3-scale";
import {
  GATE_TITLES,
  outcomeRows,
  percent,
  SCHEME_TITLES,
} from "../../../common/arithmetic/voltage-tables";
import { type Allocations, SCHEMES } from "../../../common/arithmetic/voltages";
import { type Child, html, table } from "../dom";
import { call } from "../host";
import { showResult } from "../result-page";
import { energyChart } from "./chart";

function titledRow(title: string, cells: HTMLElement[]): HTMLTableRowElement {
  return html("tr", {}, html("th", { scope: "row" }, title), ...cells);
}

function outcomeTable(result: Allocations): HTMLElement {
  const [titles, ...outcomes] = outcomeRows(result);
  const cell = (text: string): HTMLElement => html("td", {}, text);
  return table(
    titles,
    outcomes.map(([name, ...texts]) => titledRow(name, texts.map(cell))),
  );
}

/** Highest bit first. The higher a voltage, the stronger its colour. */
function gateMap(result: Allocations): HTMLElement {
  const all = SCHEMES.flatMap((scheme) => result[scheme].voltages);
  const strength = scaleLinear([Math.min(...all), Math.max(...all)], [8, 60]);
  const bits = [...Array(result.optimized.voltages.length / 3).keys()].reverse();
  const cell = (voltage: number): HTMLElement => {
    const made = html("td", {}, String(Number(voltage.toFixed(3))));
    made.style.background = `color-mix(in srgb, var(--vscode-charts-red) ${strength(voltage)}%, transparent)`;
    return made;
  };
  const gateRow = (title: string, voltages: number[], role: number): HTMLTableRowElement =>
    titledRow(
      title,
      bits.map((bit) => cell(voltages[3 * bit + role])),
    );
  const optimized = GATE_TITLES.map((title, role) =>
    gateRow(`${SCHEME_TITLES.optimized}: ${title}`, result.optimized.voltages, role),
  );
  // A baseline gives the three gates of a bit one supply.
  const baselines = SCHEMES.slice(1).map((scheme) =>
    gateRow(SCHEME_TITLES[scheme], result[scheme].voltages, 0),
  );
  const map = table(["bit", ...bits.map(String)], optimized);
  map.append(html("tbody", {}, ...baselines));
  return map;
}

async function content(): Promise<Child[]> {
  const { request, result } = await call("voltages", null);
  const goal =
    request.energy === undefined
      ? `The least energy for an average error of ${request.error}.`
      : `The least error for ${percent(request.energy)} of the energy at the highest voltage.`;
  const about = [goal, "Figures are the model's, for uniform inputs.", ...result.notices];
  return [
    html("p", { class: "quiet" }, about.join(" ")),
    html("div", { class: "outcomes" }, outcomeTable(result)),
    html("h2", {}, "The voltage of each gate"),
    html("div", { class: "gates" }, gateMap(result)),
    html("h2", {}, "Error against energy"),
    energyChart(request, result),
  ];
}

showResult(content());
