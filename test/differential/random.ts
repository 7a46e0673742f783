// Seeded choices that can be shrunk. They form a tree, so that silencing one branch leaves every
// other as it was. A silent choice is always the first, and generators list the simplest first.

/** What one run of a generator shares. Each choice and each branch has a key. */
export interface Choices {
  silenced: ReadonlySet<number>;
  /** Filled with the keys that were not silent, a branch before its contents. */
  made: number[];
}

function scramble(value: number): number {
  for (const factor of [0x85ebca6b, 0xc2b2ae35]) value = Math.imul(value ^ (value >>> 15), factor);
  return (value ^ (value >>> 16)) >>> 0;
}

export class Random {
  private count = 0;

  private constructor(
    private readonly key: number,
    private readonly choices: Choices,
    private readonly isSilent: boolean,
  ) {}

  static of(seed: number, choices: Choices = { silenced: new Set(), made: [] }): Random {
    return new Random(scramble(seed), choices, false);
  }

  /** A branch, however many choices it makes, counts as one choice here. */
  fork(): Random {
    const key = scramble(this.key + Math.imul(++this.count, 0x9e3779b9));
    const isSilent = this.isSilent || this.choices.silenced.has(key);
    if (!isSilent) this.choices.made.push(key);
    return new Random(key, this.choices, isSilent);
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() > 1 - probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }

  /** Runs one of the makers in a branch. A weight of 0 or `false` rules its maker out. */
  oneOf<Made>(makers: [weight: number | false, make: (random: Random) => Made][]): Made {
    let left = this.fraction() * makers.reduce((sum, [weight]) => sum + Number(weight), 0);
    const [, make] = makers.find(([weight]) => (left -= Number(weight)) < 0) ?? makers[0];
    return make(this.fork());
  }

  /** Up to `most` items, each there with this probability. */
  some<Item>(
    most: number,
    probability: number,
    make: (random: Random, index: number) => Item,
  ): Item[] {
    const branches = Array.from({ length: most }, () => this.fork());
    return branches.flatMap((one, index) => (one.chance(probability) ? [make(one, index)] : []));
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const branch = this.fork();
    const left = [...items];
    return items.map(() => left.splice(branch.between(0, left.length - 1), 1)[0]);
  }

  private fraction(): number {
    const { key, isSilent } = this.fork();
    return isSilent ? 0 : key / 2 ** 32;
  }
}

/** Silences choices for as long as what `generate` makes of the seed gets smaller and still fails. */
export async function shrink<Made>(
  seed: number,
  generate: (random: Random) => Made,
  fails: (made: Made) => Promise<boolean>,
): Promise<Made> {
  const attempt = (silenced: Set<number>): Choices & { result: Made; size: number } => {
    const choices: Choices = { silenced, made: [] };
    const result = generate(Random.of(seed, choices));
    return { ...choices, result, size: JSON.stringify(result).length };
  };
  let best = attempt(new Set());
  for (let before = Infinity; best.size < before;) {
    before = best.size;
    for (const key of best.made) {
      if (!best.made.includes(key)) continue;
      const next = attempt(new Set([...best.silenced, key]));
      if (next.size < best.size && (await fails(next.result))) best = next;
    }
  }
  return best.result;
}
