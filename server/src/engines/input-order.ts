import { coneOf, type Literal, type XagData } from "../netlist/xag";
import { Random } from "./random";
import { FlipSimulator } from "./simulation/flip-simulator";

/** An input read this many times more than is usual is taken for a select line. */
const SELECT_FANOUT = 6;

/**
 * An order for decisions on the inputs, from the structure: select lines first, then operand
 * bits from the top down. A bit's rank is the lowest output that it reaches, which interleaves them.
 * Where
 * all reach one output, as through the sign of |x|, the output that each flips most often decides.
 * `outputs` holds the literals of each output position, lowest first.
 */
export function inputOrder(graph: XagData, outputs: Literal[][]): number[] {
  const needed = coneOf(graph, outputs.flat());
  const lowest = new Int32Array(graph.size).fill(outputs.length);
  const fanout = new Int32Array(graph.size);
  for (let position = outputs.length - 1; position >= 0; position--) {
    for (const literal of outputs[position]) lowest[literal >> 1] = position;
  }
  for (let node = graph.size - 1; node > graph.inputCount; node--) {
    if (!needed[node]) continue;
    for (const fanin of [graph.left[node] >> 1, graph.right[node] >> 1]) {
      lowest[fanin] = Math.min(lowest[fanin], lowest[node]);
      fanout[fanin]++;
    }
  }
  const inputs = Array.from({ length: graph.inputCount }, (_, input) => input + 1);
  const peak = mostFlipped(graph, outputs);
  const usual = Math.max(1, fanout.slice(1, graph.inputCount + 1).sort()[graph.inputCount >> 1]);
  const isSelect = (node: number): number => Number(fanout[node] > usual * SELECT_FANOUT);
  return inputs
    .sort(
      (a, b) => isSelect(b) - isSelect(a) || lowest[b] - lowest[a] || peak[b] - peak[a] || b - a,
    )
    .map((node) => node - 1);
}

/** For each input node, the position of the output that it flips most often; −1 if none stands out. */
function mostFlipped(graph: XagData, outputs: Literal[][]): Int32Array {
  const peak = new Int32Array(graph.inputCount + 1).fill(-1);
  if (graph.size * graph.inputCount > 1e8) return peak;
  const block = new FlipSimulator(graph.size, 128);
  const random = new Random(1);
  for (let input = 0; input < graph.inputCount; input++) random.fill(block.inputRow(input));
  block.load(graph);
  block.run();
  for (let node = 1; node <= graph.inputCount; node++) {
    block.flip(node);
    let most = block.patternCount / 4;
    outputs.forEach(([literal], position) => {
      if (!block.moved[literal >> 1]) return;
      const [before, after] = [block.rowSignal(literal), block.flippedSignal(literal)];
      const flips = block.count(before, after ^ 1) + block.count(before ^ 1, after);
      if (flips > most) [most, peak[node]] = [flips, position];
    });
  }
  return peak;
}
