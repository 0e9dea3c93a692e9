import { ModelError } from '../errors.js';
import { isList, quote, wrongValue } from '../expression/checks.js';
import { isRecord } from '../expression/family.js';

export type Key = string | number;

/** An array or a set of keys. */
export type Keys = readonly Key[] | ReadonlySet<Key>;

export type KeyLists = readonly [Keys, ...Keys[]];

/** One key from each list. */
export type KeysOf<Lists extends readonly unknown[]> = {
  -readonly [Level in keyof Lists]: Lists[Level] extends Iterable<infer One extends Key>
    ? One
    : never;
};

/** Records nested one level for each list of keys. */
export type Keyed<Lists extends readonly unknown[], Item> = Lists extends readonly [
  Iterable<infer One extends Key>,
  ...infer Rest,
]
  ? Record<One, Keyed<Rest, Item>>
  : Item;

/** One number for all that lies below it, or a record by keys, or an array in their order. */
export type KeyedNumbers<Lists extends readonly unknown[]> = Lists extends readonly [
  Iterable<infer One extends Key>,
  ...infer Rest,
]
  ? | number
    | ArrayLike<KeyedNumbers<Rest>>
    | (string extends One ? object : Readonly<Record<One, KeyedNumbers<Rest>>>)
  : number;

export type KeyedValues<Lists extends readonly unknown[]> =
  KeyedNumbers<Lists> | ((...keys: KeysOf<Lists>) => number);

/** Records by these keys, holding what the last argument makes of each combination. */
export function keyed<const Lists extends KeyLists, Item>(
  ...given: [...lists: Lists, make: (...keys: KeysOf<Lists>) => Item]
): Keyed<Lists, Item> {
  const make: unknown = given.at(-1);
  if (typeof make !== 'function') {
    throw wrongValue('The last argument of keyed', 'a function of the keys', make);
  }
  const grid = new KeyGrid('keyed', given.slice(0, -1));
  return grid.build((keys) => make(...keys)) as Keyed<Lists, Item>;
}

export function isKeyList(value: unknown): value is Keys {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

/** Every combination of one key from each list, with the last list changing fastest. */
export class KeyGrid {
  readonly size: number;
  private readonly lists: readonly (readonly Key[])[];

  constructor(subject: string, lists: readonly unknown[]) {
    if (lists.length === 0) throw new ModelError(`${subject} needs at least one list of keys.`);
    this.lists = lists.map((list) => readKeys(subject, list));
    this.size = this.lists.reduce((size, { length }) => size * length, 1);
  }

  build(make: (keys: readonly Key[], position: number) => unknown): unknown {
    let position = 0;
    const level = (keys: readonly Key[]): unknown => {
      const list = this.lists[keys.length];
      if (!list) return make(keys, position++);
      return Object.fromEntries(list.map((key) => [key, level([...keys, key])]));
    };
    return level([]);
  }

  names(stem: string): string[] {
    return this.list((keys) => `${stem}[${keys.join(',')}]`);
  }

  /** A table of data may hold more keys than are asked for. */
  numbers(subject: string, values: unknown): Float64Array {
    const valueAt = (keys: readonly Key[]): number => {
      const value: unknown =
        typeof values === 'function' ? values(...keys) : this.lookUp(subject, values, keys);
      if (typeof value === 'number') return value;
      throw wrongValue(`Item [${keys.join(',')}] in ${subject}`, 'a number', value);
    };
    return Float64Array.from(this.list(valueAt));
  }

  private list<Item>(make: (keys: readonly Key[]) => Item): Item[] {
    const items: Item[] = [];
    this.build((keys) => items.push(make(keys)));
    return items;
  }

  private lookUp(subject: string, table: unknown, keys: readonly Key[]): unknown {
    return keys.reduce((part: unknown, key, level): unknown => {
      const list = this.lists[level];
      if (isList(part)) {
        if (part.length === list.length) return part[list.indexOf(key)];
        throw new ModelError(
          `The ${subject} has ${part.length} entries, but needs ${list.length}.`,
        );
      }
      if (!isRecord(part)) return part;
      if (Object.hasOwn(part, key)) return part[key];
      throw new ModelError(
        `The ${subject} has no entry for [${keys.slice(0, level + 1).join(',')}].`,
      );
    }, table);
  }
}

function readKeys(subject: string, list: unknown): Key[] {
  if (!isKeyList(list)) throw wrongValue(`Each list of keys of ${subject}`, 'an array', list);
  const seen = new Set<string>();
  return Array.from(list, (key: unknown): Key => {
    if (typeof key !== 'string' && !Number.isFinite(key)) {
      throw wrongValue(`Each key of ${subject}`, 'a string or a finite number', key);
    }
    if (seen.has(String(key))) {
      throw new ModelError(`The key ${quote(String(key))} of ${subject} is listed twice.`);
    }
    seen.add(String(key));
    return key as Key;
  });
}
