// A design as it would be if the user assumed that some of its words stay small.
import { DatapathBuilder } from "../datapath/builder";
import type { Node } from "../datapath/datapath";
import type { Design } from "../datapath/design";
import type { Interval } from "../datapath/interval";

/** The ranges are of unsigned numbers. The design keeps its nodes. */
export function assuming(
  design: Design,
  words: Node[],
  rangeOf: (width: number) => Interval,
): Design {
  const builder = new DatapathBuilder({ ...design.datapath, cells: [...design.datapath.cells] });
  const added = words.map((word) => {
    const width = builder.widthOf(word);
    const { low, high } = rangeOf(width);
    const isOutside = builder.binary(
      "or",
      builder.add("less", 1, [word, builder.constant(low, width)]),
      builder.add("less", 1, [builder.constant(high, width), word]),
    );
    return { text: "", node: builder.not(isOutside) };
  });
  return { ...design, datapath: builder.datapath, assumptions: [...design.assumptions, ...added] };
}

/** From half of this share of a word's range up to that share, so that the sign does not matter. */
export function shareOf(width: number, share: bigint): Interval {
  const low = (1n << BigInt(width)) / share / 2n || 1n;
  return { low, high: 2n * low };
}
