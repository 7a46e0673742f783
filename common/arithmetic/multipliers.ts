// What is found out about a multiplier.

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

export interface LikelyArchitecture extends Architecture {
  /** The networks' probability, given that the circuit is one of the templates at all. */
  confidence: number;
}

export interface Identification {
  isMultiplier: boolean;
  /** Why it is none. */
  reason?: string;
  /** How the ports were read. */
  reading?: string;
  /** The likeliest first. */
  candidates: LikelyArchitecture[];
  adders?: { half: number; full: number };
  notices: string[];
}

export type VerificationMethod = "template" | "fitted" | "algebraic" | "exhaustive" | "sat";

/** Numbers are decimal. */
export interface Counterexample extends Record<"a" | "b" | "expected" | "actual", string> {
  /** The same in words, with the ports' names. */
  text: string;
}

export interface Verification {
  verdict: "correct" | "wrong" | "unknown";
  /** The claim that the verdict is about. */
  reading: string;
  method?: VerificationMethod;
  /** The proved template that the circuit is equivalent to. */
  template?: Architecture;
  counterexample?: Counterexample;
  /** As `identify` gives them. Empty if simulation found a fault first. */
  candidates: LikelyArchitecture[];
  notices: string[];
}
