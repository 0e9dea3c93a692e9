import type { Column } from '../expression/column.js';
import { findBlackBox } from '../expression/external.js';
import { sumSquares } from '../expression/reductions.js';
import type { Variable } from '../expression/symbols.js';
import { Calls } from '../external/calls.js';
import type { ColumnNames, Table } from '../model/table.js';
import type { Result } from '../result/result.js';
import { CALLS, type InternalOptions, type SolveOptions } from '../solve/options.js';
import { FitModel } from './fit-model.js';
import type { Sides } from './formula.js';
import { Fit } from './found.js';
import { readLoss, ROBUST_LOSSES } from './loss.js';
import { solveOptionsOf, type FitOptions } from './options.js';
import { fitRobustly } from './robust.js';
import { findPath } from './several/starts.js';
import { findStarts } from './starts/starts.js';

/** A formula as a function. The first argument holds the columns too, so that one pattern can name everything. */
export type FitFunction<Name extends string, Data> = (
  parameters: Record<Name, Variable> & Record<ColumnNames<Data>, Column>,
  columns: Record<ColumnNames<Data>, Column>,
) => Sides;

/**
 * Fits a formula, such as `'y = a * exp(-t / tau)'`, to data. Every name in it that is no column is a
 * parameter, and starts are optional.
 */
export function fit<Name extends string, Data extends Table>(
  formula: string,
  options: FitOptions<Name, Data>,
): Fit<Name> & Fit;
export function fit<Name extends string, Data extends Table>(
  formula: string | FitFunction<NoInfer<Name>, NoInfer<Data>>,
  options: FitOptions<Name, Data>,
): Fit<Name>;
/** Fits several equations at once, of which those such as `"y' = -k * y"` are differential. */
export function fit<Name extends string, Data extends Table>(
  equations: readonly string[],
  options: FitOptions<Name, Data>,
): Fit<Name, true> & Fit<string, true>;
export function fit(formula: unknown, options: FitOptions): Fit<string, boolean> {
  const { stated, steps } = prepareFit(formula, options);
  let step = steps.next();
  while (!step.done) step = step.value ? steps.next(stated.model.solve(step.value)) : steps.next();
  return step.value;
}

/** @internal It yields the options of each solve and takes its result, or yields nothing where it can pause. */
export type FitSteps<Value> = Generator<SolveOptions | undefined, Value, Result>;

/** @internal Checks the formula, the data and the options, and leaves the work to whoever runs the steps. */
export function prepareFit(
  formula: unknown,
  options: FitOptions,
): { readonly stated: FitModel; readonly steps: FitSteps<Fit> } {
  const solveOptions: InternalOptions = { ...solveOptionsOf(options), [CALLS]: new Calls() };
  const deadline = performance.now() + 1000 * (options.timeLimit ?? Infinity);
  const { name, width } = readLoss(options.loss ?? 'squares');
  const loss = name === 'squares' ? undefined : ROBUST_LOSSES[name];
  const isNoiseKnown = options.sigma !== undefined && !options.relativeSigma;
  const stated = new FitModel(formula, options);
  const timeLeft = (): number => Math.max(0, deadline - performance.now()) / 1000;

  function* steps(): FitSteps<Fit> {
    const isLate = (): boolean => timeLeft() === 0 || options.signal?.aborted === true;
    const search = { seed: options.seed ?? 0, isRobust: loss !== undefined, isLate };
    const { stack, unstarted } = stated;
    let { warmStart } = options;
    if (stack?.dynamics) warmStart ??= yield* findPath(stated, stack, search);
    // The search for starts would take a black box millions of calls.
    else if (unstarted.length > 0 && !warmStart && !findBlackBox(() => [stated.weighted]))
      yield* findStarts(stated, search);
    const squares = sumSquares(stated.weighted);
    if (!loss) {
      stated.model.minimize(squares);
      const result = yield { ...solveOptions, warmStart, timeLimit: timeLeft() };
      return new Fit(stated, result, { squares, isNoiseKnown });
    }
    const givenWidth = width ?? (isNoiseKnown ? loss.usualWidth : undefined);
    const found = yield* fitRobustly(
      stated,
      loss,
      givenWidth,
      { ...solveOptions, warmStart },
      timeLeft,
    );
    return new Fit(stated, found.result, {
      squares,
      isNoiseKnown,
      robust: { loss, width: found.width },
    });
  }
  return { stated, steps: steps() };
}
