// The public `Circuit` is a handle: what lies behind it may change between releases.
import { InputError } from "../runtime/errors";
import * as service from "../service";
import type { Circuit } from "./types";

const contents = new WeakMap<Circuit, service.Held>();

export function handleOf(held: service.Held): Circuit {
  const handle = Object.freeze(held.facts);
  contents.set(handle, held);
  return handle;
}

export function contentsOf(handle: Circuit): service.Held {
  const found = contents.get(handle);
  if (found) return found;
  throw new InputError("Expected a circuit, as 'await read(file)' or 'approximate' gives.");
}

/** A function's arguments for a command that works on gates. */
export async function onGates<Options>(
  handle: Circuit,
  [options, caller]: [Options, service.Caller<unknown>],
): Promise<[service.Opened, Options, service.Caller<unknown>]> {
  return [await service.openGates(contentsOf(handle).subject, caller), options, caller];
}
