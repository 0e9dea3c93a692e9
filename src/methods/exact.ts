import { BOOLEAN, checkSettings, COUNT, numberRule, POSITIVE, type Rules } from '../settings.js';
import { DEFAULT_GAP } from '../verdict/gap.js';
import type { GlobalMethod, GlobalSearch, OuterIteration } from './global-method.js';
import { joint } from './joint.js';
import type { Method } from '../local/method.js';

/** The options of `exact`. */
export interface ExactOptions {
  /** The first penalty parameter. The default is 10. */
  readonly r0?: number;
  /** The relative gap between objective and bound at which to stop. The default is 1e-6. */
  readonly gap?: number;
  /** The most boxes to examine. Without a `timeLimit` the default depends on the model's size. */
  readonly maxBoxes?: number;
  /** For the local solves. The outer steps are the listed ones either way. */
  readonly safeguards?: boolean;
}

const RULES: Rules<ExactOptions> = {
  r0: POSITIVE,
  safeguards: BOOLEAN,
  gap: numberRule('between 0 and 1', (value) => value > 0 && value < 1),
  maxBoxes: numberRule(COUNT.expected, (value) => value === Infinity || COUNT.accepts(value)),
};

/** The paper's Algorithm 1: a global minimisation, then a subgradient step on the dual. */
export function exact(options: ExactOptions = {}): Method {
  checkSettings('exact', options, RULES);
  const { r0 = 10, gap = DEFAULT_GAP, maxBoxes, safeguards } = options;

  function* iterateGlobally(search: GlobalSearch): Generator<OuterIteration | undefined, void> {
    // Step 0
    const multipliers = new Float64Array(search.problem.constraintCount);
    for (let r = r0; ; r *= 2) {
      // Step 1. For any x the best t is ‖h‖.
      const { x, h, t } = yield* search.minimize(multipliers, r);
      if (t === 0) return;
      // Step 2
      for (let i = 0; i < h.length; i++) multipliers[i] += (r * h[i]) / t;
      yield { x, multipliers, r, t };
    }
  }

  const localSolver = joint({ safeguards });
  const method: GlobalMethod = {
    name: 'exact',
    gap,
    maxBoxes,
    iterateGlobally,
    localSolver,
    safeguards: localSolver.safeguards,
    iterate: localSolver.iterate,
  };
  return method;
}
