import { toNumber } from "../../../common/fraction";
import { Random } from "../engines/random";
import { FlipSimulator } from "../engines/simulation/flip-simulator";
import type { Netlist } from "../netlist/netlist";
import { nodeLiterals, verbatim } from "../netlist/to-xag";
import { Xag } from "../netlist/xag";
import type { Job } from "../runtime/job";

export interface Probabilities {
  /** How often each node is 1, under the netlist's input probabilities. */
  ofOne: Float32Array;
  /** Whether every input was tried. */
  isExact: boolean;
}

const ROW_BYTES = 128;
const MOST_GATE_EVALUATIONS = 2 ** 32;

export function signalProbabilities(netlist: Netlist, job: Job): Probabilities {
  const graph = new Xag(netlist.inputCount, netlist.size);
  const literals = nodeLiterals(netlist, graph.inputs(), verbatim(graph));
  const block = new FlipSimulator(graph.size, ROW_BYTES);
  block.load(graph);
  const affordable = Math.ceil(MOST_GATE_EVALUATIONS / graph.size / block.patternCount);
  const biases = netlist.probabilities?.map(toNumber);
  const isExact = !biases && block.blockCount(netlist.inputCount) <= Math.min(affordable, 1024);
  const blocks = isExact ? block.blockCount(netlist.inputCount) : Math.min(affordable, 64);
  const inputs = Array.from({ length: netlist.inputCount }, (_, input) => input);
  const random = new Random(1);
  const ones = new Float32Array(netlist.size);
  for (let index = 0; index < blocks; index++) {
    job.throwIfCancelled();
    if (isExact) block.enumerate(inputs, index);
    else for (const input of inputs) random.fill(block.inputRow(input), biases?.[input]);
    block.run();
    for (let node = 0; node < netlist.size; node++)
      ones[node] += block.count(block.rowSignal(literals[node]));
  }
  return { ofOne: ones.map((count) => count / (blocks * block.patternCount)), isExact };
}
