// From the checked cells of a design to a datapath.
import { DatapathBuilder } from "../../datapath/builder";
import { coneOfNodes, type Datapath, isSource, type Node } from "../../datapath/datapath";
import type { Pin, Port } from "../../datapath/design";
import { ReadFault } from "../../formats/diagnostics";
import { LIMITS } from "../../formats/limits";
import { quote } from "../../runtime/errors";
import type { Attempt } from "../rtl/attempts";
import { outputPinOf } from "../rtl/drivers";
import { unsupportedCell } from "../rtl/gates";
import { asUndeclared } from "../rtl/messages";
import { Bit, bitsOf, type Cell, type Signal, type Wire } from "../rtl/rtlil";
import { contentsOf } from "../rtl/unknowns";
import { arraysToRegisters } from "./arrays";
import { bitwiseNode } from "./bitwise";
import type { Bodies } from "./bodies";
import { type BoxPin, expandBoxes } from "./boxes";
import { clockNames, crossingsIn } from "./clocks";
import { settleFaults } from "./faults";
import { Lanes } from "./lanes";
import { liveCells } from "./live";
import { Logic, type Part, partOf, slicePart } from "./logic";
import { isSigned, operatorNode } from "./operators";
import { sortParts, withoutLoops } from "./order";
import { State } from "./state";
import { Storage } from "./storage";
import { Wiring } from "./wiring";

/** The cells that stand for the operators of Verilog whose results are numbers, or choose among them. */
const OPERATOR =
  /^\$(add|sub|mul|div|mod|pow|neg|ss?h[lr]|not|and|or|xn?or|lt|le|gt|ge|eqx?|nex?|mux)$/;

export interface Wanted {
  /** Signals besides the outputs that a second design must have too. */
  pinned: Signal[];
  /** Signals that only this design needs. */
  watched: Signal[];
  /** Whether a cell comes from the design's own text. */
  isOwn(cell: Cell): boolean;
  /** Variables are split as they are here. */
  like?: Datapath;
  bodies?: Bodies;
}

export interface Translation {
  wiring: Wiring;
  inputs: Port[];
  outputs: Port[];
  /** For each output, the positions at which a lane starts. */
  lanes: number[][];
  /** All but those of outputs and conditions. Their names may repeat. */
  pins: Pin[];
  /** Each written operator, and its mark. */
  sites: Map<Cell, { part: Part; node: Node }>;
}

export function translate(attempt: Attempt, wanted: Wanted): Translation {
  const { rtlil, ports, drivers, places } = attempt;
  const outputWires = ports.filter(({ direction }) => direction === "output");
  const driving = outputWires.map((wire) =>
    bitsOf(wire).map((bit) => drivers.valueOf(bit, wire.attributes.src)),
  );
  const boxPins = expandBoxes(attempt);
  const boxInputs = boxPins.filter(({ direction }) => direction === "input");
  const { logic, storage, observed } = logicOf(
    attempt,
    [...driving, ...boxInputs.map(({ signal }) => signal), ...wanted.pinned],
    wanted.watched,
  );
  const outputBits = driving.map((signal) => logic.bitwise("$buf", [signal]));
  const sorted = sortParts(logic);
  const lanes = new Lanes(logic, sorted.ordered);
  const wiring = new Wiring(new DatapathBuilder(), logic.size);
  const { builder } = wiring;
  const state = new State(logic, storage, lanes, wiring, wanted.like);

  const clocks = clockNames(storage.clocks, attempt);
  const inputs = addInputs(attempt, boxPins, storage, clocks, wiring);
  const faults = new Map<Node, () => ReadFault>();
  for (const [name, fault] of drivers.faults) {
    const node = builder.add("input", 1, [], { index: -1 - faults.size });
    wiring.set(bitsOf(rtlil.wire(name) as Wire), node);
    faults.set(node, () => asUndeclared(fault(), attempt.log()));
  }
  state.declare();

  const masks = new Set(
    [...storage.memories.values()].flatMap(({ writes }) =>
      writes.map(({ enable }) => logic.driverOf[enable[0]]),
    ),
  );
  const isWritten = (cell: Cell): boolean =>
    OPERATOR.test(cell.type) &&
    cell.src !== undefined &&
    !cell.name.includes("$proc") &&
    observed.has(cell) &&
    wanted.isOwn(cell);
  // Yosys fills the multiplexers of a block with x where nothing selects it.
  const dropsUnknowns = places.nearestValue("x", undefined) === undefined;
  const sites: Translation["sites"] = new Map();
  for (const part of withoutLoops(logic, sorted, lanes)) {
    const { type, output, aligned, whole, cell } = part;
    if (type === "$ff" || output.length === 0) continue;
    let node: Node | undefined;
    if (aligned.length > 0) {
      const pieces = lanes
        .of(output)
        .map(([from, to]) => bitwiseNode(slicePart(part, from, to), logic, wiring, dropsUnknowns));
      node = pieces.length > 1 ? builder.concat(pieces) : pieces[0];
    } else if (type === "$body") {
      node = wanted.bodies?.copy(cell as Cell, builder, (from, to) =>
        wiring.get(whole[0].slice(from, to)),
      );
    } else if (type === "$call") {
      node = builder.add(
        "call",
        whole[0].length,
        whole.map((signal) => wiring.get(signal)),
      );
    } else node = type.startsWith("$memrd") ? state.read(part) : operatorNode(part, wiring);
    if (node === undefined) throw unsupportedCell(cell as Cell, places);
    if (builder.widthOf(node) < output.length)
      node = builder.resize(node, output.length, type === "$call" && isSigned(cell));
    if (cell && isWritten(cell) && !masks.has(part)) {
      node = builder.add("site", builder.widthOf(node), [node], { index: sites.size });
      sites.set(cell, { part, node });
    }
    wiring.set(output, node);
  }
  state.connect();

  const { datapath } = builder;
  const isFree = (node: Node): boolean => isSource(datapath.cells[node]);
  for (const cell of observed)
    if (cell.pins.AD && coneOfNodes(datapath, [wiring.get(cell.pins.AD)]).some(isFree))
      throw unsupportedCell(cell, places);
  const mattering = new Set([...observed].map((cell) => cell.pins.Q?.[0] ?? cell.pins.DATA?.[0]));
  const pins = [
    ...storage.clocks.map(({ bit }, at): Pin => ({
      name: clocks[at],
      node: wiring.get([bit]),
      kind: "clock",
    })),
    ...state.pins((bit) => mattering.has(bit)),
    ...boxInputs.map(({ name, signal }): Pin => ({ name, node: wiring.get(signal), kind: "box" })),
    ...crossingsIn(datapath, state.clocksOf),
  ];
  const outputs = outputWires.map((wire, at) => portOf(wire, wiring.get(outputBits[at])));
  const conditions = [...wanted.pinned, ...wanted.watched].map((signal) => wiring.get(signal));
  settleFaults(builder, faults, [...[...outputs, ...pins].map(({ node }) => node), ...conditions]);
  return {
    wiring,
    inputs,
    outputs,
    lanes: outputBits.map((bits) => lanes.of(bits).map(([from]) => from)),
    pins,
    sites,
  };
}

