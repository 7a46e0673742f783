// What a circuit costs in area, delay and power, and how the three make one score.
import type { Price } from "../../../common/approximation";
import type { Objective } from "../../../common/choices";
import { Random } from "../engines/random";
import { FlipSimulator } from "../engines/simulation/flip-simulator";
import type { Circuit } from "../formats/circuit";
import { mappedArea, outputBuffers } from "../netlist/cost/area";
import { levelsOf, switchedLoad } from "../netlist/cost/gate-figures";
import { Library, type LogicCell } from "../netlist/mapping/library";
import { mapToLibrary } from "../netlist/mapping/map";
import { Table } from "../netlist/netlist";
import { foldNetwork, type Network } from "../netlist/network";
import { addNetlist, nodeLiterals, verbatim } from "../netlist/to-xag";
import { type Literal, Xag, type XagData } from "../netlist/xag";
import { cellPower, cellsCost } from "../weights/library-cost";
import { draw, type Workload } from "./workload";

export interface Pricing {
  objective: Objective;
  mostDelay: number;
  /** The same limit in levels of logic, which is what the search can afford to watch. */
  mostLevels: number;
  /** The library that costs are taken from, if one is named. */
  cells?: LogicCell[];
}

export interface Scored {
  area: number;
  /** By the objective. Infinity if the circuit is too slow. */
  score: number;
}

const ROW_BYTES = 512;
/** Area breaks ties in the other objectives. */
const TIE = 1e-7;

const rounded = (value: number): number => Number(value.toPrecision(7));

export function scoreOf({ area, delay, power }: Price, { objective, mostDelay }: Pricing): number {
  if (delay > mostDelay * (1 + 1e-6)) return Infinity;
  return { area, delay, power, product: area * delay * power }[objective] + area * TIE;
}

/** Whether all of a circuit's logic lies in cells that have figures. */
function isAllCells({ copies }: Circuit): boolean {
  return copies.every(({ module: { instances, operations } }) => {
    const tables = operations.data.subarray(0, operations.length).filter((_, at) => at % 4 === 1);
    const isWiring = tables.every((table) => table === Table.Buffer || table % Table.One === 0);
    return (
      isWiring &&
      instances.every(({ module }) => !module.isCell || module.figures || module.ports.length === 1)
    );
  });
}

export class Pricer {
  readonly units: Record<keyof Price, string>;
  /** Pricing a node takes as long as this many visits of the search. */
  readonly work: number;
  private readonly library?: Library;
  private readonly hasPower: boolean;
  private simulator?: FlipSimulator;
  private capacity = 0;

  constructor(
    private readonly pricing: Pricing,
    private readonly workload: Workload,
  ) {
    const { cells } = pricing;
    this.library = cells && new Library(cells);
    this.hasPower = cells?.some(({ figures }) => figures.energy > 0) ?? false;
    this.units = {
      area: cells ? "units" : "µm²",
      delay: cells ? "ns" : "levels",
      power: this.hasPower ? "µW" : "toggles",
    };
    this.work = cells ? 300 : 25;
  }

  ofNetwork(network: Network): Scored {
    const { graph, outputs } = foldNetwork(network);
    const { objective } = this.pricing;
    const price = this.of(graph, outputs, objective === "power" || objective === "product");
    return { area: price.area, score: scoreOf(price, this.pricing) };
  }

  /** A netlist of the library's cells costs what they do. Any other is mapped first. */
  ofCircuit(circuit: Circuit): Price {
    const { netlist } = circuit;
    const graph = new Xag(netlist.inputCount, netlist.size);
    const price = this.of(graph, addNetlist(graph, netlist), true);
    if (!this.library || !isAllCells(circuit)) return price;
    const plain = new Xag(netlist.inputCount, netlist.size);
    const literals = nodeLiterals(netlist, plain.inputs(), verbatim(plain));
    const activity = this.activities(plain);
    const {
      area,
      delay,
      power = price.power,
    } = cellsCost(netlist, (node) => activity[literals[node] >> 1]) ?? price;
    return { area, delay, power };
  }

  private of(graph: Xag, outputs: Literal[], withPower: boolean): Price {
    const { library, pricing } = this;
    const toggles =
      withPower && !this.hasPower
        ? rounded(switchedLoad(graph, outputs, this.activities(graph)))
        : 0;
    if (!library)
      return { area: mappedArea(graph, outputs), delay: levelsOf(graph, outputs), power: toggles };
    const mapping = mapToLibrary(
      graph,
      outputs,
      library,
      pricing.objective === "delay" ? 0 : pricing.mostDelay,
    );
    const activity = withPower && this.hasPower ? this.activities(mapping.graph) : undefined;
    let [area, power] = [outputBuffers(outputs, graph.inputCount) * library.bufferArea, toggles];
    for (const { cell, outputs: nets } of mapping.cells) {
      area += cell.figures.area;
      if (activity)
        power += cellPower(
          cell.figures,
          nets.reduce((sum: number, net) => sum + activity[(net ?? 0) >> 1], 0),
        );
    }
    return { area: rounded(area), delay: rounded(mapping.delay), power: rounded(power) };
  }

  /** How often each node changes between two independent input vectors, on a fixed sample. */
  private activities(graph: XagData): Float32Array {
    if (!this.simulator || graph.size > this.capacity) {
      this.capacity = Math.ceil(graph.size * 1.3);
      const made = (this.simulator = new FlipSimulator(this.capacity, ROW_BYTES));
      draw(
        this.workload,
        Array.from({ length: graph.inputCount }, (_, input) => made.inputRow(input)),
        new Random(1),
      );
    }
    this.simulator.load(graph);
    this.simulator.run();
    return this.simulator.activities(graph.size, ROW_BYTES, new Float32Array(graph.size));
  }
}
