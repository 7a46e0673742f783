// Made by `npm run generate` from the tables of server/src. Do not edit.
import type { Progress, Signal, SweepStep } from "./types";

export interface ReadOptions {
  /** Reads all outputs as one number, with the first declared lowest. */
  oneWord?: boolean;
  /** Reads words as two's complement. */
  signed?: boolean;
  /** Declares an output word, lowest bit first: `sum signed = s[0] s[1] ovf`. */
  word?: string | string[];
  /** Outputs that must stay exact. */
  keep?: string | string[];
  /** The cycles at which a word's error counts, in RTL: `y=valid`, or `valid` for all words. */
  when?: string | string[];
  /** Words of RTL whose error is the shorter way round the circle of their values. */
  modulo?: string | string[];
  /** Outputs of RTL that may take any value. */
  ignore?: string | string[];
  /** A Verilog expression that the inputs of RTL keep true: `gain <= 200`. */
  assume?: string | string[];
  /** How far the exact words of RTL stay from their ends: `100`, `1%` or `y=100`. */
  headroom?: string | string[];
  /** How often an accumulator adds at most, after it was cleared or loaded. */
  cycles?: number;
  /** Declares single bits of BLIF or AIGER as Verilog ports: `a[0:3] b[7:0] signed`. */
  ports?: string | string[];
  /** How likely inputs are to be 1: `a[7]=0.1 b[*]=0.3`. */
  probability?: string | string[];
  /** A Liberty or genlib cell library. */
  library?: string | string[];
  /** The circuit that errors are measured against. */
  reference?: string | string[];
  /** Limits on the error: `wce=100 er=0.3`. */
  budget?: string | string[];
  /** The top module or model. */
  top?: string | string[];
  /** Sets a parameter of the top module: `WIDTH=8`. */
  parameter?: string | string[];
  /** Defines a Verilog macro: `FAST` or `WIDTH=8`. */
  define?: string | string[];
  /** A folder to search for included files, packages and modules. */
  include?: string | string[];
  /** Another Verilog file of the design. */
  source?: string | string[];
  /** A simulator's list of the design's files, with `+incdir+` and `+define+`. */
  files?: string | string[];
  /** A Verilog expression under which every word of RTL must be exact: `mode == 0`. */
  exactWhen?: string | string[];
  /** Is read in place of the file. The path still gives the format, and where named files lie. */
  text?: string;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}

export interface WeightOptions {
  /** How weights are bounded. By default, the tightest method that is affordable. */
  method?: "exact" | "pp-int" | "pp-mon" | "sum";
  /** What a gate's weight measures. By default, "arithmetic". */
  metric?: "arithmetic" | "hamming";
  /**
   * The largest subgraph that PP-Int and PP-Mon simulate in full, in inputs. Each one more
   * doubles the time and tightens the bounds. By default, 10.
   */
  subgraphInputs?: number;
  /** The wall time, in seconds, after which it gives up. */
  seconds?: number;
  /** How many threads search or compare. By default, one for each core, up to 16. */
  jobs?: number;
  /** The seed of the random choices. By default, 1. */
  seed?: number;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}

