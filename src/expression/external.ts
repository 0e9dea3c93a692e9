import { ModelError } from '../errors.js';
import { Op } from '../operators/operators.js';
import { checkSettings, COUNT, FUNCTION, type Rules } from '../settings.js';
import { isList, quote, wrongValue } from './checks.js';
import { Expression, toExpression, type Operand } from './expression.js';
import { collect, type List } from './lists.js';
import { joinSamples } from './sample-symbol.js';
import { topologicalOrder } from './traverse.js';

/** A function that the library can only call. Under `solveAsync` it may return a promise. */
export type ExternalFunction<Value = number> = (x: Float64Array) => Value | PromiseLike<Value>;

/** The options of `external`. */
export interface ExternalOptions {
  /** How many numbers the function returns, as a list. Without this it returns one number. */
  readonly outputs?: number | undefined;
  /** For messages. The default is the function's own name. */
  readonly name?: string | undefined;
  /** Returns a row of derivatives for each output. Without it, they come from differences. */
  readonly jacobian?:
    ExternalFunction<ArrayLike<ArrayLike<number>> | ArrayLike<number>> | undefined;
  /** The size of the outputs' error, in their own units: one for all, or one for each. The default is to estimate it. */
  readonly noise?: number | ArrayLike<number> | undefined;
  /** How many calls may be under way under `solveAsync`. The default is that of the solve. */
  readonly concurrency?: number | undefined;
}

/** A user's function with its options. */
export interface BlackBox extends ExternalOptions {
  readonly evaluate: ExternalFunction<unknown>;
  readonly name: string;
  readonly outputs: number;
}

/** A black box applied to its inputs. It has no value itself: only its outputs read it. */
export class Call extends Expression {
  constructor(
    readonly box: BlackBox,
    readonly terms: readonly Expression[],
  ) {
    super(Op.External, undefined, undefined);
    for (const term of terms) this.sampleSymbol = joinSamples(this.sampleSymbol, term.sampleSymbol);
  }

  override get arity(): number {
    return this.terms.length;
  }

  override operand(position: number): Expression {
    return this.terms[position];
  }
}

export class Output extends Expression {
  readonly terms: readonly [Call];

  constructor(
    readonly call: Call,
    readonly position: number,
  ) {
    super(Op.External, call, undefined);
    this.terms = [call];
  }
}

const isSize = (value: unknown): boolean =>
  typeof value === 'number' && value >= 0 && value < Infinity;

const RULES: Rules<ExternalOptions> = {
  outputs: COUNT,
  name: { expected: 'a string', accepts: (value): boolean => typeof value === 'string' },
  jacobian: FUNCTION,
  noise: {
    expected: 'a finite number, 0 or more, or one for each output',
    accepts: (value): boolean => (isList(value) ? Array.from(value).every(isSize) : isSize(value)),
  },
  concurrency: COUNT,
};

/** A program that makes no black box is spared every search for one. */
let isAnyMade: boolean = false;

/** The value of any function at these inputs, or with `outputs` each of its values, as expressions. */
export function external(
  evaluate: ExternalFunction<ArrayLike<number>>,
  inputs: List<Operand>,
  options: ExternalOptions & { readonly outputs: number },
): Expression[];
export function external(
  evaluate: ExternalFunction,
  inputs: List<Operand>,
  options?: ExternalOptions & { readonly outputs?: undefined },
): Expression;
export function external(
  evaluate: ExternalFunction<unknown>,
  inputs: List<Operand>,
  options: ExternalOptions = {},
): Expression | Expression[] {
  if (typeof evaluate !== 'function')
    throw wrongValue('The first argument of external', 'a function', evaluate);
  checkSettings('external', options, RULES);
  const { outputs = 1, noise } = options;
  const name = options.name || evaluate.name || 'external';
  const terms = collect('external', inputs).map((input) => toExpression(input));
  if (terms.length === 0) throw new ModelError(`The black box ${quote(name)} has no inputs.`);
  if (isList(noise) && noise.length !== outputs) {
    throw wrongValue(`The noise of ${quote(name)}`, `one number, or a list of ${outputs}`, noise);
  }
  isAnyMade = true;
  const call = new Call({ ...options, evaluate, name, outputs }, terms);
  const all = Array.from({ length: outputs }, (_, position) => new Output(call, position));
  return options.outputs === undefined ? all[0] : all;
}

/** The first black box under the roots, those inside sums over rows aside. */
export function findBlackBox(roots: () => readonly Expression[]): BlackBox | undefined {
  if (!isAnyMade) return undefined;
  return topologicalOrder(roots(), true).find((node) => node instanceof Call)?.box;
}

/** For whatever has to read every formula of a model. */
export function refuseBlackBox(box: BlackBox | undefined, subject: string): void {
  if (box) throw new ModelError(`${subject} cannot take the black box ${quote(box.name)}.`);
}
