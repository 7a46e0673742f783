// Supply voltages for the gates of an overclocked adder.

export const SCHEMES = ["optimized", "uniform", "bivos"] as const;

export type Scheme = (typeof SCHEMES)[number];

export interface AllocationRequest {
  width: number;
  /** In ps. */
  period: number;
  /** One of these: a share of the energy at the highest voltage, or an average error. */
  energy?: number;
  error?: number;
  /** How many supplies there may be. */
  levels?: number;
  /** Between the voltages that supplies are chosen from, in V. */
  step?: number;
  /** A CSV file of delays and energies. */
  gates?: string;
}

export interface Tradeoff {
  /** As a share of the energy at the highest voltage. */
  energy: number;
  /** In decimal. */
  averageError: string;
}

export interface Allocation extends Tradeoff {
  femtojoules: number;
  /** False for a baseline that cannot meet the target. It then comes as near as it can. */
  meetsTarget: boolean;
  /** For each bit, lowest first: its propagate XOR, its sum XOR and its carry MUX. */
  voltages: number[];
}

export interface Allocations extends Record<Scheme, Allocation> {
  /** For each scheme, the least error at each energy, by rising energy. */
  curves: Record<Scheme, Tradeoff[]>;
  notices: string[];
}
