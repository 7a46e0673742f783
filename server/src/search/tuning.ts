// The constants that the search is tuned by. None bears on what is proved, only on what is found.
// A change to any of them changes the results that test/released pins.

/** How the annealer's time is divided. */
export const ROUNDS = {
  /**
   * When each round ends, as a share of the time, and what its runs start from. Runs differ widely,
   * so the first part goes to restarts; the true cost is slow, so only the last part is charged it.
   */
  plan: [
    { until: 0.45, kind: "fresh" },
    { until: 0.58, kind: "reheat" },
    { until: 0.7, kind: "reheat" },
    { until: 0.85, kind: "polish" },
    { until: 1, kind: "polish" },
  ],
  /** Counted milliseconds of all lanes for an effort of 1, which makes it a second on two cores. */
  msPerEffort: 2000,
  /**
   * A fixed effort has two lanes for each this much, whatever the threads, or the result would
   * depend on them.
   */
  effortPerLanePair: 30,
  mostLanes: 16,
  /**
   * One proof may take one in this many parts of the time, so that a hard one cannot use it all up.
   */
  proofsInTime: 25,
  /** But at least this long, or a short search could prove nothing. */
  leastProofMs: 100,
  /**
   * Where proofs are hard, annealing does not get under this share of the cost, so it is not tried.
   */
  outOfReach: 0.85,
  /** After this many runs in a row without a gain, a small circuit has nothing left to give. */
  patience: 200,
} as const;

/**
 * One run. No one schedule suits every circuit, so each run draws its own from these ranges.
 * Temperatures and prices are in AND gates.
 */
export const SCHEDULE = {
  /** Each node has about as many replacements as there are nodes, so steps go by the square. */
  stepsPerSizeSquared: 2,
  leastSteps: 2000,
  /** Steps between two looks at the clock, the prices and the incumbent. */
  batch: 32,
  /** From a start with budget left: hot enough to change its structure, while the budget rises. */
  fresh: { hot: [0.3, 0.7], cold: 0.14, ramp: [0.15, 0.5], errorPrice: [10, 40] },
  /** From the best so far: cooler, so that most of it survives. */
  reheat: { hot: [0.2, 0.5], cold: 0.14, errorPrice: [5, 40] },
  /** Under the true cost, whose differences are smaller than a gate. */
  polish: { hot: [0.1, 0.25], cold: 0.06, errorPrice: [1, 10] },
  /** The share of the budget that a ramp rises from, so that no early move spends all of it. */
  rampStart: 0.1,
  /** It rises in stages, since each one builds the budget's logic anew. */
  rampStages: 24,
  /** A run is cold by this share of its time, so that its last proof still fits. */
  coldBy: 0.97,
} as const;

/** Limits on means, which no single pattern breaks. */
export const MEANS = {
  /** An error is unusually large from this many times the mean, or the root of the mean square. */
  spread: { distance: 8, square: 5 },
  /**
   * How far past its limit a mean may stray at the start of a run, so that a walk can cross ridges.
   */
  overshoot: 0.3,
  /** The share of the run by which it must be back, since only networks within it are kept. */
  backBy: 0.8,
  /**
   * From this share of a run on, the aim sinks under the limit at this rate, so that the run ends
   * within it.
   */
  aim: { from: 0.7, rate: 0.1 },
  /**
   * The price of a whole limit starts at this share of the cost, and may change by e^rate over a
   * run, by e^mostStep at once. It stays between `least` gates and `most` times the cost, so that
   * it can always come back in time.
   */
  pressure: { first: 0.2, rate: 60, mostStep: 0.5, least: 0.3, most: 10 },
  /** Batches after which the sample is drawn anew, so that the walk does not fit its means to it. */
  resampleEvery: 16,
  /** A walk fits its bank too, so a sampled mean is first held to this share of its limit. */
  sampledShare: 0.97,
  /**
   * The most excess that one failure on fresh samples lowers that share for, as one may be chance.
   */
  mostExcess: 1.2,
} as const;

export const WALK = {
  /**
   * The banks check moves in batches of this weight, since few fail. One that the sample takes for
   * exact weighs 1.
   */
  batch: 32,
  /** One that changes a value is likelier to fail, and a failure undoes the whole batch. */
  inexactMove: 8,
  /** Patterns that the sample takes in from a failure. More would push out earlier ones. */
  lessonsPerFailure: 2,
  /** How much worse a move may look on a quick measure, and still get the slow one. */
  benefitOfDoubt: 0.4,
  /**
   * How much the paths just short of the longest count in delay, so that shortening one of several
   * gains.
   */
  delaySoftness: 0.3,
  /**
   * A network may grow by this factor and these nodes, for uphill moves. Every buffer is of that
   * size.
   */
  growth: { factor: 1.25, nodes: 32 },
  /** The quick cost of an average node, which scales the true cost to the same temperatures. */
  costPerNode: 1.25,
} as const;

