import { buildNetwork } from '../interval/build.js';
import { Clock } from '../local/clock.js';
import { solveLocally } from '../local/local-solve.js';
import { Run } from '../local/run.js';
import type { ModelBuilder } from '../model/builder.js';
import { Result } from '../result/result.js';
import { solveGlobally } from '../search/global-solve.js';
import { multistart } from '../search/multistart/multistart.js';
import type { Compilations } from './compilation.js';
import { readOptions, type SolveOptions } from './options.js';
import { restore, restoringReports } from './restore.js';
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
  const inner = { ...start, ...transformation.forward(start) };
  const { method, starts } = settings;
  const found = yield* compilations.reserve(
    method.global
      ? solveGlobally(run, method.global, inner, buildNetwork(snapshot.definition))
      : starts === undefined
        ? solveLocally(run, method, inner)
        : multistart(run, method, inner, starts),
  );

  const fields = restore(
    { innerIterations: workspace.solver.steps, ...found },
    run.history,
    transformation,
  );
  const total = clock.seconds;
  const seconds = { compile, solve: total - compile, total };
  const origin = { owner: model, snapshot, solverState: found.state };
  return new Result({ ...fields, method: method.name, seconds }, origin);
}