export interface ApproximateOptions {
  /**
   * The limit on the worst-case error: of the sum over the words, or as `y=100` of one word.
   * It may be a percentage of the output range.
   */
  wce?:
    | number
    | bigint
    | string
    | (number | bigint | string)[]
    | Record<string, number | bigint | string>;
  /** The limit on the error rate. It is a share of the inputs. */
  er?: number | bigint | string;
  /** The limit on the mean error distance. It may be a percentage of the output range. */
  med?: number | bigint | string;
  /** The limit on the mean squared error. */
  mse?: number | bigint | string;
  /** The limit on the mean relative error distance. It is a share of the exact result. */
  mred?: number | bigint | string;
  /** The limit on the mean Hamming distance. */
  mhd?: number | bigint | string;
  /** The limit on the largest Hamming distance. */
  maxhd?: number | bigint | string;
  /**
   * The file that the smaller circuit goes to. For a design in several files it may be a
   * folder.
   */
  output?: string;
  /** Allows the output to replace an input file. */
  force?: boolean;
  /** The wall time, in seconds. By default, 10. */
  seconds?: number;
  /** States the reference and the budget in the result, for `check` to guard. */
  record?: boolean;
  /** Gives a flat netlist in place of the design's own RTL. */
  flatten?: boolean;
  /**
   * Reads behavioural Verilog as gates, one cycle at a time: what registers take in stays
   * exact, and what they give is free.
   */
  oneCycle?: boolean;
  /** Only these may change: signals, nets, buses or instances, with `*` for any text. */
  region?: string | string[];
  /** How an approximation searches. By default, "anneal". */
  method?: "anneal" | "prune" | "probabilistic" | "mus";
  /** What an approximation minimises. By default, "area". */
  objective?: "area" | "power" | "delay" | "product";
  /** The share by which the critical path may grow, or `none` for no limit. By default, 0.2. */
  delayMargin?: number | "none";
  /**
   * A fixed amount of work in place of the time, which gives the same result on any machine.
   * 1 is about a second.
   */
  effort?: number;
  /** For prune. What ranks the gates. By default, the tightest method that is affordable. */
  weights?: "exact" | "pp-int" | "pp-mon" | "sum";
  /**
   * For prune and probabilistic. Passes over a step that breaks the budget. The papers stop
   * there; going on gives smaller circuits.
   */
  keepGoing?: boolean;
  /**
   * For probabilistic. How a node is chosen: 1 by low significance alone, 0 by switching
   * activity and fan-out alone. By default, 1.
   */
  beta?: number;
  /**
   * For probabilistic. How much outputs count: `y[0]=1 y[1]=8`. Others count as much as in
   * their word.
   */
  significance?: string | string[];
  /**
   * For probabilistic. How likely inputs are to be wrong: `a[*]=0.01`. Others are never
   * wrong.
   */
  inputError?: string | string[];
  /**
   * For probabilistic. The propagated error to stop at, if the budget has not stopped it. By
   * default, the limit on `med`.
   */
  errorThreshold?: number;
  /** For mus. How many minimal unsatisfiable subsets to stop at. By default, 500. */
  subsets?: number;
  /**
   * A CSV file of input vectors, with one column a word. Means and power are then taken on
   * these alone.
   */
  trace?: string;
  /** The radix of the trace's numbers that have no prefix. By default, "decimal". */
  traceRadix?: "decimal" | "hex";
  /** How many threads search or compare. By default, one for each core, up to 16. */
  jobs?: number;
  /** The seed of the random choices. By default, 1. */
  seed?: number;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
  /** Is called as the work goes on. */
  onProgress?: (progress: Progress) => void;
}

