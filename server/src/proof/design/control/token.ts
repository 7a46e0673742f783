// All the sums of a loop as one accumulator, so that the design's own control can limit their counts.
import type { Accumulator } from "../../../datapath/accumulator";
import type { DatapathBuilder } from "../../../datapath/builder";
import { allOf, anyOf } from "../../../datapath/conditions";
import type { Node } from "../../../datapath/datapath";
import type { SumLoop } from "../../../datapath/sum-loops";
import { talliesOf } from "../../../datapath/tallies";

/** A way for the token to go on to the next cycle. */
interface Move {
  isOpen: Node;
  adds: Node;
  /** Among the loop's registers and memories. */
  place: number;
  address?: Node;
}

const bitsFor = (count: number): number => Math.max(count - 1, 1).toString(2).length;

/**
 * A token lies on one word, at first on any. In each cycle new inputs choose a word that is computed
 * from that one, or that it stays where it is in a memory. If that move is not open it **loads**, and
 * lies on any word again. Each sum has its count from a chain of such moves, so the most that the
 * token can add between two loads is at least every count.
 */
export function tokenOf(builder: DatapathBuilder, { stores, names }: SumLoop): Accumulator {
  const { cells, registers, memories } = builder.datapath;
  const holderOf = (store: Node): { name: string } =>
    (cells[store].op === "read" ? memories : registers)[cells[store].index];
  const placeOf = (store: Node): number => names.indexOf(holderOf(store).name);
  const reads = stores.filter((store) => cells[store].op === "read");
  const addressWidth = Math.max(
    1,
    ...reads.map((read) => bitsFor(memories[cells[read].index].size)),
  );
  const place = builder.register("token:place", bitsFor(names.length));
  const address = builder.register("token:address", addressWidth);
  const equal = (a: Node, b: Node): Node => {
    const width = Math.max(builder.widthOf(a), builder.widthOf(b));
    return builder.add("eq", 1, [builder.resize(a, width, false), builder.resize(b, width, false)]);
  };
  const numbered = (like: Node, value: number): Node =>
    builder.constant(BigInt(value), builder.widthOf(like));
  const liesIn = (store: Node): Node => equal(place.node, numbered(place.node, placeOf(store)));
  const liesOn = (store: Node): Node =>
    allOf(builder, [
      liesIn(store),
      ...cells[store].operands.map((one) => equal(one, address.node)),
    ]);
  const tallyOf = talliesOf(builder, new Map(stores.map((store) => [store, liesOn(store)])));

  const movesInto = (store: Node): Move[] => {
    const { op, index } = cells[store];
    const into = (given: Node, ...enable: Node[]): Move => {
      const { count, hasAdded } = tallyOf(given);
      return { isOpen: allOf(builder, [count, ...enable]), adds: hasAdded, place: placeOf(store) };
    };
    if (op === "register") return [into(registers[index].next)];
    const { writes } = memories[index];
    const hits = writes.map((one) =>
      allOf(builder, [one.enable, equal(one.address, address.node)]),
    );
    const stays = allOf(builder, [liesIn(store), builder.not(anyOf(builder, hits))]);
    return [
      {
        isOpen: stays,
        adds: builder.constant(0n, 1),
        place: placeOf(store),
        address: address.node,
      },
      ...writes.map((one) => ({ ...into(one.data, one.enable), address: one.address })),
    ];
  };
  const moves = [...new Map(stores.map((store) => [placeOf(store), store])).values()].flatMap(
    movesInto,
  );
  const choice = builder.input("token:move", bitsFor(moves.length));
  const anywhere = builder.input("token:start", addressWidth);
  const chosen = (part: (move: Move) => Node): Node =>
    moves
      .map(part)
      .reduce((rest, own, at) => builder.mux(equal(choice, numbered(choice, at)), own, rest));
  const isOpen = chosen((move) => move.isOpen);
  place.next = chosen((move) => numbered(place.node, move.place));
  const reached = chosen((move) => builder.resize(move.address ?? anywhere, addressWidth, false));
  address.next = builder.mux(isOpen, reached, anywhere);
  return {
    adds: allOf(builder, [isOpen, chosen((move) => move.adds)]),
    loads: builder.not(isOpen),
  };
}
