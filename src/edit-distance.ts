/** The fewest insertions, deletions, replacements and swaps of neighbours that turn one text into the other. */
export function editDistance(first: string, second: string): number {
  let before: number[] = [];
  let row = Array.from({ length: second.length + 1 }, (_, k) => k);
  for (let i = 0; i < first.length; i++) {
    const next = [i + 1];
    for (let k = 0; k < second.length; k++) {
      const isSwap = i > 0 && k > 0 && first[i] === second[k - 1] && first[i - 1] === second[k];
      const replaced = row[k] + (first[i] === second[k] ? 0 : 1);
      next.push(
        Math.min(replaced, row[k + 1] + 1, next[k] + 1, isSwap ? before[k - 1] + 1 : Infinity),
      );
    }
    [before, row] = [row, next];
  }
  return row[second.length];
}
