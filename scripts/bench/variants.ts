// The methods that are compared to see what the sharp Lagrangian and the safeguards each add.
import { fixedT, joint, phr, type Method, type Search, type Step } from 'sharpopt';

/** So stiff that t / r only regularises the Newton matrix. */
const CONTROL_R = 1e12;

/** Nothing sharp and no rule for r: a regularised interior-point method on the same Newton solver. */
const control: Method = {
  name: 'control',
  *iterate(search: Search): Generator<Step | undefined, void> {
    const step = { r: CONTROL_R, t: 1 };
    for (;;) {
      yield* search.minimize({ multipliers: search.multipliers.slice(), ...step });
      yield step;
    }
  },
};

/** Steps are counted relative to the first. */
export const VARIANTS: readonly { readonly label: string; readonly method: Method }[] = [
  { label: '`joint`', method: joint() },
  { label: '`fixed-t`', method: fixedT() },
  { label: '`phr`', method: phr() },
  {
    label: `The control: λ̄ = λ, t = 1, r = ${CONTROL_R.toExponential().replace('+', '')}`,
    method: control,
  },
  { label: '`joint`, `safeguards: false`', method: joint({ safeguards: false }) },
  { label: '`fixed-t`, `safeguards: false`', method: fixedT({ safeguards: false }) },
  { label: '`phr`, `safeguards: false`', method: phr({ safeguards: false }) },
];
