import { Clock } from '../local/clock.js';
import { Run } from '../local/run.js';
import type { ModelBuilder } from '../model/builder.js';
import { Result } from '../result/result.js';
import { search } from '../search/search.js';
import type { Compilations } from './compilation.js';
import { readOptions, type SolveOptions } from './options.js';
import { forward, restore, restoringReports } from './restore.js';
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
  const transformation = compilation.transform(snapshot, settings.method);
  const workspace = compilation.workspaceFor(transformation);
  const compile = clock.seconds;

  const run = new Run(workspace, restoringReports(settings, transformation), clock);
  const inner = forward(start, transformation);
  const found = yield* compilations.reserve(search(run, inner, snapshot));

  const fields = restore(found, run.history, transformation);
  const total = clock.seconds;
  const seconds = { compile, solve: total - compile, total };
  const origin = { owner: model, snapshot, solverState: found.state };
  return new Result({ ...fields, method: settings.method.name, seconds }, origin);
}
