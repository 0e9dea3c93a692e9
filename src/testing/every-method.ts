import { OptionError } from '../errors.js';
import type { Method } from '../local/method.js';
import { METHOD_NAMES, type MethodName } from '../methods/registry.js';
import { blackBoxOf } from '../model/definition.js';
import type { Result } from '../result/result.js';
import type { Model } from '../solve/model.js';
import type { SolveOptions } from '../solve/options.js';
import { Faults, ModelAssertionError } from './failure.js';
import { assertKkt } from './kkt.js';
import { checkModel } from './points.js';
import { assertSolution, type ExpectedSolution } from './solution.js';

/** The options of a solve, with a list of methods in place of one. */
export interface EveryMethodOptions extends Omit<SolveOptions, 'method'> {
  /** The default is every built-in method that takes the model. */
  readonly methods?: readonly (MethodName | Method)[];
}

/**
 * Solves with each method, and fails unless each gives the expected solution and, where it claims
 * `optimal`, meets the KKT conditions. Returns the results in the order of the methods.
 */
export function assertEveryMethod(
  model: Model,
  expected: ExpectedSolution = {},
  options: EveryMethodOptions = {},
): Result[] {
  checkModel('assertEveryMethod', model);
  const isLocal = model.owner.trajectories.length > 0 || blackBoxOf(model.definition());
  const usable = METHOD_NAMES.filter((name) => !isLocal || name !== 'exact');
  const { methods = usable, ...settings } = options;
  if (!Array.isArray(methods) || methods.length === 0 || 'method' in settings) {
    throw new OptionError('assertEveryMethod takes the option methods, an array of at least one.');
  }
  // Beside a relative tolerance, `tolerance` is in the units of the expected numbers alone.
  const tolerance = expected?.relativeTolerance === undefined ? expected?.tolerance : undefined;
  const faults = new Faults();
  const results = methods.map((method: MethodName | Method): Result => {
    const result = model.solve({ ...settings, method });
    try {
      assertSolution(result, expected);
      if (result.status === 'optimal')
        assertKkt(model, result, { tolerance, relax: settings.relax });
    } catch (error) {
      if (!(error instanceof ModelAssertionError)) throw error;
      faults.add(() => `${result.method}: ${error.message}`);
    }
    return result;
  });
  faults.raise('Not every method passes');
  return results;
}
