import { describeConflict, type Conflict } from '../diagnosis/conflict.js';
import { Clock } from '../local/clock.js';
import { isGlobal } from '../methods/global-method.js';
import type { ModelBuilder } from '../model/builder.js';
import { withIntegersFixed } from '../model/snapshot.js';
import { Result } from '../result/result.js';
import type { Compilations } from './compilation.js';
import { BRIEF_WORK, searchConflict } from './conflict-search.js';
import { solveIntegers } from './integers.js';
import { readOptions, type SolveOptions } from './options.js';
import { drain } from '../steps.js';
import { firstStart } from './starts.js';
import { paceSetUp, unstartedResult } from './unstarted.js';

/** One solve, from the model to its result. It yields after each `slice` milliseconds of work. */
export function* solve(
  model: ModelBuilder,
  compilations: Compilations,
  options: SolveOptions,
  slice: number,
): Generator<undefined, Result> {
  const settings = readOptions(options);
  const clock = new Clock(settings.timeLimit, settings.signal, slice);

  const written = settings.relax ? { ...model.written(), integers: [] } : model.written();
  const compilation = yield* paceSetUp(compilations.inSteps(written), clock);
  if (typeof compilation === 'string') {
    return unstartedResult(compilation, settings.method.name, model, written, clock.seconds);
  }
  const { snapshot } = compilation.problem;
  const start = firstStart(compilation.problem, model, settings.warmStart);
  const hasIntegers = snapshot.integers.length > 0;
  const work = hasIntegers
    ? solveIntegers(compilation, start, settings, clock)
    : compilation.search(start, settings, clock);
  const compile = clock.seconds;

  const found = yield* compilations.reserve(work);
  const { state, history } = found;

  const conflict =
    found.status === 'infeasible'
      ? yield* searchConflict(snapshot, found.x, clock, BRIEF_WORK)
      : undefined;
  const message = conflict
    ? describeConflict(conflict, isGlobal(settings.method) ? found.message : undefined)
    : found.message;
  const findConflict = (timeLimit: number): Conflict | undefined =>
    conflict ??
    drain(searchConflict(snapshot, found.x, new Clock(timeLimit, undefined, Infinity), Infinity));

  const total = clock.seconds;
  const seconds = { compile, solve: total - compile, total };
  return new Result(
    // Spreading would cost a tenth of a small solve.
    Object.assign(found, {
      message,
      iterations: history.length,
      method: settings.method.name,
      seconds,
    }),
    {
      owner: model,
      written: compilation.written,
      snapshot: hasIntegers ? withIntegersFixed(snapshot, found.x) : snapshot,
      solverState: state,
      findConflict,
    },
  );
}
