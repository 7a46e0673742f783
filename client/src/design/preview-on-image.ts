import path from "node:path";
import * as vscode from "vscode";
import { KINDS } from "../../../common/arithmetic/design";
import {
  type FilterResult,
  type ImageOptions,
  type Preview,
  UNRECOGNISED,
} from "../../../common/arithmetic/image";
import { PREVIEW_ON_IMAGE } from "../../../common/protocol/design";
import { activeNetlist } from "../editors";
import type { Server } from "../server";
import { type Html, markup, showPage } from "./page";
import { givenOptions, Questions } from "./questions";

const STYLE = `
  .views { display: grid; grid-template-columns: repeat(3, 1fr); gap: 8px; }
  figure { margin: 0; min-width: 0; }
  img { width: 100%; image-rendering: pixelated; }
  p.figures { margin: 0 0 0.5em; }`;

/** Runs the active netlist in every filter, and shows each beside exact arithmetic. */
export async function previewOnImage(server: Server, given: unknown): Promise<Preview<string>> {
  const { document } = activeNetlist();
  const ask = new Questions(server, "Preview on Image");
  const options = givenOptions<Partial<ImageOptions>>(given) ?? { files: await askFiles(ask) };
  const params = { files: [], ...options, uri: server.uriOf(document) };
  const run = (more: Partial<ImageOptions>): Promise<Preview<string>> =>
    server.requestWithProgress("Filtering", PREVIEW_ON_IMAGE, { ...params, ...more });
  const preview = await run({}).catch(async (error: Error) => {
    if (params.kind || !error.message.includes(UNRECOGNISED)) throw error;
    const kinds = KINDS.map((value) => ({ label: value, value }));
    return run({ kind: await ask.pick(`The circuit ${UNRECOGNISED}. Use it as which?`, kinds) });
  });
  const { reading, notices, width, height, results } = preview;
  const images = params.files.map((file) => path.basename(file)).join(" and ");
  const body = markup`
    <p class="note">
      Read as ${reading}. On ${images || "the bundled images"}, ${width} × ${height} pixels.
      ${notices.join(" ")}
    </p>
    ${results.map(section)}`;
  const title = `${path.posix.basename(document.uri.path)} on an image`;
  showPage("inexact.image", title, vscode.ViewColumn.Beside, STYLE, body);
  return preview;
}

async function askFiles(ask: Questions): Promise<string[]> {
  const isOwn = await ask.pick("On which image?", [
    { label: "The bundled images", value: false },
    { label: "My own…", description: "one or two PNG files", value: true },
  ]);
  return isOwn ? ask.files("One or two images", "png", true) : [];
}

function section({ filter, about, psnr, mse, mae, largest, images }: FilterResult<string>): Html {
  const short = (figure: string): number => Number(Number(figure).toPrecision(4));
  const views = Object.entries(images).map(([view, png]) => {
    const scale = view === "difference" && largest > 0 ? `, with ${largest} as white` : "";
    return markup`<figure>
      <img src="data:image/png;base64,${png}" alt="${filter}: ${view}" />
      <figcaption class="note">${view}${scale}</figcaption>
    </figure>`;
  });
  return markup`
    <h2>${filter} <span class="note">${about}</span></h2>
    <p class="figures">
      PSNR <b>${largest === 0 ? "∞" : short(psnr)} dB</b>, MSE <b>${short(mse)}</b>, MAE <b>${short(mae)}</b>
    </p>
    <div class="views">${views}</div>`;
}
