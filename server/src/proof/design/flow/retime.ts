// A clamp whose comparison is made a cycle before it is used. An interval for each register forgets
// that the flag and the word belong together, so the choice is moved back to where they still do.
import { DatapathBuilder } from "../../../datapath/builder";
import { coneOfNodes, fanoutOf, type Node } from "../../../datapath/datapath";
import type { Design } from "../../../datapath/design";
import { substituted } from "../pairing/wiring";
import { branchesOf } from "./branches";

const MOST_NODES = 40;
/** Resets and enables that the registers may have in common. */
const MOST_SELECTS = 4;
const STAGES = 3;
/** Between the names of the registers that a new one stands for. No name has it. */
export const NAME_BREAK = "\n";

/** The same design, with the same nodes and more, in which some multiplexers have become registers. */
export function retimed(design: Design): Design {
  const { cells, registers } = design.datapath;
  const datapath = { ...design.datapath, cells: [...cells], registers: [...registers] };
  const sites = cells.flatMap(({ op }, node) => (op === "site" ? [node] : []));
  let builder: DatapathBuilder | undefined;
  for (let [stage, from] = [0, 0]; stage < STAGES && from < datapath.cells.length; stage++) {
    const [mayDiffer, to] = [fanoutOf(datapath, sites), datapath.cells.length];
    // The outermost choice of a chain takes the inner ones with it.
    for (let node = to - 1; node >= from; node--) {
      const { op, operands } = datapath.cells[node];
      if (op === "mux" && mayDiffer[operands[0]])
        moveBack((builder ??= new DatapathBuilder(datapath)), node, mayDiffer);
    }
    from = to;
  }
  return { ...design, datapath };
}

function moveBack(builder: DatapathBuilder, choice: Node, mayDiffer: Uint8Array): void {
  const { datapath } = builder;
  const { cells, registers } = datapath;
  let seen = 0;
  const cone = coneOfNodes(datapath, [choice], () => ++seen > MOST_NODES);
  if (
    seen > MOST_NODES ||
    cone.some((node) => /^(input|read|site|mul|div|mod)$/.test(cells[node].op))
  )
    return;
  const ofData = new Set(coneOfNodes(datapath, cells[choice].operands.slice(1)));
  const own = cone.filter((node) => cells[node].op === "register");
  if (!own.some((node) => mayDiffer[node] && !ofData.has(node) && cells[node].width <= 4)) return;
  const sources = own.map((node) => registers[cells[node].index]);
  const starts = sources.flatMap(({ start, node }) =>
    start === undefined ? [] : builder.constant(start, cells[node].width),
  );
  if (starts.length !== 0 && starts.length !== own.length) return;

  const applied = (values: Node[]): Node =>
    substituted(builder, choice, new Map(own.map((node, at) => [node, values[at]])), () => false);
  const lifted = (values: Node[], depth: number): Node => {
    const parted = branchesOf(cells, values, (select) => mayDiffer[select] === 0);
    if (!parted || depth === MOST_SELECTS) return applied(values);
    const [whenOne, whenZero] = parted.branches.map((branch) => lifted(branch, depth + 1));
    return builder.mux(parted.select, whenOne, whenZero);
  };
  const next = lifted(
    sources.map((register) => register.next),
    0,
  );
  const start = starts.length > 0 ? cells[applied(starts)].value : undefined;
  const name = sources.map((register) => register.name).join(NAME_BREAK);
  cells[choice] = { ...cells[choice], op: "register", operands: [], index: registers.length };
  registers.push({ name, node: choice, next, start, signed: sources.some(({ signed }) => signed) });
}
