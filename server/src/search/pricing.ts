// What a circuit costs in area, delay and power, and how the three make one score.
import type { Price } from "../../../common/approximation";
import { Random } from "../engines/random";
import { FlipSimulator } from "../engines/simulation/flip-simulator";
import { type CostModel, costModelOf, type Technology } from "../netlist/cost/cost-model";
import { cellsCost } from "../netlist/cost/placed-cells";
import type { Netlist } from "../netlist/netlist";
import { foldNetwork, type Network } from "../netlist/network";
import { addNetlist, nodeLiterals, verbatim } from "../netlist/to-xag";
import { type Literal, Xag, type XagData } from "../netlist/xag";
import { type ObjectiveName, OBJECTIVES } from "./objectives";
import { draw, type Workload } from "./workload";

export interface Pricing {
  objective: ObjectiveName;
  technology: Technology;
  mostDelay: number;
}

export interface Scored {
  area: number;
  /** By the objective. Infinity if the circuit is too slow. */
  score: number;
}

const ROW_BYTES = 512;
/** Area breaks ties in the other objectives. */
const TIE = 1e-7;

export function scoreOf(price: Price, { objective, mostDelay }: Pricing): number {
  if (price.delay > mostDelay * (1 + 1e-6)) return Infinity;
  return OBJECTIVES[objective].of(price) + price.area * TIE;
}

/** What a delay, or a count of levels, may grow to. */
export function withMargin(delay: number, margin: number | "none"): number {
  return margin === "none" ? Infinity : delay * (1 + margin);
}

/** Prices circuits by a cost model, with the switching that a workload causes. */
export class Pricer {
  readonly model: CostModel;
  private simulator?: FlipSimulator;
  private capacity = 0;

  constructor(
    private readonly pricing: Pricing,
    private readonly workload: Workload,
  ) {
    this.model = costModelOf(pricing.technology);
  }

  ofNetwork(network: Network): Scored {
    const { graph, outputs } = foldNetwork(network);
    const price = this.of(graph, outputs, OBJECTIVES[this.pricing.objective].needsPower);
    return { area: price.area, score: scoreOf(price, this.pricing) };
  }

  /** A netlist that is all library cells costs what they do. Any other is mapped first. */
  ofNetlist(netlist: Netlist, isAllCells = false): Price {
    const graph = new Xag(netlist.inputCount, netlist.size);
    const price = this.of(graph, addNetlist(graph, netlist), true);
    if (!isAllCells) return price;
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
    const { objective, mostDelay } = this.pricing;
    const activities = withPower ? this.activities.bind(this) : undefined;
    return this.model.price(graph, outputs, objective === "delay" ? 0 : mostDelay, activities);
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
