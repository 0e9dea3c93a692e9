import type { CallLimits } from '../external/calls.js';
import { ModelBuilder } from '../model/builder.js';
import { refuseTrajectories } from '../model/trajectory.js';
import type { Problem } from '../problem/problem.js';
import type { Result } from '../result/result.js';
import { Compilations } from './compilation.js';
import type { SolveOptions } from './options.js';
import { drain } from '../steps.js';
import { firstOf, nextTask } from './pause.js';
import { solve } from './pipeline.js';
import { solveTrajectories } from './trajectories.js';

/** Milliseconds that `solveAsync` works between pauses: less than one frame of a page. */
const ASYNC_SLICE = 10;

/** A nonlinear program: declare it with the builder's methods, then solve it. */
export class Model extends ModelBuilder {
  readonly #compilations: Compilations = new Compilations();

  /** The model as written, at the parameters' current values. */
  compile(): Problem {
    refuseTrajectories(this.owner, 'compiled by itself');
    return this.#compilations.of(this.written()).problem;
  }

  solve(options: SolveOptions = {}): Result {
    return drain(this.#steps(options, Infinity));
  }

  /** Like `solve`, but lets the event loop run every few milliseconds. */
  async solveAsync(options: SolveOptions = {}): Promise<Result> {
    const awaited: Promise<unknown>[] = [];
    const steps = this.#steps(options, ASYNC_SLICE, (call) => awaited.push(call));
    for (;;) {
      const { done, value } = steps.next();
      if (done) return value;
      await (awaited.length > 0 ? firstOf(awaited.splice(0)) : nextTask());
    }
  }

  #steps(
    options: SolveOptions,
    slice: number,
    waitFor?: CallLimits['waitFor'],
  ): Generator<undefined, Result> {
    return this.owner.trajectories.length > 0
      ? solveTrajectories(this, this.#compilations, options, slice)
      : solve(this, this.#compilations, options, slice, waitFor);
  }
}
