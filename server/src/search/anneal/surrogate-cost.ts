import type { FlipSimulator } from "../../engines/simulation/flip-simulator";
import { levelsOf, switchedLoad } from "../../netlist/cost/gate-figures";
import type { Network } from "../../netlist/network";
import { OBJECTIVES } from "../objectives";
import type { Problem } from "../problem";
import { WALK } from "../tuning";

/** A quick stand-in for the objective, in units of one AND gate, so that one temperature suits all. */
export class SurrogateCost {
  readonly needsActivity: boolean;
  private readonly blend: [number, number, number];
  private readonly mostLevels: number;
  private readonly levels: Float32Array;
  private readonly activity: Float32Array;
  /**
   * Power and delay count relative to these, which are those of the network at the last `rescale`.
   */
  private scale = { gates: 1, power: 1, delay: 1 };
  private figures = this.scale;

  constructor({ pricing, mostLevels, start }: Problem, capacity: number) {
    this.blend = OBJECTIVES[pricing.objective].blend;
    this.needsActivity = this.blend[1] > 0;
    this.mostLevels = Math.max(mostLevels, levelsOf(start, start.outputs));
    [this.levels, this.activity] = [new Float32Array(capacity), new Float32Array(capacity)];
  }

  isTooSlow(network: Network): boolean {
    return (
      this.mostLevels < Infinity &&
      levelsOf(network, network.outputs, 0, this.levels) > this.mostLevels
    );
  }

  /** If `needsActivity`, the sample must have been run on this network. */
  cost(network: Network, gates: number, sample: FlipSimulator, bytes: number): number {
    const [ofArea, ofPower, ofDelay] = this.blend;
    if (ofArea === 1) return gates;
    const activity = ofPower > 0 && sample.activities(network.size, bytes, this.activity);
    const power = 1 + (activity ? switchedLoad(network, network.outputs, activity) : 0);
    const delay =
      1 + (ofDelay > 0 ? levelsOf(network, network.outputs, WALK.delaySoftness, this.levels) : 0);
    const { scale } = this;
    this.figures = { gates: gates + 1, power, delay };
    return (
      ofArea * gates +
      scale.gates * ((ofPower * power) / scale.power + (ofDelay * delay) / scale.delay)
    );
  }

  /** Takes the network that was last costed as the measure. */
  rescale(): void {
    this.scale = this.figures;
  }
}
