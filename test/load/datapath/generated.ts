// Checks generated designs: Icarus must agree with each as a design of words, also once it is simplified.
import fs from "node:fs";
import path from "node:path";
import type { Design } from "../../../server/src/datapath/design";
import { simplify } from "../../../server/src/datapath/simplify";
import { loadDesign } from "../../../server/src/load/datapath/load";
import { parentText, simulate } from "../../differential/icarus";
import type { Parent, Trial } from "../../differential/trial";
import { Stepper } from "./stepper";

/** A cycle has one value of each input, so a reset must last until an edge of the clock. */
function withLongResets(trial: Trial): Trial {
  const { parent, design } = trial;
  const active = Number(!design.dialect.clocking?.isResetLow);
  const vectors = parent.vectors.map((vector, at) =>
    parent.vectors[at - 1]?.rst === active ? { ...vector, rst: active } : vector,
  );
  return { ...trial, parent: { ...parent, vectors } };
}

function traceOf(design: Design, parent: Parent): string[] {
  const stepper = new Stepper(design);
  const sample = (): string =>
    parent.pins
      .filter(({ direction }) => direction === "output")
      .map(({ name, width }) => {
        const { node, signed } = design.outputs.find((port) => port.name === name)!;
        const bits = stepper
          .valueOf(node)
          .toString(2)
          .padStart(design.datapath.cells[node].width, "0");
        return bits.padStart(width, signed ? bits[0] : "0");
      })
      .join(" ");
  return parent.vectors.flatMap((vector, index) => {
    stepper.set(vector);
    const before = sample();
    if (parent.firstClock === undefined) return [before];
    stepper.clock("clk", (parent.firstClock + index) % 2);
    return [before, sample()];
  });
}

/** Each disagreement and each refusal, with the seed of its design. */
export function findingsIn(trials: Trial[], root: string): string[] {
  const simulations = trials.map(withLongResets).map((trial) => {
    const folder = path.join(root, String(trial.seed));
    const files = {
      ...trial.design.files,
      "../parent.v": parentText(trial, trial.parent.overrides),
    };
    const within = (name: string): string => path.join(folder, "design", name);
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(within(name)), { recursive: true });
      fs.writeFileSync(within(name), text);
    }
    return {
      trial,
      within,
      folder: within(""),
      files: [...trial.design.compiled.files, "../parent.v"].map(within),
    };
  });
  return [...simulate(simulations)].flatMap(([{ trial, within }, trace]) => {
    const { main, files, options } = trial.design;
    if (trace instanceof Error) return `${trial.seed}: ${trace.message}`;
    const flags = {
      ...options,
      include: options.include.map(within),
      files: options.files.map(within),
    };
    try {
      const { design } = loadDesign(
        { path: within(main), text: files[main] },
        { flags },
        { withExpressions: true },
      );
      return [design, simplify(design).design].flatMap((one) => {
        const ours = traceOf(one, trial.parent);
        const step = ours.findIndex((line, at) => line !== trace[at]);
        return step < 0
          ? []
          : `${trial.seed}: at step ${step} Icarus gives ${trace[step]}, and we ${ours[step]}.`;
      });
    } catch (error) {
      return `${trial.seed}: ${(error as Error).stack}`;
    }
  });
}
