import { ModelError } from '../errors.js';
import { describe, isList, quote } from '../expression/checks.js';
import type { Request } from './inquiry.js';

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

export function subjectOf({ box, isJacobian }: Request): string {
  return `${isJacobian ? 'The jacobian of the' : 'The'} black box ${quote(box.name)}`;
}

/** A checked copy of what a function returned, since the function may reuse its array. */
export function readAnswer(request: Request, answer: unknown): Float64Array {
  const { box, inputs, isJacobian } = request;
  const numbers = (list: unknown, count: number): number[] => {
    const items = isList(list) ? Array.from(list) : [list];
    const stray = items.findIndex((item) => typeof item !== 'number');
    if (stray < 0 && items.length === count) return items as number[];
    // One NaN says "not here" for all the outputs.
    if (Number.isNaN(list)) return new Array<number>(count).fill(NaN);
    const found = stray >= 0 && isList(list) ? `a list with ${describe(items[stray])}` : undefined;
    throw fault(found ?? describe(list));
  };
  const fault = (found: string): ModelError => {
    const wanted = isJacobian
      ? `${counted(box.outputs, 'row')} of ${counted(inputs.length, 'number')}`
      : `${counted(box.outputs, 'number')}, as the option outputs says`;
    return new ModelError(`${subjectOf(request)} must return ${wanted}, but returned ${found}.`);
  };
  if (!isJacobian) return Float64Array.from(numbers(answer, box.outputs));
  if (Number.isNaN(answer)) return new Float64Array(box.outputs * inputs.length).fill(NaN);
  const hasRows = isList(answer) && (box.outputs > 1 || isList(answer[0]));
  const rows = hasRows ? Array.from(answer) : [answer];
  if (rows.length !== box.outputs) throw fault(describe(answer));
  return Float64Array.from(rows.flatMap((row) => numbers(row, inputs.length)));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
