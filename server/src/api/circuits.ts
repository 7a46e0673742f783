// The public `Circuit` is a handle: what lies behind it may change between releases.
import { InputError } from "../runtime/errors";
import * as service from "../service";
import type { Circuit } from "./types";

const contents = new WeakMap<Circuit, service.Opened>();

export function handleOf(opened: service.Opened): Circuit {
  const handle = Object.freeze(service.factsOf(opened));
  contents.set(handle, opened);
  return handle;
}

export function contentsOf(handle: Circuit): service.Opened {
  const found = contents.get(handle);
  if (found) return found;
  throw new InputError("Expected a circuit, as 'await read(file)' or 'approximate' gives.");
}
