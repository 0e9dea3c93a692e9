/** A variable or constraint: its place in the model, and the keys in its name. */
export interface Member {
  readonly index: number;
  readonly keys: readonly string[];
}

/** Those whose names differ only in their keys. A name without keys is a family of its own. */
export interface Family {
  readonly name: string;
  readonly members: readonly Member[];
}

const BRACKETS = /\[([^[\]]*)\]/g;
/** AMPL and Pyomo put a key in quotes if it holds a comma or a space. */
const KEY = /\s*(?:'([^']*)'|"([^"]*)"|([^,]+))/g;
/** The names that a model gives when the user gave none. */
const NUMBERED = /^_[xc](\d+)$/;

/** Reads `x[3]`, `m[2][5]`, `ship[seattle,chicago]` and `block[1].x[0.5]`. */
export function familiesOf(count: number, nameOf: (index: number) => string): Family[] {
  const members = Array.from({ length: count }, (_, index) => ({ index, ...split(nameOf(index)) }));
  const groups = groupBy(members, ({ stem, keys }) => `${keys.length} ${stem}`);
  return groups.map((group) => ({ name: group[0].stem, members: group }));
}

/** The groups, and the items of each, in order of first appearance. */
export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

function split(name: string): { stem: string; keys: string[] } {
  const numbered = NUMBERED.exec(name);
  if (numbered) return { stem: 'Unnamed', keys: [numbered[1]] };
  const keys: string[] = [];
  const stem = name.replace(BRACKETS, (_, inside: string) => {
    for (const [, single, double, bare] of inside.matchAll(KEY)) {
      keys.push(single ?? double ?? bare.trim());
    }
    return '';
  });
  return { stem: keys.length > 0 ? stem : name, keys };
}