/** Caps on the work of one step. Many cheap steps find more than a few thorough ones. */
export const RESUBSTITUTION = {
  /**
   * Divisors that cover the on-set or the off-set. Pairs of them are tried, which takes the square.
   */
  mostCovering: 40,
  /** Pairs that are scored for each kind of gate. */
  mostPairs: 24,
  /** Divisors for two gates, which are taken from around the pivot only. */
  mostNearby: 40,
  /** Top gates that are drawn for two gates, of each kind. */
  twoGateTries: 2,
} as const;

export const INCUMBENT = {
  /** The most of the time that goes to pricing networks, and to proofs. The rest is the walk's. */
  timeShare: { pricing: 0.12, proving: 0.5 },
  /**
   * The quick cost is rough, so a network within this factor of the run's lowest, plus a gate, is
   * priced.
   */
  nearLowest: 1.03,
  /** Nodes. A larger circuit starts with the moves that are easy to prove. */
  hardFrom: 4000,
  /**
   * The largest fan-out cone that a move may have there: at first, and at least. It widens slowly
   * after a proof that took under a quarter of its time, and narrows fast after one that ran out.
   */
  cone: { first: 8, least: 4, widening: 1.2, narrowing: 3 },
  /**
   * Unproved networks to fall back on after a counterexample. Past this, every other one is
   * dropped.
   */
  mostHistory: 48,
} as const;

export const STARTS = {
  /**
   * A start whose proof takes longer is too hard to search from, as each change needs one like it.
   */
  proofMs: 1000,
  /**
   * The shares of the droppable error that truncated starts spend. What they leave is the
   * annealer's.
   */
  spent: [1, 0.6, 0.25],
  /** Past this many products, a polynomial is no plain arithmetic. */
  mostProducts: 40_000,
  /** Words times nodes. Each word is tried for arithmetic by simulating the whole circuit. */
  mostWordNodes: 50_000_000,
} as const;

/** Banks of patterns, in blocks of 4,096. Each check simulates all of a bank, so they are small. */
export const BANKS = {
  /** Up to this many inputs a bank holds them all, and passing it is a proof. */
  mostListedInputs: 16,
  /** A proof follows the worst-case bank, so it need only catch most faults. */
  worstCaseBlocks: 8,
  meanBlocks: 16,
  /** With more inputs and outputs than this, a full bank takes seconds to fill, so it has a quarter. */
  mostRows: 10_000,
  /**
   * Unseen by the search. Only a network that would be the best is run on them, so there can be
   * more.
   */
  freshBlocks: 48,
  /**
   * Standard errors that a mean on those must stay under its limit by, so that the last check
   * agrees.
   */
  confidence: 4,
} as const;

/** The published methods. */
export const PRUNING = {
  /** Counted milliseconds for an effort of 1, on their one thread. */
  msPerEffort: 1000,
  /** The share of the time that one proof may take, so that a bisection can fail a few times. */
  proofShare: 1 / 8,
  /** Kept in case the best do not pass the last check. */
  mostCandidates: 4,
  /** A gate is tied to 1 above this share of ones: over a half by more than sampling strays. */
  mostlyOne: 0.51,
  /** The conflicts of each turn at a question of `mus`. Between turns it looks at the time. */
  turns: [64, 256, ...new Array<number>(20).fill(1024)],
  /** The share of the time after which, with no subset found, `mus` gives up on the solver. */
  patience: 0.4,
} as const;

/**
 * What work counts as under a fixed effort. The unit is a visit: the time that one node costs in one
 * step of the walk. They make an effort last about as long whatever it is spent on.
 */
export const WORK = {
  msPerVisit: 7e-5,
  conflictsPerMs: 15,
  /** Gate evaluations by the kernel that take as long as a visit. */
  evaluationsPerVisit: 30_000,
  /** Visits of each node for: a step's flip, a block of a bank, all the banks, and a proof. */
  perNode: { step: 0.45, block: 0.3, banks: 10, trivialProof: 5, proof: 200 },
  /** Visits for a step, however small the network. */
  perStep: 40,
  /** Visits of each node for a published method's edit, its pricing, and a question of `mus`. */
  pruning: { edit: 20, pricing: 200, question: 60 },
  /** A conflict of `mus` counts for more, since it stands for the turn that then succeeds, too. */
  musConflictsPerMs: 8,
} as const;