export interface SweepOptions {
  /** Limits on the worst-case error. A flag has commas between them. */
  wce?: number | bigint | string | (number | bigint | string)[];
  /** Limits on the error rate. A flag has commas between them. */
  er?: number | bigint | string | (number | bigint | string)[];
  /** Limits on the mean error distance. A flag has commas between them. */
  med?: number | bigint | string | (number | bigint | string)[];
  /** Limits on the mean squared error. A flag has commas between them. */
  mse?: number | bigint | string | (number | bigint | string)[];
  /** Limits on the mean relative error distance. A flag has commas between them. */
  mred?: number | bigint | string | (number | bigint | string)[];
  /** Limits on the mean Hamming distance. A flag has commas between them. */
  mhd?: number | bigint | string | (number | bigint | string)[];
  /** Limits on the largest Hamming distance. A flag has commas between them. */
  maxhd?: number | bigint | string | (number | bigint | string)[];
  /** Picks a range of limits on this figure, as it does when no limit is given. */
  metric?: "wce" | "er" | "med" | "mse" | "mred" | "mhd" | "maxhd";
  /** How many limits to pick. */
  points?: number;
  /** The seed of the random choices. By default, 1. */
  seed?: number;
  /** Runs every budget with each of these seeds. A flag takes `1,2,7` or `1-5`. */
  seeds?: number[];
  /** Never starts a point from a tighter budget's result. */
  independent?: boolean;
  /** Reads all outputs as one number, with the first declared lowest. */
  oneWord?: boolean;
  /** Reads words as two's complement. */
  signed?: boolean;
  /** Declares an output word, lowest bit first: `sum signed = s[0] s[1] ovf`. */
  word?: string | string[];
  /** Outputs that must stay exact. */
  keep?: string | string[];
  /** The cycles at which a word's error counts, in RTL: `y=valid`, or `valid` for all words. */
  when?: string | string[];
  /** Words of RTL whose error is the shorter way round the circle of their values. */
  modulo?: string | string[];
  /** Outputs of RTL that may take any value. */
  ignore?: string | string[];
  /** A Verilog expression that the inputs of RTL keep true: `gain <= 200`. */
  assume?: string | string[];
  /** How far the exact words of RTL stay from their ends: `100`, `1%` or `y=100`. */
  headroom?: string | string[];
  /** How often an accumulator adds at most, after it was cleared or loaded. */
  cycles?: number;
  /** Declares single bits of BLIF or AIGER as Verilog ports: `a[0:3] b[7:0] signed`. */
  ports?: string | string[];
  /** How likely inputs are to be 1: `a[7]=0.1 b[*]=0.3`. */
  probability?: string | string[];
  /** A Liberty or genlib cell library. */
  library?: string | string[];
  /** The circuit that errors are measured against. */
  reference?: string | string[];
  /** Limits on the error: `wce=100 er=0.3`. */
  budget?: string | string[];
  /** The top module or model. */
  top?: string | string[];
  /** Sets a parameter of the top module: `WIDTH=8`. */
  parameter?: string | string[];
  /** Defines a Verilog macro: `FAST` or `WIDTH=8`. */
  define?: string | string[];
  /** A folder to search for included files, packages and modules. */
  include?: string | string[];
  /** Another Verilog file of the design. */
  source?: string | string[];
  /** A simulator's list of the design's files, with `+incdir+` and `+define+`. */
  files?: string | string[];
  /** A Verilog expression under which every word of RTL must be exact: `mode == 0`. */
  exactWhen?: string | string[];
  /** States the reference and the budget in the result, for `check` to guard. */
  record?: boolean;
  /** Gives a flat netlist in place of the design's own RTL. */
  flatten?: boolean;
  /**
   * Reads behavioural Verilog as gates, one cycle at a time: what registers take in stays
   * exact, and what they give is free.
   */
  oneCycle?: boolean;
  /** Only these may change: signals, nets, buses or instances, with `*` for any text. */
  region?: string | string[];
  /** How an approximation searches. By default, "anneal". */
  method?: "anneal" | "prune" | "probabilistic" | "mus";
  /** What an approximation minimises. By default, "area". */
  objective?: "area" | "power" | "delay" | "product";
  /** The share by which the critical path may grow, or `none` for no limit. By default, 0.2. */
  delayMargin?: number | "none";
  /**
   * A fixed amount of work in place of the time, which gives the same result on any machine.
   * 1 is about a second.
   */
  effort?: number;
  /** For prune. What ranks the gates. By default, the tightest method that is affordable. */
  weights?: "exact" | "pp-int" | "pp-mon" | "sum";
  /**
   * For prune and probabilistic. Passes over a step that breaks the budget. The papers stop
   * there; going on gives smaller circuits.
   */
  keepGoing?: boolean;
  /**
   * For probabilistic. How a node is chosen: 1 by low significance alone, 0 by switching
   * activity and fan-out alone. By default, 1.
   */
  beta?: number;
  /**
   * For probabilistic. How much outputs count: `y[0]=1 y[1]=8`. Others count as much as in
   * their word.
   */
  significance?: string | string[];
  /**
   * For probabilistic. How likely inputs are to be wrong: `a[*]=0.01`. Others are never
   * wrong.
   */
  inputError?: string | string[];
  /**
   * For probabilistic. The propagated error to stop at, if the budget has not stopped it. By
   * default, the limit on `med`.
   */
  errorThreshold?: number;
  /** For mus. How many minimal unsatisfiable subsets to stop at. By default, 500. */
  subsets?: number;
  /**
   * A CSV file of input vectors, with one column a word. Means and power are then taken on
   * these alone.
   */
  trace?: string;
  /** The radix of the trace's numbers that have no prefix. By default, "decimal". */
  traceRadix?: "decimal" | "hex";
  /** The folder that the results and the front go to. */
  output: string;
  /** Redoes finished points, replacing their files. */
  force?: boolean;
  /** The wall time of the whole sweep. */
  seconds?: number;
  /** The wall time of each point. */
  secondsEach?: number;
  /** How many threads search or compare. By default, one for each core, up to 16. */
  jobs?: number;
  /** Does only one of several parts of the points. */
  shard?: { index: number; count: number };
  /** Writes the tables. Turned off, it leaves them to a later merge. By default, true. */
  front?: boolean;
  /** Runs nothing, and writes the tables from the points in the folder. */
  merge?: boolean;
  /** Submits the points as a Slurm job array, and waits for it. */
  slurm?: boolean;
  /** Options for sbatch: `--partition=short --mem=4G`. */
  sbatch?: string | string[];
  /** The most tasks in the array. */
  slurmTasks?: number;
  /** The most tasks that run at once. */
  slurmRunning?: number;
  /** Returns once the jobs are submitted. */
  detach?: boolean;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
  /** Is called as the work goes on. */
  onProgress?: (progress: SweepStep) => void;
}

