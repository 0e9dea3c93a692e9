import { compile, type CompiledProblem } from '../compile/compile.js';
import { ModelBuilder } from '../model/builder.js';
import type { ModelDefinition } from '../model/definition.js';
import type { Problem } from '../problem/problem.js';
import { Result } from '../result/result.js';
import { Clock } from '../local/clock.js';
import { search } from '../search/search.js';
import { readOptions, type SolveOptions } from './options.js';
import { nextTask } from './pause.js';
import { Run } from '../local/run.js';
import { firstStart, rememberState } from './starts.js';
import { Workspace } from '../local/workspace.js';

/** Milliseconds that `solveAsync` works between pauses: less than one frame of a page. */
const ASYNC_SLICE = 10;

interface Compiled {
  readonly revision: number;
  readonly definition: ModelDefinition;
  readonly problem: CompiledProblem;
  workspace?: Workspace;
}

/** A nonlinear program: declare it with the builder's methods, then solve it. */
export class Model extends ModelBuilder {
  #compiled: Compiled | undefined;

  /** The model as methods see it, at the parameters' current values. */
  compile(): Problem {
    return this.compiled().problem;
  }

  solve(options: SolveOptions = {}): Result {
    const steps = this.steps(options, Infinity);
    for (;;) {
      const { done, value } = steps.next();
      if (done) return value;
    }
  }

  /** Like `solve`, but lets the event loop run every few milliseconds. */
  async solveAsync(options: SolveOptions = {}): Promise<Result> {
    const steps = this.steps(options, ASYNC_SLICE);
    for (;;) {
      const { done, value } = steps.next();
      if (done) return value;
      await nextTask();
    }
  }

  private compiled(): Compiled {
    const { revision } = this;
    if (this.#compiled?.revision === revision) {
      this.#compiled.problem.refresh();
    } else {
      const definition = this.definition();
      this.#compiled = { revision, definition, problem: compile(definition) };
    }
    return this.#compiled;
  }

  private *steps(options: SolveOptions, slice: number): Generator<undefined, Result> {
    const settings = readOptions(options);
    const clock = new Clock(settings.timeLimit, settings.signal, slice);
    const compiled = this.compiled();
    const { definition, problem } = compiled;
    const parameters = valuesOf(definition);
    const start = firstStart(problem, this, settings.warmStart);
    compiled.workspace ??= new Workspace(problem);
    const compileSeconds = clock.seconds;

    // Taken out while in use, so that a solve that overlaps this one compiles its own.
    this.#compiled = undefined;
    const run = new Run(compiled.workspace, settings, clock);
    const solution = yield* search(run, start, definition);
    this.#compiled = compiled;

    const total = clock.seconds;
    const result = new Result(
      {
        status: solution.status,
        message: solution.message,
        method: settings.method.name,
        objective: solution.objective,
        x: solution.x,
        multipliers: solution.multipliers,
        boundMultipliers: solution.boundMultipliers,
        kkt: solution.kkt,
        violation: solution.violation,
        iterations: run.history.length,
        innerIterations: solution.innerIterations,
        history: run.history,
        seconds: { compile: compileSeconds, solve: total - compileSeconds, total },
        certificate: solution.certificate,
        optima: solution.optima,
      },
      {
        owner: this,
        definition,
        parameters,
        lower: problem.lower.slice(),
        upper: problem.upper.slice(),
      },
    );
    rememberState(result, solution.state);
    return result;
  }
}

function valuesOf({ parameters }: ModelDefinition): Float64Array {
  const values = new Float64Array(parameters.length);
  for (let k = 0; k < values.length; k++) values[k] = parameters[k].value;
  return values;
}
