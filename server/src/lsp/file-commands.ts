// The requests that put a result in its place.
import { URI } from "vscode-uri";
import { withAccepted } from "../../../common/accepted";
import {
  DELIVER,
  DELIVER_EDITS,
  DELIVER_FILE,
  DELIVER_FOLDER,
  type DeliverParams,
  type FileEdit,
  type Origin,
  REFERENCE_COPY,
  SAVE,
  STALE,
} from "../../../common/protocol/files";
import { requireFresh, staleness } from "../language/dependencies";
import { DISK, fileSystemOf, pathOf, uriOf } from "../language/uris";
import { InputError } from "../runtime/errors";
import * as service from "../service";
import { editsOf } from "./design-changes";
import type { Requests } from "./requests";

export function serveFileCommands(requests: Requests): void {
  const { workspace } = requests;

  /** The design as it was, which must be what it still is. */
  async function designOf(origin: Origin): Promise<Parameters<typeof service.textInPlace>[0]> {
    const { uri, original, basis } = origin;
    const source = { path: URI.parse(uri).fsPath, text: original };
    const options = await workspace.optionsOf(origin);
    if (basis) requireFresh(basis, source, options);
    return { source, options };
  }

  /** The same for a result that is RTL. Undefined for any other. */
  async function rtlOf(origin: Origin): Promise<service.RtlFile | undefined> {
    if (!origin.design?.files.length) return undefined;
    const { source, options } = await designOf(origin);
    const text = withAccepted(source.text, origin.accepted);
    return service.rtlFileOf({ source: { ...source, text }, encoding: "utf8" }, options);
  }

  async function requireRtl(origin: Origin): Promise<service.RtlFile> {
    const file = await rtlOf(origin);
    if (file) return file;
    throw new InputError("This result is a netlist, which is one file.");
  }

  requests.serve(STALE, async (origin) => {
    const options = await workspace.optionsOf(origin);
    return (origin.basis && staleness(origin.basis, options)) ?? null;
  });

  requests.serve(REFERENCE_COPY, async (origin, job) => {
    const file = await rtlOf({ ...origin, accepted: undefined });
    if (file) return service.designReferenceCopy(file);
    const { source, options } = await designOf(origin);
    const reading = await service.readGates(source, options, job);
    return service.referenceCopy(service.openedOf(reading, options));
  });

  requests.serve(DELIVER, async (params) => {
    const file = await rtlOf(params);
    if (!file) return service.textInPlace(await designOf(params), params.text, params.budget);
    const edits = editsInPlace(params, file);
    if (edits.some(({ uri }) => uri !== params.uri))
      throw new InputError(`This result changes other files too. Ask for ${DELIVER_EDITS.method}.`);
    return edits[0].text;
  });

  requests.serve(DELIVER_EDITS, async (params) => editsInPlace(params, await requireRtl(params)));

  requests.serve(DELIVER_FOLDER, async ({ target, budget, ...origin }) => {
    if (fileSystemOf(origin.uri) !== DISK || fileSystemOf(target) !== DISK)
      throw new InputError(
        "A folder can only be written from the disk to the disk. Save one file.",
      );
    const [file, destination] = [await requireRtl(origin), { file: pathOf(target), budget }];
    return uriOf(service.saveDesignIn(file, outcomeOf(origin), destination), target);
  });

  requests.serve(DELIVER_FILE, async ({ text, budget, target, ...origin }) => {
    const isNear = fileSystemOf(origin.uri) === fileSystemOf(target);
    if (!isNear && origin.basis?.inputs.length)
      throw new InputError(
        "The result needs other files, and no path leads to them from that file system. Save it where its source is.",
      );
    const destination = { file: pathOf(target), budget };
    const file = await rtlOf(origin);
    const bytes = file
      ? service.designBytesElsewhere(file, outcomeOf(origin), destination)
      : service.bytesElsewhere(await designOf(origin), text, destination);
    return bytes.toString("base64");
  });

  requests.serve(SAVE, ({ path: file, base64 }) => {
    service.save(file, Buffer.from(base64, "base64"));
    return null;
  });
}

function outcomeOf({ design, directives = [] }: Origin): Parameters<typeof editsOf>[2] {
  return { design, directives };
}

function editsInPlace(params: DeliverParams, file: service.RtlFile): FileEdit[] {
  service.requireOwnFiles(file, outcomeOf(params));
  return editsOf(params, file, outcomeOf(params), params.budget);
}