export interface CompareOptions {
  /**
   * Some of wce, pwce, er, med, me, mse, mred, mhd, maxhd, bits, distribution. By default,
   * all.
   */
  metrics?: (
    | "wce"
    | "pwce"
    | "er"
    | "med"
    | "me"
    | "mse"
    | "mred"
    | "mhd"
    | "maxhd"
    | "bits"
    | "distribution"
  )[];
  /** Uses only this engine. */
  engine?: "exhaustive" | "bdd" | "tables" | "counting" | "sat" | "algebra" | "sampling";
  /** Writes the worst-case claim as .aig, .aag or .cnf, for any solver to recheck. */
  miter?: string;
  /**
   * A limit on the worst-case error, to prove or to break: of the sum over the words, or as
   * `y=100` of one word. With a miter it is what that claims.
   */
  wce?:
    | number
    | bigint
    | string
    | (number | bigint | string)[]
    | Record<string, number | bigint | string>;
  /** The file for the waveforms of an input sequence that breaks a whole design's limit. */
  vcd?: string;
  /**
   * Reads behavioural Verilog as gates, one cycle at a time: what registers take in stays
   * exact, and what they give is free.
   */
  oneCycle?: boolean;
  /**
   * A CSV file of input vectors, with one column a word. Means and power are then taken on
   * these alone.
   */
  trace?: string;
  /** The radix of the trace's numbers that have no prefix. By default, "decimal". */
  traceRadix?: "decimal" | "hex";
  /** The wall time, in seconds. By default, 60. */
  seconds?: number;
  /** How many threads search or compare. By default, one for each core, up to 16. */
  jobs?: number;
  /** The seed of the random choices. By default, 1. */
  seed?: number;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}

export interface CheckOptions {
  /** Reads all outputs as one number, with the first declared lowest. */
  oneWord?: boolean;
  /** Reads words as two's complement. */
  signed?: boolean;
  /** Declares an output word, lowest bit first: `sum signed = s[0] s[1] ovf`. */
  word?: string | string[];
  /** Outputs that must stay exact. */
  keep?: string | string[];
  /** The cycles at which a word's error counts, in RTL: `y=valid`, or `valid` for all words. */
  when?: string | string[];
  /** Words of RTL whose error is the shorter way round the circle of their values. */
  modulo?: string | string[];
  /** Outputs of RTL that may take any value. */
  ignore?: string | string[];
  /** A Verilog expression that the inputs of RTL keep true: `gain <= 200`. */
  assume?: string | string[];
  /** How far the exact words of RTL stay from their ends: `100`, `1%` or `y=100`. */
  headroom?: string | string[];
  /** How often an accumulator adds at most, after it was cleared or loaded. */
  cycles?: number;
  /** Declares single bits of BLIF or AIGER as Verilog ports: `a[0:3] b[7:0] signed`. */
  ports?: string | string[];
  /** How likely inputs are to be 1: `a[7]=0.1 b[*]=0.3`. */
  probability?: string | string[];
  /** A Liberty or genlib cell library. */
  library?: string | string[];
  /** The circuit that errors are measured against. */
  reference?: string | string[];
  /** Limits on the error: `wce=100 er=0.3`. */
  budget?: string | string[];
  /** The top module or model. */
  top?: string | string[];
  /** Sets a parameter of the top module: `WIDTH=8`. */
  parameter?: string | string[];
  /** Defines a Verilog macro: `FAST` or `WIDTH=8`. */
  define?: string | string[];
  /** A folder to search for included files, packages and modules. */
  include?: string | string[];
  /** Another Verilog file of the design. */
  source?: string | string[];
  /** A simulator's list of the design's files, with `+incdir+` and `+define+`. */
  files?: string | string[];
  /** A Verilog expression under which every word of RTL must be exact: `mode == 0`. */
  exactWhen?: string | string[];
  /**
   * Reads behavioural Verilog as gates, one cycle at a time: what registers take in stays
   * exact, and what they give is free.
   */
  oneCycle?: boolean;
  /** The file for the waveforms of an input sequence that breaks a whole design's limit. */
  vcd?: string;
  /**
   * A CSV file of input vectors, with one column a word. Means and power are then taken on
   * these alone.
   */
  trace?: string;
  /** The radix of the trace's numbers that have no prefix. By default, "decimal". */
  traceRadix?: "decimal" | "hex";
  /** The wall time, in seconds. By default, 60. */
  seconds?: number;
  /** How many threads search or compare. By default, one for each core, up to 16. */
  jobs?: number;
  /** The seed of the random choices. By default, 1. */
  seed?: number;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}

