import path from "node:path";
import * as vscode from "vscode";
import { KINDS } from "../../../common/arithmetic/design";
import { type ImageOptions, type Preview, UNRECOGNISED } from "../../../common/arithmetic/image";
import { PREVIEW_ON_IMAGE } from "../../../common/protocol/design";
import { activeNetlist } from "../editors";
import type { Services } from "../services";
import { Panel } from "../views/panel";
import { givenOptions, Questions } from "./questions";

/** Runs the active netlist in every filter, and shows each beside exact arithmetic. */
export async function previewOnImage(services: Services, given: unknown): Promise<Preview<string>> {
  const { server } = services;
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
  const fileNames = params.files.map((file) => path.basename(file));
  const title = `${path.posix.basename(document.uri.path)} on an image`;
  const panel = new Panel(services, "image", title, { viewColumn: vscode.ViewColumn.Beside });
  panel.open({ heading: title }, { image: () => ({ preview, fileNames }) });
  return preview;
}

async function askFiles(ask: Questions): Promise<string[]> {
  const isOwn = await ask.pick("On which image?", [
    { label: "The bundled images", value: false },
    { label: "My own…", description: "one or two PNG files", value: true },
  ]);
  return isOwn ? ask.files("One or two images", "png", true) : [];
}
