// Optimal control: bring a Van der Pol oscillator to rest with a limited force, by trapezoidal
// collocation. The force is at its limit for part of the time.
import { expr, Model, sum, type Parameter, type Variable } from 'sharpopt';

const DURATION = 10;
export const FORCE_LIMIT = 0.75;

export interface OscillatorControl {
  readonly model: Model;
  /** Where the oscillator is released, at rest. It is 1 at first. */
  readonly initialPosition: Parameter;
  /** One for each interval. */
  readonly force: Variable[];
}

/** 3·intervals + 2 variables and 2·intervals + 2 equalities. */
export function oscillatorControl(intervals: number): OscillatorControl {
  const model = new Model();
  const initialPosition = model.param('initialPosition', 1);
  const p = model.vars('position', intervals + 1);
  const v = model.vars('velocity', intervals + 1);
  const force = model.vars('force', intervals, { lower: -FORCE_LIMIT, upper: FORCE_LIMIT });

  const step = DURATION / intervals;
  const drift = p.map((_, k) => expr`(1 - ${p[k]}^2) * ${v[k]} - ${p[k]}`);
  model.equal(p[0], initialPosition).equal(v[0], 0);
  for (let k = 0; k < intervals; k++) {
    model.equal(p[k + 1], expr`${p[k]} + ${step} * (${v[k]} + ${v[k + 1]}) / 2`);
    model.equal(
      v[k + 1],
      expr`${v[k]} + ${step} * ((${drift[k]} + ${drift[k + 1]}) / 2 + ${force[k]})`,
    );
  }
  const cost = sum(force, (u, k) => expr`${p[k + 1]}^2 + ${v[k + 1]}^2 + ${u}^2`);
  return { model: model.minimize(cost.mul(step)), initialPosition, force };
}

export default (): Model => oscillatorControl(200).model;