export interface WriteOptions {
  /** Allows the output to replace an input file. */
  force?: boolean;
}

export interface ConvertOptions {
  /** A .blif, .v, .aig or .aag file. */
  output: string;
  /** Allows the output to replace an input file. */
  force?: boolean;
  /** Removes buffers, inverter pairs, constants and dead logic. */
  simplify?: boolean;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}

export interface TestbenchOptions {
  /** The .v file that the testbench goes to. */
  output?: string;
  /** Allows the output to replace an input file. */
  force?: boolean;
  /**
   * Reads behavioural Verilog as gates, one cycle at a time: what registers take in stays
   * exact, and what they give is free.
   */
  oneCycle?: boolean;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}

export interface DrawOptions {
  /** Reads all outputs as one number, with the first declared lowest. */
  oneWord?: boolean;
  /** Reads words as two's complement. */
  signed?: boolean;
  /** Declares an output word, lowest bit first: `sum signed = s[0] s[1] ovf`. */
  word?: string | string[];
  /** Outputs that must stay exact. */
  keep?: string | string[];
  /** The cycles at which a word's error counts, in RTL: `y=valid`, or `valid` for all words. */
  when?: string | string[];
  /** Words of RTL whose error is the shorter way round the circle of their values. */
  modulo?: string | string[];
  /** Outputs of RTL that may take any value. */
  ignore?: string | string[];
  /** A Verilog expression that the inputs of RTL keep true: `gain <= 200`. */
  assume?: string | string[];
  /** How far the exact words of RTL stay from their ends: `100`, `1%` or `y=100`. */
  headroom?: string | string[];
  /** How often an accumulator adds at most, after it was cleared or loaded. */
  cycles?: number;
  /** Declares single bits of BLIF or AIGER as Verilog ports: `a[0:3] b[7:0] signed`. */
  ports?: string | string[];
  /** How likely inputs are to be 1: `a[7]=0.1 b[*]=0.3`. */
  probability?: string | string[];
  /** A Liberty or genlib cell library. */
  library?: string | string[];
  /** The circuit that errors are measured against. */
  reference?: string | string[];
  /** Limits on the error: `wce=100 er=0.3`. */
  budget?: string | string[];
  /** The top module or model. */
  top?: string | string[];
  /** Sets a parameter of the top module: `WIDTH=8`. */
  parameter?: string | string[];
  /** Defines a Verilog macro: `FAST` or `WIDTH=8`. */
  define?: string | string[];
  /** A folder to search for included files, packages and modules. */
  include?: string | string[];
  /** Another Verilog file of the design. */
  source?: string | string[];
  /** A simulator's list of the design's files, with `+incdir+` and `+define+`. */
  files?: string | string[];
  /** A Verilog expression under which every word of RTL must be exact: `mode == 0`. */
  exactWhen?: string | string[];
  /** A .dot, .gv, .svg or .pdf file, or a folder. */
  output: string;
  /** Allows the output to replace an input file. */
  force?: boolean;
  /** What a folder gets, of dot, gv, svg, pdf. */
  format?: ("dot" | "gv" | "svg" | "pdf")[];
  /** Leaves out buffers, inverter pairs, constants and dead logic. */
  simplify?: boolean;
  /** Marks the gates that differ from this circuit. */
  against?: string;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}

