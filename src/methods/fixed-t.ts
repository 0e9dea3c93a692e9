import { Duals } from './duals.js';
import { localMethod, type Method, type Search, type Step } from '../local/method.js';
import { readParameters, SHARP_RULES, type SharpOptions } from './parameters.js';
import { chooseEpsilon, chooseS, largestNextS } from './sequences.js';

/** The paper's Algorithm 2: t is set from the last residual, then x is minimised. */
export function fixedT(options: SharpOptions = {}): Method {
  const parameters = readParameters('fixedT', options, SHARP_RULES);

  function* iterate(search: Search): Generator<Step | undefined, void> {
    const duals = new Duals(search, parameters);
    for (let k = 0, largestS = Infinity; !duals.isExhausted; k++) {
      // Step 2
      const { multipliers, r } = duals;
      const s = chooseS(parameters, k, search, r, largestS);
      const t = Math.hypot(search.hNorm, s);
      const epsilon = chooseEpsilon(parameters, k, search);
      const outcome = yield* search.minimize({ multipliers, r, t, epsilon });
      largestS = largestNextS(s, outcome);
      // Steps 3 to 5
      duals.update(t, outcome);
      // Step 1
      yield { r, t, s };
    }
  }

  return localMethod('fixed-t', parameters.safeguards, iterate);
}
