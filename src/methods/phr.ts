import { Duals } from './duals.js';
import { localMethod, type Method, type Search, type Step } from '../local/method.js';
import { PHR_RULES, readParameters, type PhrOptions } from './parameters.js';
import { chooseEpsilon } from './sequences.js';

/** The Powell–Hestenes–Rockafellar method: f + λ̄ᵀh + r‖h‖²/2, the smoothed function at t = 1. */
export function phr(options: PhrOptions = {}): Method {
  const parameters = readParameters('phr', options, PHR_RULES);

  function* iterate(search: Search): Generator<Step | undefined, void> {
    const duals = new Duals(search, parameters);
    const t = 1;
    for (let k = 0; !duals.isExhausted; k++) {
      const { multipliers, r } = duals;
      const epsilon = chooseEpsilon(parameters, k, search);
      const outcome = yield* search.minimize({ multipliers, r, t, epsilon });
      duals.update(t, outcome);
      yield { r, t };
    }
  }

  return localMethod('phr', parameters.safeguards, iterate);
}
