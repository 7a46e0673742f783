// An obstacle in a sentence.
import type { Reason } from "../../../common/design-result";
import { type Node, sourcesOf } from "../datapath/datapath";
import type { Design, Pin } from "../datapath/design";
import type { Obstacle } from "../proof/design/claim";

const PINS: Record<Pin["kind"], (name: string) => string> = {
  output: (name) => `It steers the output '${name}', which is kept exact.`,
  clock: (name) => `It steers the clock '${name}', which must stay exact.`,
  reset: (name) => `It steers the reset '${name}', which must stay exact.`,
  address: (name) => `It steers the address '${name}', which must stay exact.`,
  enable: (name) => `It steers the enable '${name}', which must stay exact.`,
  box: (name) => `It feeds '${name}', the input of a black box, which must stay exact.`,
  crossing: (name) => `It feeds '${name}', which crosses to another clock and must stay exact.`,
  condition: (name) => `It steers the condition '${name}', which must stay exact.`,
};

export const listOf = (names: string[]): string => names.map((name) => `'${name}'`).join(" and ");

/** For the obstacles of one design. */
export class Explainer {
  private readonly names = new Map<Node, string>();

  /** A node without a name of its own takes that of the nearest signal that it feeds. */
  constructor(private readonly design: Design) {
    const { datapath, outputs, words, signals } = design;
    const named = [...datapath.registers, ...words, ...outputs];
    for (const [name, node] of [...named.map((one) => [one.name, one.node] as const), ...signals])
      if (!this.names.has(node)) this.names.set(node, name);
    for (const [node, name] of this.names)
      for (const source of sourcesOf(datapath, datapath.cells[node]))
        if (!this.names.has(source)) this.names.set(source, name);
  }

  explain(obstacle: Obstacle): Omit<Reason, "advice"> {
    const { design } = this;
    switch (obstacle.kind) {
      case "pin": {
        const { kind, name } = obstacle.pin;
        return { kind: kind === "crossing" ? "crosses-clocks" : "control", text: PINS[kind](name) };
      }
      case "steers":
        return {
          kind: "control",
          text: `It steers a comparison or other logic in ${this.nameOf(obstacle.node)}, where a small error may become a large one.`,
        };
      case "wraps": {
        const { word, node } = obstacle;
        const name = word === undefined ? this.nameOf(node) : `'${design.words[word].name}'`;
        return {
          kind: "wraps",
          text: `${name} may wrap: near an end of its range, a small error would become the largest there is.`,
        };
      }
      case "accumulates": {
        const { register, isCountable, coefficients } = obstacle;
        const start = `Its error accumulates in '${register}'`;
        const text = coefficients
          ? `${start}, which forgets too little of it, or nothing, for some values of ${listOf(coefficients)}.`
          : isCountable && design.cycles === undefined
            ? `${start}, and nothing limits for how long.`
            : `${start}, and no bound on it was found.`;
        return { kind: "accumulates", text };
      }
      case "loop": {
        const { register, coefficients } = obstacle;
        const all = coefficients.length > 0 ? `, for all values of ${listOf(coefficients)}` : "";
        return {
          kind: "proof-ran-out",
          text: `The proof found no bound for its error in the loop through '${register}'${all}.`,
        };
      }
      case "exact-when":
        return {
          kind: "exact-when",
          text: `It also serves the cycles where '${obstacle.text}' holds, which must be exact.`,
        };
      case "ran-out":
        return {
          kind: "proof-ran-out",
          text: `The proof could not follow its error through ${this.nameOf(obstacle.node)}. That is a limit of Inexact's.`,
        };
    }
  }

  private nameOf(node: Node): string {
    const name = this.names.get(node);
    return name === undefined ? "the logic after it" : `'${name}'`;
  }
}
