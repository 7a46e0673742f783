import type { Approximation } from "../../../common/approximation";
import { type CellChoice, cellChoiceOf, isAllCells } from "../formats/cells/logic-cells";
import type { Circuit } from "../formats/circuit";
import { type Technology, USUAL_TECHNOLOGY } from "../netlist/cost/cost-model";
import { circuitDepth, gateCount } from "../netlist/gates";
import type { Network } from "../netlist/network";
import type { Region } from "../netlist/region";
import { readBack, textsOf } from "../rewrite/write-back";
import { withUsual } from "../runtime/options";
import { SEARCH_OPTIONS } from "../search/options";
import { Pricer, type Pricing, scoreOf, withMargin } from "../search/pricing";
import { workloadOf } from "../search/workload";
import type { ApproximateRequest } from "./request";

export type TextCost = Approximation["before"];

/** Prices a circuit's text and the texts of its results alike, in the cells that it names. */
export class TextPricer {
  readonly pricing: Pricing;
  readonly before: TextCost;
  private readonly choice?: CellChoice;
  private readonly pricer: Pricer;

  constructor(
    private readonly circuit: Circuit,
    private readonly request: ApproximateRequest,
  ) {
    const { objective, delayMargin } = withUsual(SEARCH_OPTIONS, request);
    const choice = (this.choice = cellChoiceOf(circuit));
    const technology: Technology = choice?.hasFigures
      ? { kind: "library", cells: choice.cells }
      : USUAL_TECHNOLOGY;
    this.pricing = { objective, technology, mostDelay: Infinity };
    this.pricer = new Pricer(this.pricing, workloadOf(circuit.netlist, request.trace));
    this.before = this.costOf(circuit);
    this.pricing.mostDelay = withMargin(this.before.delay, delayMargin);
  }

  get units(): Approximation["units"] {
    return this.pricer.model.units;
  }

  get isMapped(): boolean {
    return this.choice?.isMapped ?? false;
  }

  /**
   * The cheapest way to write a network, read afresh. Undefined unless it costs less than the
   * circuit.
   */
  cheaperText(network: Network, region: Region): { circuit: Circuit; cost: TextCost } | undefined {
    const { circuit, choice, pricing } = this;
    const best = [...textsOf(circuit, region, network, choice, pricing.mostDelay)]
      .map((text) => readBack(circuit, text, this.request.read ?? {}))
      .map((one) => ({ circuit: one, cost: this.costOf(one) }))
      .reduce((least, next) =>
        scoreOf(next.cost, pricing) < scoreOf(least.cost, pricing) ? next : least,
      );
    return scoreOf(best.cost, pricing) < scoreOf(this.before, pricing) ? best : undefined;
  }

  private costOf(circuit: Circuit): TextCost {
    const { netlist } = circuit;
    const price = this.pricer.ofNetlist(netlist, this.choice?.hasFigures && isAllCells(circuit));
    return { gates: gateCount(netlist), depth: circuitDepth(netlist), ...price };
  }
}
