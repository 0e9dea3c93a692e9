import { ModelError } from '../errors.js';
import type { Owner } from '../model/owner.js';
import { isList, quote, wrongValue } from '../expression/checks.js';
import { Family, type Nested } from '../expression/family.js';
import { Result } from '../result/result.js';
import { Model } from '../solve/model.js';

/** An array or a record under `y` stands for the whole family y[…]. */
export type NamedValues = Readonly<
  Record<string, Nested<number> | ArrayLike<number> | readonly ArrayLike<number>[]>
>;

/** In order of declaration, or by name. */
export type Values = ArrayLike<number> | NamedValues;

/** A value for every variable. */
export type Point = Result | Values;

/** The variables or the constraints of a model. */
export interface Catalogue {
  readonly kind: 'variable' | 'constraint';
  readonly count: number;
  find(name: string): number | undefined;
}

export function checkModel(call: string, model: unknown): void {
  if (!(model instanceof Model))
    throw wrongValue(`The first argument of ${call}`, 'a Model', model);
}

export function variablesOf(model: Owner): Catalogue {
  const find = (name: string): number | undefined => model.variableIndex(name);
  return { kind: 'variable', count: model.variables.length, find };
}

export function constraintsOf(model: Owner, count: number): Catalogue {
  const find = (name: string): number | undefined => model.constraintIndex(name);
  return { kind: 'constraint', count, find };
}

/** The values given, by position. */
export function readValues(values: Values, { kind, count, find }: Catalogue): Map<number, number> {
  if (typeof values !== 'object' || values === null || values instanceof Map) {
    throw wrongValue(`The values of the ${kind}s`, 'an array, or an object by name', values);
  }
  if (isList(values)) {
    if (values.length !== count) {
      throw new ModelError(`Got ${values.length} values, but the model has ${count} ${kind}s.`);
    }
    return new Map(
      Array.from(values, (value, index) => [index, toNumber(`${kind} ${index}`, value)]),
    );
  }
  const entries = Object.entries(values).flatMap(spreadEntry);
  return new Map(
    entries.map(([name, value]: Entry): [number, number] => {
      const index = find(name);
      if (index !== undefined && index < count) return [index, toNumber(quote(name), value)];
      throw new ModelError(`The model has no ${kind} named ${quote(name)}.`);
    }),
  );
}

export function readPoint(model: Model, point: Point): Float64Array {
  const values = readValues(point instanceof Result ? point.x : point, variablesOf(model.owner));
  return Float64Array.from(model.variables, ({ index, name }): number => {
    const value = values.get(index);
    if (value !== undefined) return value;
    throw new ModelError(`The point has no value for the variable ${quote(name)}.`);
  });
}

type Entry = [name: string, value: unknown];

function spreadEntry([name, value]: Entry): Entry[] {
  const family = new Family(quote(name), value);
  return family.names(name).map((itemName, position): Entry => [itemName, family.items[position]]);
}

function toNumber(subject: string, value: unknown): number {
  if (typeof value === 'number') return value;
  throw wrongValue(`The value for ${subject}`, 'a number', value);
}
