import { inputNames, type Netlist } from "../../netlist/netlist";
import { nodeLiterals } from "../../netlist/to-xag";
import { type Literal, Xag } from "../../netlist/xag";
import { InputError } from "../../runtime/errors";
import { blifName } from "../blif/writer";
import { scalarOutputs, wordDirectives } from "../flat-names";

/** An AND graph with its ports. The last inputs of `graph` are the latches' outputs. */
export interface AigerDesign {
  graph: Xag;
  outputs: Literal[];
  latches: { next: Literal; init: number }[];
  /** Of all inputs of the graph. */
  inputNames: string[];
  outputNames: string[];
  comments: string[];
}

/** An AND or XOR from ANDs alone. */
export function andOnly(graph: Xag, isXor: number, a: Literal, b: Literal): Literal {
  return isXor ? graph.and(graph.and(a, b) ^ 1, graph.or(a, b)) : graph.and(a, b);
}

export function writeAiger(netlist: Netlist, binary: boolean): Buffer {
  const clocks = new Set(
    netlist.boxes.map(
      ({ kind, inputs }) => `${kind} ${inputs.slice(1).map((pin) => netlist.outputs[pin.net])}`,
    ),
  );
  const isPlain = netlist.boxes.every(
    ({ kind, inputs }) =>
      ["re", "fe", "global"].includes(kind) &&
      inputs.every(({ name }) => name === "D" || name === "C"),
  );
  if (!isPlain || clocks.size > 1) {
    throw new InputError(
      "AIGER has only flip-flops on one clock: no second clock, level latch, asynchronous reset or black box.",
    );
  }
  const graph = new Xag(netlist.inputCount, netlist.size);
  const literals = nodeLiterals(netlist, graph.inputs(), (isXor, a, b) =>
    andOnly(graph, isXor, a, b),
  );
  const literalOf = (output: number): Literal => literals[netlist.outputs[output]];
  const names = netlist.outputNames.map(blifName);
  const scalars = scalarOutputs(netlist, names);
  const design = {
    graph,
    outputs: scalars.map(({ bits }) => literalOf(bits[0])),
    latches: netlist.boxes.map(({ inputs, init }) => ({ next: literalOf(inputs[0].net), init })),
    inputNames: inputNames(netlist),
    outputNames: scalars.map(({ name }) => name),
    comments: wordDirectives(netlist, scalars, names),
  };
  return encodeAiger(design, binary);
}

export function encodeAiger(
  { graph, outputs, latches, inputNames, outputNames, comments }: AigerDesign,
  binary: boolean,
): Buffer {
  const inputCount = graph.inputCount - latches.length;
  const latchLine = ({ next, init }: AigerDesign["latches"][0], index: number): string => {
    const own = graph.input(inputCount + index);
    return [...(binary ? [] : [own]), next, ...(init === 0 ? [] : [init === 1 ? 1 : own])].join(
      " ",
    );
  };
  const head = [
    `${binary ? "aig" : "aag"} ${graph.size - 1} ${inputCount} ${latches.length} ${outputs.length} ${graph.gateCount}`,
    ...(binary ? [] : graph.inputs().slice(0, inputCount)),
    ...latches.map(latchLine),
    ...outputs,
  ];
  const packed: number[] = [];
  const pack = (delta: number): void => {
    for (; delta >= 128; delta >>>= 7) packed.push((delta & 127) | 128);
    packed.push(delta);
  };
  for (let node = graph.inputCount + 1; node < graph.size; node++) {
    const [high, low] = [graph.right[node], graph.left[node]];
    if (binary) [node * 2 - high, high - low].forEach(pack);
    else head.push(`${node * 2} ${high} ${low}`);
  }
  const tail = [
    ...inputNames.map(
      (name, index) =>
        `${index < inputCount ? `i${index}` : `l${index - inputCount}`} ${blifName(name)}`,
    ),
    ...outputNames.map((name, index) => `o${index} ${name}`),
    ...(comments.length > 0 ? ["c", ...comments] : []),
  ];
  const text = (lines: (string | number)[]): Buffer =>
    Buffer.from(lines.map((line) => `${line}\n`).join(""));
  return Buffer.concat([text(head), Buffer.from(packed), text(tail)]);
}
