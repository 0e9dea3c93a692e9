import { Clock } from '../local/clock.js';
import type { StartingPoint } from '../local/local-solve.js';
import { Run, type Settings } from '../local/run.js';
import type { ModelBuilder } from '../model/builder.js';
import type { Snapshot } from '../model/snapshot.js';
import { Result } from '../result/result.js';
import { search } from '../search/search.js';
import type { RecordedSolution } from '../search/solution.js';
import { forward } from '../search/translation.js';
import type { Compilation, Compilations } from './compilation.js';
import { readOptions, type SolveOptions } from './options.js';
import { restoring, restoringReports } from './restore.js';
import { firstStart } from './starts.js';

/** One solve, from the model to its result. It yields after each `slice` milliseconds of work. */
export function* solve(
  model: ModelBuilder,
  compilations: Compilations,
  options: SolveOptions,
  slice: number,
): Generator<undefined, Result> {
  const settings = readOptions(options);
  const clock = new Clock(settings.timeLimit, settings.signal, slice);

  const snapshot = model.snapshot();
  const compilation = compilations.of(snapshot);
  const start = firstStart(compilation.problem, model, settings.warmStart);
  const work =
    compilation.kinkedFor(snapshot, settings.method)?.search(start, settings, clock) ??
    searchSmooth(compilation, snapshot, start, settings, clock);
  const compile = clock.seconds;

  const { state, history, ...found } = yield* compilations.reserve(work);

  const total = clock.seconds;
  const seconds = { compile, solve: total - compile, total };
  const origin = { owner: model, snapshot, solverState: state };
  return new Result(
    { ...found, history, iterations: history.length, method: settings.method.name, seconds },
    origin,
  );
}

/** Sets the search up at once, so that this counts as compiling, and returns the work that remains. */
function searchSmooth(
  compilation: Compilation,
  snapshot: Snapshot,
  start: StartingPoint,
  settings: Settings,
  clock: Clock,
): Generator<undefined, RecordedSolution> {
  const transformation = compilation.transform(snapshot, settings.method);
  const workspace = compilation.workspaceFor(transformation);
  const run = new Run(workspace, restoringReports(settings, transformation), clock);
  return restoring(search(run, forward(start, transformation), snapshot), run, transformation);
}