/** The logic that the signals depend on. `observed` has the cells that the first list needs. */
function logicOf(
  { rtlil, places }: Attempt,
  pinned: Signal[],
  watched: Signal[],
): { logic: Logic; storage: Storage; observed: Set<Cell> } {
  const huge = rtlil.memories.find(({ size }) => size > LIMITS.flatSize);
  if (huge) {
    const message = `The memory ${quote(huge.name.slice(1))} has more words than the limit of ${LIMITS.flatSize.toLocaleString("en")}. Make it smaller, or make it a black box.`;
    throw new ReadFault("limit-exceeded", places.of(huge.src), message);
  }
  const contents = contentsOf(rtlil);
  arraysToRegisters(rtlil, contents);
  const cells = rtlil.cells.filter(({ type }) => !type.startsWith("$meminit"));
  const [observed, others] = liveCells(cells, rtlil.wireOf.length, [pinned, watched]);
  const live = cells.filter((cell) => observed.has(cell) || others.has(cell));
  const hasState = (cell: Cell): boolean => (outputPinOf(cell) ?? "Q") === "Q";
  const logic = new Logic(rtlil);
  for (const cell of live.filter((one) => !hasState(one))) {
    const { A, S, Y } = cell.pins;
    if (cell.type !== "$demux") logic.add(partOf(cell));
    else
      for (let word = 0; word * A.length < Y.length; word++)
        logic.mux(
          logic.equals(S, word),
          A,
          A.map(() => Bit.Zero),
          Y.slice(word * A.length, (word + 1) * A.length),
        );
  }
  return { logic, storage: new Storage(logic, live.filter(hasState), contents), observed };
}

function portOf({ name, width, offset, isAscending, signed }: Wire, node: Node): Port {
  const [lsb, msb] = isAscending ? [offset + width - 1, offset] : [offset, offset + width - 1];
  return { name: name.slice(1), node, signed, msb, lsb };
}

/** The ports come first. */
function addInputs(
  { ports }: Attempt,
  boxPins: BoxPin[],
  { clocks, resets }: Storage,
  names: string[],
  wiring: Wiring,
): Port[] {
  const { builder } = wiring;
  const inputs = ports
    .filter(({ direction }) => direction === "input")
    .map((wire) => {
      const port = portOf(wire, builder.input(wire.name.slice(1), wire.width));
      wiring.set(bitsOf(wire), port.node);
      const [edges, levels] = [clocks, resets].map((list) =>
        list.filter(({ bit }) => bit === wire.first && wire.width === 1),
      );
      if (edges.length > 0)
        port.role = edges.some(({ isHigh }) => isHigh) ? "clock" : "falling-clock";
      else if (levels.length > 0) port.role = levels[0].isHigh ? "reset" : "low-reset";
      return port;
    });
  for (const { name, direction, signal } of boxPins)
    if (direction === "output") wiring.set(signal, builder.input(name, signal.length, "box"));
  clocks.forEach(
    ({ tick }, at) => tick !== Bit.One && wiring.set([tick], builder.input(names[at], 1, "tick")),
  );
  return inputs;
}
