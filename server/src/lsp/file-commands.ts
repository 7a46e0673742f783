// The requests that put a result in its place.
import { URI } from "vscode-uri";
import {
  DELIVER,
  DELIVER_FILE,
  type Origin,
  REFERENCE_COPY,
  SAVE,
  STALE,
} from "../../../common/protocol/files";
import { requireFresh, staleness } from "../language/dependencies";
import { fileSystemOf, pathOf } from "../language/uris";
import { InputError } from "../runtime/errors";
import * as service from "../service";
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

  requests.serve(STALE, async (origin) => {
    const options = await workspace.optionsOf(origin);
    return (origin.basis && staleness(origin.basis, options)) ?? null;
  });

  requests.serve(REFERENCE_COPY, async (origin, job) => {
    const { source, options } = await designOf(origin);
    const reading = await service.readGates(source, options, job);
    return service.referenceCopy(service.openedOf(reading, options));
  });

  requests.serve(DELIVER, async ({ text, budget, ...origin }) =>
    service.textInPlace(await designOf(origin), text, budget),
  );

  requests.serve(DELIVER_FILE, async ({ text, budget, target, ...origin }) => {
    const design = await designOf(origin);
    const isNear = fileSystemOf(origin.uri) === fileSystemOf(target);
    if (!isNear && origin.basis?.inputs.length)
      throw new InputError(
        "The result needs other files, and no path leads to them from that file system. Save it where its source is.",
      );
    const destination = { file: pathOf(target), budget };
    return service.bytesElsewhere(design, text, destination).toString("base64");
  });

  requests.serve(SAVE, ({ path: file, base64 }) => {
    service.save(file, Buffer.from(base64, "base64"));
    return null;
  });
}
