import { ADDERS, type Architecture, PPGS, TREES } from "../../../common/arithmetic/multipliers";

export function allArchitectures(): Architecture[] {
  return PPGS.flatMap((ppg) =>
    TREES.flatMap((tree) => ADDERS.map((adder) => ({ ppg, tree, adder }))),
  );
}

/** As in `booth / dadda / kogge-stone`. */
export function describeArchitecture({ ppg, tree, adder }: Architecture): string {
  return `${ppg} / ${tree} / ${adder}`;
}
