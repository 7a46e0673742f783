// Whether what a document's reading, or a result, rests on is still as it was.
import path from "node:path";
import type { Basis } from "../../../common/basis";
import type { Circuit } from "../formats/circuit";
import { changedInputs, type Input } from "../formats/files";
import { isSameFile } from "../formats/save";
import type { Source } from "../formats/source";
import { designInputs, inputsOf, referenceInputs } from "../load/inputs";
import type { ReadOptions } from "../load/read";
import { readReference } from "../load/reference";
import { isRtl, type Subject } from "../load/rtl-file";
import { listBriefly } from "../netlist/words";
import { InputError } from "../runtime/errors";
import { DISK, fileSystemOf, pathOf, uriOf } from "./uris";

/** The paths that a circuit's reference depends on. `key` is all of the circuit that decides them. */
export interface ReferenceFiles {
  key: string;
  paths: string[];
}

/** It reads the reference, unless `known` is for the same one. */
export function referenceFilesOf(
  circuit: Circuit,
  options: ReadOptions,
  known: ReferenceFiles | undefined,
): ReferenceFiles {
  const { directives, top } = circuit;
  const deciding = [directives.reference, directives["reference-with"], directives.top].flat();
  const texts = deciding.map(({ place }) => place.source.text.slice(place.start, place.end));
  const key = JSON.stringify([top.name, texts]);
  if (known?.key === key) return known;
  const { dependencies = [], behavioural } = readReference(circuit, options) ?? {};
  // Reading stops at the first behavioural statement, perhaps before the modules are looked for.
  const more = behavioural ? referenceInputs(circuit, options).map((input) => input.path) : [];
  return { key, paths: [...dependencies, ...more, ...more.slice(0, 1).map(path.dirname)] };
}

function settingsIn({ defaults }: ReadOptions): string {
  return JSON.stringify({ ...defaults, top: undefined });
}

/** `elaborated` are the files that Yosys read, among them those whose names it computed. */
export function basisOf(
  { uri, source, options }: { uri: string; source: Source; options: ReadOptions },
  subject: Subject,
  elaborated: Input[] = [],
): Basis {
  const ofRtl = !isRtl(subject) && subject.rtl ? designInputs(source, options) : [];
  const inputs = inputsOf({ ...subject, inputs: [...ofRtl, ...subject.inputs, ...elaborated] });
  return {
    inputs: inputs.map(({ path: file, hash }) => ({ uri: uriOf(file, uri), hash })),
    settings: settingsIn(options),
    top: options.defaults?.top?.[0],
  };
}

const AGAIN = "so the result may not keep its bound. Undo that change, or approximate again.";

/** Why a result no longer holds, if its design is now read with these options. */
export function staleness(basis: Basis, options: ReadOptions): string | undefined {
  if ((basis.settings ?? settingsIn(options)) !== settingsIn(options))
    return `The settings under inexact.design have changed since the proof, ${AGAIN}`;
  const inputs = basis.inputs.map(({ uri, hash }) => ({ path: pathOf(uri), hash }));
  const changed = changedInputs(inputs, options.access).map((file) => path.basename(file));
  if (changed.length === 0) return undefined;
  const verb = changed.length > 1 ? "have" : "has";
  return `${listBriefly(changed)} ${verb} changed since the proof, ${AGAIN}`;
}

/** Fails if a result is stale. It reads the design again, since a new file may have joined it. */
export function requireFresh(basis: Basis, original: Source, options: ReadOptions): void {
  const reason = staleness(basis, options);
  if (reason) throw new InputError(reason);
  const known = new Set(basis.inputs.map(({ uri }) => pathOf(uri)));
  const joined = designInputs(original, options).find((input) => !known.has(input.path));
  if (joined)
    throw new InputError(
      `${path.basename(joined.path)} is part of the design, but not known to the proof, ${AGAIN}`,
    );
}

/** Fails if writing to a URI would replace a document, or a file that it rests on. */
export function refuseInput(target: string, own: string, { inputs }: Basis): void {
  const file = pathOf(target);
  const system = fileSystemOf(target);
  const isReplaced = (uri: string): boolean =>
    fileSystemOf(uri) === system &&
    (pathOf(uri) === file || (system === DISK && isSameFile(pathOf(uri), file)));
  if ([own, ...inputs.map(({ uri }) => uri)].some(isReplaced))
    throw new InputError(
      `${path.basename(file)} is part of the design or of its reference. Choose another name.`,
    );
}
