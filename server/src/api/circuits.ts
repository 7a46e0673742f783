// The public `Circuit` is a handle: what lies behind it may change between releases.
import { describePlace } from "../formats/diagnostics";
import type { Encoding } from "../formats/encoding";
import { type ReadOptions, type ReadResult, soundCircuit } from "../load/read";
import { gateCount } from "../netlist/gates";
import { inputNames } from "../netlist/netlist";
import { describeWords } from "../netlist/words";
import { InputError } from "../runtime/errors";
import type { Circuit as Read } from "../formats/circuit";
import type { Circuit } from "./types";

interface Contents extends Read {
  options: ReadOptions;
  encoding: Encoding;
}

const contents = new WeakMap<Circuit, Contents>();

export function handleOf(result: ReadResult, options: ReadOptions, encoding: Encoding): Circuit {
  const circuit = soundCircuit(result);
  const { netlist, format, source } = circuit;
  const handle = Object.freeze({
    name: netlist.name,
    format,
    text: source.text,
    inputs: [...inputNames(netlist)],
    outputs: [...netlist.outputNames],
    gates: gateCount(netlist),
    reading: describeWords(netlist.words, netlist.outputNames),
    warnings: result.diagnostics.map((warning) => `${describePlace(warning)} ${warning.message}`),
  });
  contents.set(handle, { ...circuit, options: { ...options, format }, encoding });
  return handle;
}

export function contentsOf(handle: Circuit): Contents {
  const found = contents.get(handle);
  if (found) return found;
  throw new InputError("Expected a circuit, as 'await read(file)' or 'approximate' gives.");
}
