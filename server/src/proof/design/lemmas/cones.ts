// The two sides of a site, cut out of their designs.
import { type Datapath, type Node } from "../../../datapath/datapath";
import { lowerCone } from "../../../datapath/lower";
import { type Literal, Xag } from "../../../netlist/xag";
import { Naturals } from "./naturals";

/** Two nodes of one width, over inputs of one bit each. There is no state, and no mark. */
export interface Cones {
  datapath: Datapath;
  exact: Node;
  approximate: Node;
}

/** Cones with their logic, which is only built as far as it is asked for. */
export class LoweredCones {
  readonly graph: Xag;
  readonly naturals: Naturals;
  readonly width: number;
  private readonly bits = new Map<Node, Literal[]>();

  constructor(readonly cones: Cones) {
    const { cells, inputs } = cones.datapath;
    this.graph = new Xag(inputs.length);
    this.naturals = new Naturals(cells);
    this.width = cells[cones.exact].width;
    inputs.forEach(({ node }, position) => this.bits.set(node, [this.graph.input(position)]));
  }

  bitsOf(node: Node): Literal[] {
    const { bits, graph, cones } = this;
    if (!bits.has(node))
      for (const [each, own] of lowerCone(graph, cones.datapath, [node], (one) => bits.get(one)))
        bits.set(each, own);
    return bits.get(node) as Literal[];
  }
}
