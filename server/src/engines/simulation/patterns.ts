import type { Random } from "../random";

/**
 * Fills input rows with patterns that reach rare cases. Uniform bits almost never make a long
 * carry chain, so each word is drawn in one of several styles: mostly ones, mostly zeros, in runs,
 * or with the second half of the inputs close to the first half or its inverse.
 */
export function fillVaried(rows: Int32Array[], random: Random): void {
  const rare = (depth: number): number => {
    let word = random.word();
    for (let i = 1; i < depth; i++) word &= random.word();
    return word;
  };
  for (let word = 0; word < (rows[0]?.length ?? 0); word++) {
    const style = random.below(6);
    const depth = 2 + random.below(4);
    const inverse = random.word();
    const partner = [rows.length >> 1, 1, 2][style - 3];
    rows.forEach((row, input) => {
      if (style === 0) row[word] = random.word();
      else if (style <= 2) row[word] = rare(depth) ^ inverse;
      else if (input < partner || partner === 0) row[word] = random.word();
      else row[word] = rows[input - partner][word] ^ rare(depth) ^ (style === 3 ? inverse : 0);
    });
  }
}
