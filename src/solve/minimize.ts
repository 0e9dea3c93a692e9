import { isList, wrongValue } from '../expression/checks.js';
import { external, type ExternalFunction, type ExternalOptions } from '../expression/external.js';
import type { Result } from '../result/result.js';
import { checkSettings, FUNCTION, type Rule, type Rules } from '../settings.js';
import { Model } from './model.js';
import { SOLVE_RULES, type SolveOptions } from './options.js';

/** One number for all variables, or one for each. */
type ByVariable = number | ArrayLike<number> | undefined;

/** The options of `minimize`, which include those of `solve`. */
export interface MinimizeOptions extends SolveOptions, Pick<ExternalOptions, 'jacobian' | 'noise'> {
  readonly lower?: ByVariable;
  readonly upper?: ByVariable;
  /** A hint of how far each variable is likely to move. It is never required. */
  readonly scale?: ByVariable;
}

const NUMBERS: Rule = {
  expected: 'a number, or one for each variable',
  accepts: (value): boolean => typeof value === 'number' || isList(value),
};

const RULES: Rules<MinimizeOptions> = {
  lower: NUMBERS,
  upper: NUMBERS,
  scale: NUMBERS,
  jacobian: FUNCTION,
  noise: NUMBERS,
  ...SOLVE_RULES,
};

/** Minimises a plain function from a start, within optional bounds. */
export function minimize(
  objective: ExternalFunction,
  start: ArrayLike<number>,
  options: MinimizeOptions = {},
): Result {
  const [model, solveOptions] = modelOf('minimize', objective, start, options);
  return model.solve(solveOptions);
}

/** Like `minimize`, for a function that may return a promise. */
export async function minimizeAsync(
  objective: ExternalFunction,
  start: ArrayLike<number>,
  options: MinimizeOptions = {},
): Promise<Result> {
  const [model, solveOptions] = modelOf('minimizeAsync', objective, start, options);
  return model.solveAsync(solveOptions);
}

function modelOf(
  call: string,
  objective: ExternalFunction,
  start: ArrayLike<number>,
  options: MinimizeOptions,
): [Model, SolveOptions] {
  if (typeof objective !== 'function')
    throw wrongValue(`The first argument of ${call}`, 'a function', objective);
  if (!isList(start) || start.length === 0)
    throw wrongValue(`The start of ${call}`, 'a list of numbers', start);
  checkSettings(call, options, RULES);
  const { lower, upper, scale, jacobian, noise, ...solveOptions } = options;
  const model = new Model();
  const x = model.vars('x', start.length, { start, lower, upper, scale });
  const name = objective.name || 'objective';
  return [model.minimize(external(objective, x, { name, jacobian, noise })), solveOptions];
}
