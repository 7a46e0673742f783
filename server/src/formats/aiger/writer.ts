import { behaviourOf, hasPin, labelOf } from "../../netlist/boxes";
import { type Box, firstGate, type Netlist } from "../../netlist/netlist";
import { nodeLiterals } from "../../netlist/to-xag";
import { type Literal, Xag } from "../../netlist/xag";
import { InputError } from "../../runtime/errors";
import { blifName } from "../blif/writer";
import { barePortNames, flatNames, Namer } from "../flat-names";
import { bareDirectives } from "../port-directive";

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
  const graph = new Xag(netlist.inputCount, netlist.size);
  const literals = nodeLiterals(netlist, graph.inputs(), (isXor, a, b) =>
    andOnly(graph, isXor, a, b),
  );
  const literalOf = (output: number): Literal => literals[netlist.outputs[output]];
  const namer = new Namer(blifName);
  const ports = barePortNames(netlist, namer);
  refuseOtherBoxes(netlist, literalOf, ports.input.length);
  const { nodes } = flatNames(netlist, ports, (wanted) => namer.unique(wanted));
  const design = {
    graph,
    outputs: ports.output.map((_, output) => literalOf(output)),
    latches: netlist.boxes.map(({ inputs, init }) => ({ next: literalOf(inputs[0].net), init })),
    inputNames: nodes.slice(1, firstGate(netlist)),
    outputNames: ports.output,
    comments: bareDirectives(netlist, ports, blifName),
  };
  return encodeAiger(design, binary);
}

/** Every latch of AIGER steps at once, which stands for the rising edge of one input. */
function refuseOtherBoxes(
  netlist: Netlist,
  literalOf: (output: number) => Literal,
  primaryInputs: number,
): void {
  const clockOf = ({ inputs }: Box): Literal | undefined =>
    inputs.filter(({ name }) => name === "C").map(({ net }) => literalOf(net))[0];
  const faultOf = (box: Box): string | undefined => {
    const clock = clockOf(box);
    if (!["re", "global"].includes(box.kind) || hasPin(box, "S") || hasPin(box, "R"))
      return `is ${behaviourOf(box)}`;
    if (clock !== clockOf(netlist.boxes[0])) return "has a second clock";
    if (clock !== undefined && (clock & 1 || clock < 2 || clock >> 1 > primaryInputs))
      return "has a clock that is not an input";
    return undefined;
  };
  const box = netlist.boxes.find(faultOf);
  if (!box) return;
  throw new InputError(
    `AIGER has only flip-flops on one clock, at its rising edge, and ${labelOf(netlist, box)} ${faultOf(box)}. Write BLIF instead.`,
  );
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
