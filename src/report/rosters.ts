import type { Family } from '../result/families.js';
import type { Roster } from './data.js';

/** A larger one would make the page slow, and gets a sampled grid. */
const MOST_CELLS = 10_000;

/**
 * A family of integer variables with several keys, whole. The first key runs down and the second across.
 * A cell names the further keys of its variables that are not 0.
 */
export function rosterOf({ name, members }: Family, x: readonly number[]): Roster | undefined {
  const keysAt = (position: number): Map<string, number> =>
    new Map([...new Set(members.map(({ keys }) => keys[position]))].map((key, k) => [key, k]));
  const [rows, columns] = [keysAt(0), keysAt(1)];
  if (members[0].keys.length < 2 || rows.size * columns.size > MOST_CELLS) return undefined;
  const isBinary = members.every(({ index }) => x[index] === 0 || x[index] === 1);
  const cells = Array.from(rows, () => Array.from(columns, (): string[] => []));
  for (const { index, keys } of members) {
    if (x[index] === 0) continue;
    const rest = keys.slice(2).join(', ');
    const text = isBinary ? rest || '●' : rest ? `${rest}: ${x[index]}` : String(x[index]);
    cells[rows.get(keys[0]) as number][columns.get(keys[1]) as number].push(text);
  }
  return {
    kind: 'roster',
    title: name,
    rows: [...rows.keys()],
    columns: [...columns.keys()],
    cells,
  };
}
