import type { Limit } from '../../verdict/status.js';
import type { LinearModel } from './linear-model.js';

/** Another solver for linear models, such as the one from `sharpopt/highs`. */
export interface Engine {
  /** What messages call it. */
  readonly name: string;
  /** @internal It blocks until it is done. */
  solve(model: LinearModel, run: EngineRun): EngineOutcome;
}

/** @internal What decides who solves a linear model. */
export interface LinearSettings {
  readonly engine?: Engine;
  /** A method that was asked for by name is used for a linear program too. */
  readonly isMethodNamed?: boolean;
}

/** @internal */
export interface EngineRun {
  readonly seconds: number;
  readonly seed: number;
  /** A feasible point to beat. */
  readonly start?: ArrayLike<number>;
  /** Hears of each better integer point. */
  readonly onPoint?: (x: Float64Array) => void;
  /** Is called often, with the bound so far, and returns whether to go on. */
  readonly goesOn: (bound: number) => boolean;
}

/** @internal An engine proposes. None of this is a claim. */
export interface EngineOutcome {
  /** Set if that cut it short. */
  readonly limit?: Limit;
  /** It is ∞ if the engine found that there is no point, and −∞ if it knows nothing. */
  readonly bound: number;
  readonly x?: Float64Array;
  /** Of a model without integers that was solved: for each row, above 0 at an upper limit. */
  readonly multipliers?: Float64Array;
}
