/** Partial-product generators. */
export const PPGS = ["simple", "booth"] as const;
/** Compressor trees. */
export const TREES = ["array", "wallace", "dadda", "compressor", "counter"] as const;
/** Final adders: four whose carries form a chain, then five parallel prefix trees. */
export const ADDERS = [
  "ripple",
  "lookahead",
  "skip",
  "serial",
  "brent-kung",
  "sklansky",
  "han-carlson",
  "ladner-fischer",
  "kogge-stone",
] as const;

export type Ppg = (typeof PPGS)[number];
export type Tree = (typeof TREES)[number];
export type Adder = (typeof ADDERS)[number];

export interface Architecture {
  ppg: Ppg;
  tree: Tree;
  adder: Adder;
}

export function allArchitectures(): Architecture[] {
  return PPGS.flatMap((ppg) =>
    TREES.flatMap((tree) => ADDERS.map((adder) => ({ ppg, tree, adder }))),
  );
}

/** As in `booth / dadda / kogge-stone`. */
export function describeArchitecture({ ppg, tree, adder }: Architecture): string {
  return `${ppg} / ${tree} / ${adder}`;
}
