import { describeConflict } from '../diagnosis/conflict.js';
import type { CallLimits } from '../external/calls.js';
import { BoxedProblem } from '../external/problem.js';
import { Clock } from '../local/clock.js';
import { shapeOf } from '../convexity/shape.js';
import { Journal } from '../search/continuous/journal.js';
import { reachOf, type Shape } from '../verdict/reach.js';
import type { ModelBuilder } from '../model/builder.js';
import { withIntegersFixed, type Snapshot } from '../model/snapshot.js';
import { Result } from '../result/result.js';
import { beginCalls, endCalls } from './black-boxes.js';
import type { Compilations } from './compilation.js';
import { BRIEF_WORK, conflictFinder, searchConflict } from './conflict-search.js';
import { readOptions, type SolveOptions } from './options.js';
import { firstStart } from './starts.js';
import { paceSetUp, unstartedResult } from './unstarted.js';

/** One solve, from the model to its result. It yields after each `slice` milliseconds of work. */
export function* solve(
  model: Pick<ModelBuilder, 'owner' | 'written'>,
  compilations: Compilations,
  options: SolveOptions,
  slice: number,
  waitFor?: CallLimits['waitFor'],
): Generator<undefined, Result> {
  const settings = readOptions(options);
  const clock = new Clock(settings.timeLimit, settings.signal, slice);

  const written = settings.relax ? { ...model.written(), integers: [] } : model.written();
  const compilation = yield* paceSetUp(compilations.inSteps(written), clock);
  if (typeof compilation === 'string') {
    return unstartedResult(compilation, settings.method.name, model.owner, written, clock.seconds);
  }
  const { snapshot } = compilation.problem;
  const start = firstStart(compilation.problem, model.owner, settings.warmStart);
  const hasIntegers = snapshot.integers.length > 0;
  const journal = new Journal(compilation.problem, settings, clock);
  const compile = clock.seconds;

  const { problem } = compilation;
  const boxed = problem instanceof BoxedProblem ? problem : undefined;
  if (boxed) beginCalls(boxed, journal, options, waitFor);
  const searched = yield* compilations.reserve(compilation.search(journal, start));
  const ending = boxed && endCalls(boxed, searched, settings.vocabulary);
  const found = ending?.found ?? searched;
  const findShape = (): Shape => shapeOf(compilation.problem);
  const reach = found.isGlobal === undefined ? reachOf(found, findShape) : found;
  const isInfeasible = found.status === 'infeasible';
  const seeksConflict = isInfeasible && !boxed;
  const conflict =
    seeksConflict && !settings.isStage
      ? yield* searchConflict(snapshot, found, clock, BRIEF_WORK)
      : undefined;

  const fixed = (at: Snapshot): Snapshot => (hasIntegers ? withIntegersFixed(at, found.x) : at);
  const total = clock.seconds;
  const seconds = { compile, solve: total - compile, total };
  return new Result(
    // Spreading would cost a tenth of a small solve.
    Object.assign(found, {
      message: conflict ? `${reach.message} ${describeConflict(conflict)}` : reach.message,
      isGlobal: reach.isGlobal === true,
      history: journal.history,
      iterations: journal.history.length,
      innerIterations: journal.steps,
      method: settings.engine?.name ?? settings.method.name,
      seconds,
    }),
    {
      owner: model.owner,
      violated: found.violated,
      written: compilation.written,
      snapshot: fixed(ending?.expanded ?? snapshot),
      solverState: found.state,
      chosen: found.chosen,
      piece: found.piece,
      findConflict: seeksConflict ? conflictFinder(snapshot, found, conflict) : undefined,
      boxes: ending && { calls: ending.calls, snapshot: fixed(snapshot) },
    },
  );
}
