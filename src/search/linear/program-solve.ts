import { LARGEST_RECORDED_MODEL } from '../../local/history.js';
import type { Journal } from '../continuous/journal.js';
import type { SearchSolution } from '../solution.js';
import { Scheduler } from '../tree/scheduler.js';
import type { Engine } from './engine.js';
import type { LinearForm } from './linear-form.js';
import { VertexSolver } from './vertex-solver.js';

/** Solves a linear model without integers in one outer iteration. Returns nothing unless the verdict calls that optimal. */
export function* solveProgram(
  form: LinearForm,
  journal: Journal,
  engine: Engine | undefined,
): Generator<undefined, SearchSolution | undefined> {
  const { clock, settings } = journal;
  const vertices = new VertexSolver(form);
  const goesOn = (): boolean => !clock.resume();
  const found = engine
    ? vertices.solveBy(engine, { seconds: clock.left, seed: settings.seed, goesOn }, [])
    : yield* new Scheduler(clock).pace(vertices.solve([]));
  if (found?.status !== 'optimal') return undefined;
  const { objective, violation, kkt, x, multipliers } = found;
  const isSmall = x.length + multipliers.length <= LARGEST_RECORDED_MODEL;
  const vectors = isSmall && { x: x.slice(), multipliers: multipliers.slice() };
  const step = { r: 0, t: 0, innerIterations: 0 };
  journal.record({ objective, infeasibility: violation, kkt, ...step, ...vectors });
  return engine ? { ...found, message: `${found.message} ${engine.name} found it.` } : found;
}