export interface GenerateOptions {
  /** The bits of each operand. */
  width: number;
  /** A .blif, .v, .aig or .aag file. For a search of adders, a folder. */
  output?: string;
  /** Allows the output to replace an input, or files in the folder. */
  force?: boolean;
  /** The format of a design that no file's ending names, as those of a search. */
  format?: "v" | "blif";
  /** The mean error distance to design for. It may be a percentage of the output range. */
  med?: number | bigint | string;
  /** What the cells cost: `paper`, `transistors`, `area`, or `exact=70,apad1=45`. */
  costs?: string;
  /** Then shrinks the circuit as `approximate` does, under the same target. */
  refine?: boolean;
  /** A multiplier's partial products. */
  ppg?: "simple" | "booth";
  /** A multiplier's compressor tree. */
  tree?: "array" | "wallace" | "dadda" | "compressor" | "counter";
  /** The adder, or a multiplier's final one. */
  adder?:
    | "ripple"
    | "lookahead"
    | "skip"
    | "serial"
    | "brent-kung"
    | "sklansky"
    | "han-carlson"
    | "ladner-fischer"
    | "kogge-stone";
  /** A classic adder, of a number of bits or for a mean error. */
  baseline?:
    "truncation" | "loa" | "ama1" | "ama2" | "ama3" | "ama4" | "ama5" | "axa1" | "axa2" | "axa3";
  /** How many low bits of the baseline are approximate. */
  bits?: number;
  /** The cell of each bit, highest first: `5 exact, ama1, 2 or`. */
  cells?: string;
  /** How likely inputs are to be 1: `a[7]=0.1 b[*]=0.3`. */
  probability?: string | string[];
  /** Counts the probabilities in PNG images. Of two, one is a and one b. */
  images?: string | string[];
  /** Counts the probabilities in a CSV file with the columns a and b. */
  trace?: string;
  /** The radix of the trace's numbers that have no prefix. By default, "decimal". */
  traceRadix?: "decimal" | "hex";
  /** The wall time, in seconds. By default, 10. */
  seconds?: number;
  /** How many threads search or compare. By default, one for each core, up to 16. */
  jobs?: number;
  /** The seed of the random choices. By default, 1. */
  seed?: number;
  /**
   * A fixed amount of work in place of the time, which gives the same result on any machine.
   * 1 is about a second.
   */
  effort?: number;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
  /** Is called as the work goes on. */
  onProgress?: (progress: Progress) => void;
}

export interface SearchAddersOptions {
  /** The bits of each operand. */
  width: number;
  /** A .blif, .v, .aig or .aag file. For a search of adders, a folder. */
  output?: string;
  /** Allows the output to replace an input, or files in the folder. */
  force?: boolean;
  /** The format of a design that no file's ending names, as those of a search. */
  format?: "v" | "blif";
  /** The mean error distance to design for. It may be a percentage of the output range. */
  med?: number | bigint | string;
  /** The limit on the error rate. */
  er?: number | bigint | string;
  /** The limit on the length of a carry chain, in cells. */
  chain?: number | bigint | string;
  /** The limit on the area, in µm². */
  area?: number | bigint | string;
  /** The limit on the gate area that switches in an addition, in µm². */
  power?: number | bigint | string;
  /** How likely inputs are to be 1: `a[7]=0.1 b[*]=0.3`. */
  probability?: string | string[];
  /** Counts the probabilities in PNG images. Of two, one is a and one b. */
  images?: string | string[];
  /** Counts the probabilities in a CSV file with the columns a and b. */
  trace?: string;
  /** The radix of the trace's numbers that have no prefix. By default, "decimal". */
  traceRadix?: "decimal" | "hex";
  /** The wall time, in seconds. By default, 10. */
  seconds?: number;
  /** How many threads search or compare. By default, one for each core, up to 16. */
  jobs?: number;
  /** The seed of the random choices. By default, 1. */
  seed?: number;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}

export interface ImageOptions {
  /** The filter. `mean` and `sobel` take one image, and the others two. */
  filter: "add" | "blend" | "multiply" | "mean" | "sobel";
  /** The PNG that the circuit gives. */
  output?: string;
  /** Allows the output to replace an input file. */
  force?: boolean;
  /** Also writes the PNG that exact arithmetic gives. */
  exact?: string;
  /** Also writes their difference, with the largest as white. */
  difference?: string;
  /** The share of the first image in a blend. By default, 0.6. */
  alpha?: number;
  /** What the circuit is, if it is too rough to tell. */
  as?: "adder" | "multiplier";
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}

export interface VoltagesOptions {
  /** The bits of each operand. */
  width: number;
  /** The clock's period, in picoseconds. */
  period: number;
  /** Finds the least error for this share of the energy at the highest voltage. */
  energy?: number;
  /** Finds the least energy for this average error. */
  error?: number;
  /** How many supplies there may be. By default, 4. */
  levels?: number;
  /** The volts between the supplies to choose from. By default, 0.1. */
  step?: number;
  /** A CSV file of delays and energies: `gate,voltage,delay[,energy][,leakage]`. */
  gates?: string;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}

export interface IdentifyOptions {
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}

export interface VerifyOptions {
  /** The wall time, in seconds. By default, 120. */
  seconds?: number;
  /** How many threads search or compare. By default, one for each core, up to 16. */
  jobs?: number;
  /** The seed of the random choices. By default, 1. */
  seed?: number;
  /** An `AbortSignal`, which stops the work. */
  signal?: Signal;
}
