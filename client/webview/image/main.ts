// The page of Preview on Image: each filter's result, beside that of exact arithmetic.
import type { FilterResult } from "../../../common/arithmetic/image";
import { type Child, html } from "../dom";
import { call } from "../host";
import { showResult } from "../result-page";

function short(figure: string): number {
  return Number(Number(figure).toPrecision(4));
}

function section(result: FilterResult<string>): HTMLElement {
  const { filter, about, psnr, mse, mae, largest, images } = result;
  const views = Object.entries(images).map(([view, png]) => {
    const scale = view === "difference" && largest > 0 ? `, with ${largest} as white` : "";
    return html(
      "figure",
      {},
      html("img", { src: `data:image/png;base64,${png}`, alt: `${filter}: ${view}` }),
      html("figcaption", { class: "quiet" }, view + scale),
    );
  });
  const figures = [
    ["PSNR ", html("b", {}, `${largest === 0 ? "∞" : short(psnr)} dB`)],
    [", MSE ", html("b", {}, String(short(mse)))],
    [", MAE ", html("b", {}, String(short(mae)))],
  ];
  return html(
    "section",
    {},
    html("h2", {}, `${filter} `, html("span", { class: "quiet" }, about)),
    html("p", { class: "figures" }, ...figures.flat()),
    html("div", { class: "views" }, ...views),
  );
}

async function content(): Promise<Child[]> {
  const { preview, fileNames } = await call("image", null);
  const { reading, notices, width, height, results } = preview;
  const images = fileNames.join(" and ") || "the bundled images";
  const about = [`Read as ${reading}.`, `On ${images}, ${width} × ${height} pixels.`, ...notices];
  return [html("p", { class: "quiet" }, about.join(" ")), ...results.map(section)];
}

showResult(content());
