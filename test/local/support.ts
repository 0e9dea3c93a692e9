import { Merit } from '../../src/local/merit.js';
import { NewtonSystem } from '../../src/local/newton/newton-system.js';
import { startCold } from '../../src/local/start/starting-point.js';
import { Workspace } from '../../src/local/workspace.js';
import { modelOf } from '../solve/support.js';

export const NO_TIMER = { isDue: () => false, isLate: () => false };

/** The local solver's parts, unscaled and at the model's start, with the subproblem d = t / r loaded. */
export function partsFor(statement, { r = 10, t = 1 } = {}) {
  const problem = modelOf(statement).compile();
  const workspace = new Workspace(problem);
  const { start: x, startMultipliers: multipliers } = problem;
  startCold(workspace, { x, multipliers, isScaled: false });
  const { iterate, barrier } = workspace;
  const merit = new Merit(iterate, barrier);
  merit.load({ multipliers, r, t });
  const system = new NewtonSystem(iterate);
  system.load(merit.d);
  return { workspace, iterate, barrier, merit, system };
}

export { drain } from '../../src/steps.js';
