import type { IntegerContext } from '../integer-context.js';

/** A neighbourhood grows from up to this many places. */
const MOST_SEEDS = 3;
/** A sum with more terms than this, and than this share of all the variables, ties none of them closely. */
const LONG_SUM = 10;
const LONG_SHARE = 0.2;

/** Orders these variables breadth first through the program, from a few variables of any kind. */
export function byNearness(
  { bounder, random }: IntegerContext,
  movable: readonly number[],
): number[] {
  const { users, program } = bounder.propagation;
  const { nodes, variableCount } = program;
  const longest = Math.max(LONG_SUM, LONG_SHARE * variableCount);
  const depths = new Map<number, number>();
  for (let left = random() * MOST_SEEDS; left > 0; left--)
    depths.set(Math.floor(random() * variableCount), 0);
  for (const [node, depth] of depths) {
    for (const next of [...users[node], ...nodes[node].operands]) {
      if (!depths.has(next) && nodes[next].operands.length <= longest) depths.set(next, depth + 1);
    }
  }
  return shuffled(movable, (j) => depths.get(j) ?? nodes.length, random);
}

/** In order of their whole ranks, and at random within one rank. */
export function shuffled(
  items: readonly number[],
  rankOf: (item: number) => number,
  random: () => number,
): number[] {
  const ranked = items.map((item) => [item, rankOf(item) + random()]);
  return ranked.sort((a, b) => a[1] - b[1]).map(([item]) => item);
}
