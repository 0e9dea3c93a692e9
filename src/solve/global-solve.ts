import { SharpLagrangian } from '../global/sharp-lagrangian.js';
import type { GlobalMethod, GlobalSearch, Minimiser } from '../methods/global-search.js';
import type { Certificate, Optimum } from '../result/result.js';
import { GlobalHistory } from './global-history.js';
import type { GlobalMinimiser } from './global-step.js';
import { Incumbent } from './incumbent.js';
import type { LocalSolution, StartingPoint } from './local-solve.js';
import { MultistartStep } from './multistart-step.js';
import type { Run } from './run.js';

export interface GlobalSolution extends LocalSolution {
  readonly innerIterations: number;
  readonly certificate?: Certificate;
  readonly optima?: readonly Optimum[];
}

const FINISHED: Minimiser = { x: new Float64Array(0), h: new Float64Array(0), t: 0 };

/** Drives a method whose steps are global minimisations. */
export function* solveGlobally(
  run: Run,
  method: GlobalMethod,
  start: StartingPoint,
): Generator<undefined, GlobalSolution> {
  const incumbent = new Incumbent(run, method.gap);
  const history = new GlobalHistory(incumbent);
  yield* incumbent.solveFrom(start);
  yield* follow(method, incumbent, new MultistartStep(incumbent, start), history);
  const best = incumbent.best();
  const { sense } = incumbent.problem;
  return {
    ...best,
    status: incumbent.stop ?? best.status,
    innerIterations: incumbent.steps,
    optima: incumbent.optima.sort((a, b) => sense * (a.objective - b.objective)),
  };
}

function* follow(
  method: GlobalMethod,
  incumbent: Incumbent,
  minimiser: GlobalMinimiser,
  history: GlobalHistory,
): Generator<undefined, void> {
  const { problem, run } = incumbent;
  const search: GlobalSearch = {
    problem,
    *minimize(multipliers: Float64Array, r: number): Generator<undefined, Minimiser> {
      if (run.history.length >= run.settings.maxIterations) {
        incumbent.stop ??= 'iteration-limit';
        return FINISHED;
      }
      const point = yield* minimiser.minimize(new SharpLagrangian(problem, multipliers, r));
      if (point) return point;
      yield* incumbent.polish();
      history.recordLast(r, minimiser);
      return FINISHED;
    },
  };
  for (const step of method.iterate(search)) {
    if (step) history.record(step, minimiser);
    else yield;
  }
}
