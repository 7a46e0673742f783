/** Input past one of these is refused at once. docs/formats.md lists them. */
export const LIMITS = {
  fileBytes: 256 * 1024 * 1024,
  /** Two-input nodes and instances, after flattening. */
  flatSize: 8_000_000,
  hierarchyDepth: 200,
  /** Different sets of parameter values, over all modules. */
  moduleVariants: 10_000,
  expressionDepth: 500,
  vectorBits: 1_048_576,
  /** Inputs, and outputs. A binary file declares millions of inputs in a few bytes. */
  aigerPorts: 1_048_576,
  includeDepth: 32,
  /** Tokens that macros and includes may add to a file. */
  expandedTokens: 10_000_000,
  /** Files and folders that are looked at below one folder, in search of a module or an include. */
  searchedEntries: 20_000,
  /** Verilog files that are looked into in one such search. */
  searchedFiles: 2000,
  /** Steps of a generate loop, instances in one array, and steps of a block that fills a memory. */
  unrolledSteps: 70_000,
  /** Steps of the loops of one block, in a design with no loop in an `initial` block. */
  loopSteps: 20_000,
  /** The same, in a design with a loop whose end depends on a signal. */
  openLoopSteps: 1000,
  /** Gates that behavioural Verilog may need, as estimated from its operators and memories. */
  elaboratedGates: 1_000_000,
  /** Yosys's memory. */
  elaborationBytes: 2 * 1024 * 1024 * 1024,
  /** For a command that has no time of its own. */
  elaborationSeconds: 300,
  /** Reported for one file, of each severity. */
  diagnostics: 500,
} as const;
