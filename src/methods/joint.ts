import { Duals } from './duals.js';
import { localMethod, type Method, type Search, type Step } from '../local/method.js';
import { readParameters, SHARP_RULES, type SharpOptions } from './parameters.js';
import { chooseEpsilon, chooseS, largestNextS } from './sequences.js';

/** The paper's Algorithm 3: x and t are minimised together, under the inverse barrier r·s²/2t. */
export function joint(options: SharpOptions = {}): Method {
  const parameters = readParameters('joint', options, SHARP_RULES);

  function* iterate(search: Search): Generator<Step | undefined, void> {
    const duals = new Duals(search, parameters);
    for (let k = 0, largestS = Infinity; !duals.isExhausted; k++) {
      // Step 2. For any x the best t is √(‖h‖² + s²), so it is eliminated.
      const { multipliers, r } = duals;
      const s = chooseS(parameters, k, search, r, largestS);
      const epsilon = chooseEpsilon(parameters, k, search);
      const outcome = yield* search.minimize({ multipliers, r, s, epsilon });
      const t = Math.hypot(search.hNorm, s);
      largestS = largestNextS(s, outcome);
      // Steps 3 to 5
      duals.update(t, outcome);
      // Step 1
      yield { r, t, s };
    }
  }

  return localMethod('joint', parameters.safeguards, iterate);
}
