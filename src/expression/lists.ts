import { ModelError } from '../errors.js';
import { isList, wrongValue } from './checks.js';
import { Family, isRecord } from './family.js';
import { isOperand, notAnOperand, type Operand } from './expression.js';

/** An array, a typed array, or anything else that `for … of` can walk. */
export type List<Item> = ArrayLike<Item> | Iterable<Item>;

export type Mapper<Item> = (item: Item, index: number) => Operand;

/** A checked copy of the list, so that later changes to the user's array alter no expression. */
export function collect<Item>(call: string, list: List<Item>, map?: Mapper<Item>): Operand[] {
  if (map !== undefined && typeof map !== 'function') {
    throw wrongValue(`The second argument of ${call}`, 'a function (item, index) => term', map);
  }
  const items = !map && isRecord(list) ? new Family<Item>(call, list).items : toArray(call, list);
  const operands: Operand[] = new Array<Operand>(items.length);
  for (let index = 0; index < operands.length; index++) {
    const operand: unknown = map ? map(items[index], index) : items[index];
    if (!isOperand(operand)) throw notAnOperand(`Item ${index} of ${call}`, operand);
    operands[index] = operand;
  }
  return operands;
}

export function toArray<Item>(call: string, list: List<Item>): ArrayLike<Item> {
  if (isList(list)) return list as ArrayLike<Item>;
  if (typeof list === 'object' && list !== null && (Symbol.iterator in list || 'length' in list)) {
    return Array.from(list as Iterable<Item>);
  }
  throw wrongValue(`The list given to ${call}`, 'an array', list);
}

export function checkSameLength(subject: string, left: number, right: number): void {
  if (left !== right) throw new ModelError(`${subject} differ in length: ${left} and ${right}.`);
}
