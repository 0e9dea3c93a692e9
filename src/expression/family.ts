import { ModelError } from '../errors.js';
import { isList, quote, wrongValue } from './checks.js';
import { isExpressionNode } from './node.js';

/** Items in arrays or records, to any depth. */
export type Nested<Item> = Item | readonly Nested<Item>[] | NestedRecord<Item>;

export interface NestedRecord<Item> {
  readonly [key: string]: Nested<Item>;
}

/** The shape of `Given`, with a `New` in place of each `Old`. */
export type Reshaped<Given, Old, New> = Given extends Old
  ? New
  : { -readonly [Key in keyof Given]: Reshaped<Given[Key], Old, New> };

/** More levels than any model has, so a record that holds itself is refused. */
const DEEPEST_NESTING: number = 16;

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return (
    Object.prototype.toString.call(value) === '[object Object]' &&
    !isExpressionNode(value as object) &&
    !(Symbol.iterator in (value as object)) &&
    !isArrayLike(value as object)
  );
}

/** A record may have the key `length` too, but then not the key 0 as well. */
function isArrayLike(value: object): boolean {
  if (!('length' in value) || typeof value.length !== 'number') return false;
  return 0 in value || (value.length === 0 && Object.keys(value).length <= 1);
}

/** The items of nested arrays and records as one list, and the way back to their shape. */
export class Family<Item = unknown> {
  readonly items: Item[] = [];
  /** Each item's position in the list. */
  private readonly shape: Nested<number>;

  constructor(
    /** For messages: the call, or the name, that it was given to. */
    private readonly subject: string,
    given: unknown,
  ) {
    this.shape = this.read(given, 0);
  }

  /** The same shape, with other items. */
  fill(itemAt: (position: number) => unknown): unknown {
    const fill = (part: Nested<number>): unknown =>
      typeof part === 'number' ? itemAt(part) : mapLevel(part, fill);
    return fill(this.shape);
  }

  /** Each item's name, such as `x[3]`, `a[0][1]` or `ship[seattle,chicago]`. */
  names(stem: string): string[] {
    const names = new Array<string>(this.items.length);
    const visit = (part: Nested<number>, name: string, isInRecord: boolean): void => {
      if (typeof part === 'number') names[part] = name;
      else if (Array.isArray(part)) part.forEach((item, i) => visit(item, `${name}[${i}]`, false));
      else {
        const opening = isInRecord ? `${name.slice(0, -1)},` : `${name}[`;
        for (const [key, item] of Object.entries(part)) visit(item, `${opening}${key}]`, true);
      }
    };
    visit(this.shape, stem, false);
    return names;
  }

  /**
   * What `other` holds at each item's place. One value may serve for all that lies below it. Where
   * `other` is partial, the places that it leaves out are holes.
   */
  match(other: unknown, isPartial: boolean = false): unknown[] {
    const matches = new Array<unknown>(this.items.length);
    const visit = (part: Nested<number>, value: unknown): void => {
      if (typeof part === 'number') matches[part] = value;
      else if (!isList(value) && !isRecord(value)) mapLevel(part, (item) => visit(item, value));
      else if (Array.isArray(part)) {
        this.checkLength(part.length, value);
        part.forEach((item, i) => visit(item, (value as ArrayLike<unknown>)[i]));
      } else {
        const record = part as NestedRecord<number>;
        this.checkKeys(record, value, isPartial);
        for (const [key, item] of Object.entries(value)) visit(record[key], item);
      }
    };
    visit(this.shape, other);
    return matches;
  }

  private read(part: unknown, depth: number): Nested<number> {
    if (!isList(part) && !isRecord(part)) return this.items.push(part as Item) - 1;
    if (depth === DEEPEST_NESTING) {
      throw new ModelError(`There are over ${DEEPEST_NESTING} levels in ${this.subject}.`);
    }
    return mapLevel(part, (item) => this.read(item, depth + 1));
  }

  private checkLength(length: number, other: unknown): void {
    if (!isList(other)) throw wrongValue(`The match for ${this.subject}`, 'an array', other);
    if (other.length === length) return;
    throw new ModelError(
      `The lists of ${this.subject} differ in length: ${length} and ${other.length}.`,
    );
  }

  private checkKeys(own: object, other: unknown, isPartial: boolean): void {
    if (!isRecord(other))
      throw wrongValue(`The match for ${this.subject}`, 'a record by keys', other);
    const stray =
      Object.keys(other).find((key) => !Object.hasOwn(own, key)) ??
      (isPartial ? undefined : Object.keys(own).find((key) => !Object.hasOwn(other, key)));
    if (stray === undefined) return;
    throw new ModelError(`Only one of the records of ${this.subject} has the key ${quote(stray)}.`);
  }
}

/** `fromEntries` makes even `__proto__` an ordinary key. */
function mapLevel<Item, New>(
  level: ArrayLike<Item> | Readonly<Record<string, Item>>,
  change: (item: Item) => New,
): New[] | Record<string, New> {
  if (isList(level)) return Array.from(level as ArrayLike<Item>, (item) => change(item));
  return Object.fromEntries(Object.entries(level).map(([key, item]) => [key, change(item)]));
}
