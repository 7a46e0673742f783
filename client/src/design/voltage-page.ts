// An allocation as a table, a map of each gate's voltage, and a chart of error against energy.
import { scaleLinear, scaleSymlog } from "d3-scale";
import {
  GATE_TITLES,
  outcomeRows,
  percent,
  SCHEME_TITLES,
} from "../../../common/arithmetic/voltage-tables";
import {
  type AllocationRequest,
  type Allocations,
  type Scheme,
  SCHEMES,
  type Tradeoff,
} from "../../../common/arithmetic/voltages";
import { type Html, markup } from "./page";

export const STYLE = `
  th, td { padding: 2px 10px; text-align: right; white-space: nowrap; }
  th { font-weight: 600; }
  th:first-child, .outcomes :is(th, td):last-child { text-align: left; }
  th:first-child { padding-left: 0; }
  .scrolling { overflow-x: auto; }
  .gates :is(td, thead th) { padding: 2px 5px; text-align: center; }
  .gates th { font-weight: normal; }
  .gates td { border: 1px solid var(--vscode-editor-background); }
  .gates tbody tr:first-child > * { border-top: 8px solid var(--vscode-editor-background); }
  svg { width: 100%; max-width: 760px; }
  svg text { fill: var(--vscode-foreground); font-size: 12px; }
  .grid { stroke: var(--vscode-foreground); opacity: 0.15; }
  .target { stroke: var(--vscode-foreground); stroke-dasharray: 2 3; }
  path { fill: none; stroke: currentColor; stroke-width: 2; }
  circle { fill: currentColor; }
  .optimized { color: var(--vscode-charts-blue); }
  .uniform { color: var(--vscode-charts-yellow); stroke-dasharray: 7 4; }
  .bivos { color: var(--vscode-charts-green); stroke-dasharray: 2 3; }`;

export function voltagePage(request: AllocationRequest, result: Allocations): Html {
  const [titles, ...rows] = outcomeRows(result);
  const goal =
    request.energy === undefined
      ? `The least energy for an average error of ${request.error}.`
      : `The least error for ${percent(request.energy)} of the energy at the highest voltage.`;
  return markup`
    <p class="note">${goal} Figures are the model's, for uniform inputs. ${result.notices.join(" ")}</p>
    <table class="outcomes">
      <tr>${titles.map((title) => markup`<th>${title}</th>`)}</tr>
      ${rows.map(([name, ...cells]) => markup`<tr><th>${name}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`)}
    </table>
    <h2>The voltage of each gate</h2>
    <div class="scrolling">${gateMap(result)}</div>
    <h2>Error against energy</h2>
    ${chart(request, result)}`;
}

/** Highest bit first. The higher a voltage, the stronger its colour. */
function gateMap(result: Allocations): Html {
  const all = SCHEMES.flatMap((scheme) => result[scheme].voltages);
  const strength = scaleLinear([Math.min(...all), Math.max(...all)], [8, 60]);
  const bits = [...Array(result.optimized.voltages.length / 3).keys()].reverse();
  const row = (title: string, voltageAt: (bit: number) => number): Html => {
    const cells = bits.map(voltageAt).map((voltage) => {
      const colour = `color-mix(in srgb, var(--vscode-charts-red) ${strength(voltage)}%, transparent)`;
      return markup`<td style="background: ${colour}">${Number(voltage.toFixed(3))}</td>`;
    });
    return markup`<tr><th>${title}</th>${cells}</tr>`;
  };
  const optimized = GATE_TITLES.map((title, role) =>
    row(`${SCHEME_TITLES.optimized}: ${title}`, (bit) => result.optimized.voltages[3 * bit + role]),
  );
  // A baseline gives the three gates of a bit one supply.
  const baselines = SCHEMES.slice(1).map((scheme) =>
    row(SCHEME_TITLES[scheme], (bit) => result[scheme].voltages[3 * bit]),
  );
  return markup`<table class="gates">
    <thead><tr><th>bit</th>${bits.map((bit) => markup`<th>${bit}</th>`)}</tr></thead>
    <tbody>${optimized}</tbody>
    <tbody>${baselines}</tbody>
  </table>`;
}

const [WIDTH, HEIGHT] = [760, 300];
const PLOT = { left: 80, right: WIDTH - 150, top: 10, bottom: HEIGHT - 44 };
const MOST_TICKS = 8;

/** Each curve is a staircase, since more energy only helps once it brings another carry in time. */
function chart({ energy, error }: AllocationRequest, result: Allocations): Html {
  const { left, right, top, bottom } = PLOT;
  const points = SCHEMES.flatMap((scheme) => result.curves[scheme]);
  const ticks = errorTicks(points.map(({ averageError }) => Number(averageError)));
  const x = scaleLinear([result.curves.optimized[0].energy, 1], [left, right]).nice();
  const y = scaleSymlog([ticks[0], ticks[ticks.length - 1]], [bottom, top]);
  const yOf = ({ averageError }: Tradeoff): number => y(Number(averageError));
  const upright = (at: number, kind: string): Html =>
    markup`<line class="${kind}" x1="${at}" x2="${at}" y1="${top}" y2="${bottom}" />`;
  const level = (at: number, kind: string): Html =>
    markup`<line class="${kind}" x1="${left}" x2="${right}" y1="${at}" y2="${at}" />`;
  const series = (scheme: Scheme, place: number): Html => {
    const [first, ...others] = result.curves[scheme];
    const steps = others.map((point) => `H${x(point.energy)}V${yOf(point)}`).join("");
    const chosen = result[scheme];
    const legend = top + 12 + 20 * place;
    return markup`<g class="${scheme}">
      <path d="M${x(first.energy)} ${yOf(first)}${steps}H${x(1)}" />
      <circle cx="${x(chosen.energy)}" cy="${yOf(chosen)}" r="4.5">
        <title>${SCHEME_TITLES[scheme]}: ${chosen.averageError} at ${percent(chosen.energy)}</title>
      </circle>
      <path d="M${right + 16} ${legend}h28" />
      <text x="${right + 50}" y="${legend + 4}">${SCHEME_TITLES[scheme]}</text>
    </g>`;
  };
  const target =
    energy === undefined
      ? level(y.copy().clamp(true)(error ?? 0), "target")
      : upright(x(energy), "target");
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="Average error against energy">
    ${x.ticks(MOST_TICKS).map((tick) => markup`${upright(x(tick), "grid")}<text x="${x(tick)}" y="${bottom + 18}" text-anchor="middle">${percent(tick)}</text>`)}
    ${ticks.map((tick) => markup`${level(y(tick), "grid")}<text x="${left - 8}" y="${y(tick) + 4}" text-anchor="end">${tick < 1e6 ? tick : tick.toExponential()}</text>`)}
    <text x="${(left + right) / 2}" y="${HEIGHT - 6}" text-anchor="middle">energy, as a share of that at the highest voltage</text>
    <text transform="translate(14 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">average error</text>
    ${target} ${SCHEMES.map(series).reverse()}
  </svg>`;
}

/** Powers of ten round the errors, from 0 if one is under 1. */
function errorTicks(errors: number[]): number[] {
  const [least, most] = [Math.min(...errors), Math.max(...errors, 1)];
  const lowest = Math.floor(Math.log10(Math.max(least, 1)));
  const decades = Math.floor(Math.log10(most)) + 1 - lowest;
  const stride = Math.ceil(decades / MOST_TICKS);
  const powers = Array.from({ length: Math.ceil(decades / stride) + 1 }, (_, step) =>
    Number(`1e${lowest + step * stride}`),
  );
  return least < 1 ? [0, ...powers] : powers;
}
