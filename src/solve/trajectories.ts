import { Equations } from '../dynamics/equations.js';
import { Integrator } from '../dynamics/integrator.js';
import { System } from '../dynamics/system.js';
import { OptionError } from '../errors.js';
import { Clock } from '../local/clock.js';
import { isGlobal } from '../methods/global-method.js';
import type { ModelBuilder } from '../model/builder.js';
import type { ModelDefinition } from '../model/definition.js';
import type { Result } from '../result/result.js';
import { TrajectoryResult } from '../result/trajectory-result.js';
import type { Compilations } from './compilation.js';
import { MeshSearch } from './mesh-search.js';
import { readOptions, type SolveOptions } from './options.js';
import { givenStart, tryRandomStarts } from './trajectory-starts.js';

const systems: WeakMap<ModelDefinition, System> = new WeakMap();
/** A solve takes them out while it runs, since they hold its numbers. */
const idleIntegrators: WeakMap<Compilations, { system: System; integrators: Integrator[] }> =
  new WeakMap();

/** One solve of a model with trajectories. It yields after each `slice` milliseconds of work. */
export function* solveTrajectories(
  model: ModelBuilder,
  compilations: Compilations,
  options: SolveOptions,
  slice: number,
): Generator<undefined, Result> {
  const { method, timeLimit, signal, starts, seed } = readOptions(options);
  if (isGlobal(method)) {
    throw new OptionError(
      `The method ${method.name} cannot solve a model with a trajectory, since a bound on one mesh proves nothing about the true path. Use another method, with starts.`,
    );
  }
  const clock = new Clock(timeLimit, signal, slice);
  const written = model.written();
  const system =
    systems.get(written.definition) ?? new System(written.definition, model.owner.trajectories);
  systems.set(written.definition, system);
  const idle = idleIntegrators.get(compilations);
  idleIntegrators.delete(compilations);
  const integrators =
    idle?.system === system
      ? idle.integrators
      : system.phases.map((phase) => new Integrator(new Equations(system, phase)));
  const search = new MeshSearch({
    model,
    compilations,
    options,
    slice,
    clock,
    written,
    system,
    integrators,
  });
  const first = yield* search.solveFrom(
    givenStart(system, written, options.warmStart),
    options.warmStart,
  );
  const outcome =
    starts === undefined
      ? first
      : yield* tryRandomStarts(first, written, { starts, seed }, (start) =>
          search.solveFrom(start),
        );
  idleIntegrators.set(compilations, { system, integrators });
  const { history, steps, compile } = search;
  const total = clock.seconds;
  return new TrajectoryResult(outcome, written, {
    history,
    innerIterations: steps,
    seconds: { compile, solve: total - compile, total },
  });
}
