// Definition, references and highlights.
import {
  type DocumentHighlight,
  DocumentHighlightKind,
  type Location,
  type Position,
} from "vscode-languageserver-types";
import { PATH_NAMES } from "../formats/directives";
import { resolveNamed } from "../formats/files";
import { Role } from "../formats/module";
import { offsetAt, type Place } from "../formats/source";
import { namedPaths } from "./directives";
import { type Document, rangeOf } from "./document";
import { type NamedThing, thingAt } from "./symbols";
import { uriOf } from "./uris";

/** `include` names a folder. */
const FILE_NAMES = PATH_NAMES.filter((name) => name !== "include");

export function thingUnder(
  { circuit, source }: Document,
  position: Position,
): NamedThing | undefined {
  return circuit && thingAt(circuit, offsetAt(source, position));
}

export function locationOf(document: Document, place: Place): Location {
  const isOwn = place.source === document.source;
  const uri = isOwn ? document.uri : uriOf(place.source.path, document.uri);
  return { uri, range: rangeOf(place.source, place) };
}

export function definition(document: Document, position: Position): Location[] | undefined {
  const { source, options } = document;
  const offset = offsetAt(source, position);
  const files = namedPaths(source, options.format, FILE_NAMES);
  const file = files.find(({ start, end }) => start <= offset && offset <= end);
  if (!file)
    return thingUnder(document, position)?.definitions.map((place) => locationOf(document, place));
  const named = { path: resolveNamed(file.text, file), text: "" };
  return [locationOf(document, { source: named, start: 0, end: 0 })];
}

export function references(
  document: Document,
  position: Position,
  withDeclaration: boolean,
): Location[] | undefined {
  const thing = thingUnder(document, position);
  const defines = (place: Place): boolean =>
    thing?.definitions.some(
      ({ source, start }) => source === place.source && start === place.start,
    ) ?? false;
  return thing?.occurrences
    .filter((one) => withDeclaration || (one.role !== Role.Declares && !defines(one)))
    .map((one) => locationOf(document, one));
}

export function highlights(
  document: Document,
  position: Position,
): DocumentHighlight[] | undefined {
  const kinds = {
    [Role.Declares]: DocumentHighlightKind.Text,
    [Role.Drives]: DocumentHighlightKind.Write,
    [Role.Reads]: DocumentHighlightKind.Read,
  };
  // An empty answer, unlike none, keeps the editor from marking every `.names` by its spelling.
  if (!document.circuit) return undefined;
  return (thingUnder(document, position)?.occurrences ?? [])
    .filter((one) => one.source === document.source)
    .map((one) => ({ range: rangeOf(one.source, one), kind: kinds[one.role] }));
}
