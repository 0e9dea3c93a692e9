import { describeConflict } from '../diagnosis/conflict.js';
import { Clock } from '../local/clock.js';
import { shapeOf } from '../convexity/shape.js';
import { Journal } from '../search/continuous/journal.js';
import { reachOf, type Shape } from '../verdict/reach.js';
import type { ModelBuilder } from '../model/builder.js';
import { withIntegersFixed } from '../model/snapshot.js';
import { Result } from '../result/result.js';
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

  const found = yield* compilations.reserve(compilation.search(journal, start));
  const findShape = (): Shape => shapeOf(compilation.problem);
  const reach = found.isGlobal === undefined ? reachOf(found, findShape) : found;
  const isInfeasible = found.status === 'infeasible';
  const conflict =
    isInfeasible && !settings.isStage
      ? yield* searchConflict(snapshot, found, clock, BRIEF_WORK)
      : undefined;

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
      snapshot: hasIntegers ? withIntegersFixed(snapshot, found.x) : snapshot,
      solverState: found.state,
      chosen: found.chosen,
      piece: found.piece,
      findConflict: isInfeasible ? conflictFinder(snapshot, found, conflict) : undefined,
    },
  );
}
