// A controller balances a pole on a cart, and brings the cart to the origin. At each tick it plans over a
// horizon from the measured state, applies the first force, and plans again. The state is a parameter,
// so each plan starts from the last, on the same mesh and with nothing compiled anew.
import {
  cos,
  expr,
  Model,
  sin,
  type Parameter,
  type Result,
  type Trajectory,
  type Variable,
} from 'sharpopt';

export interface Controller {
  readonly model: Model;
  /** The cart's position and speed, and the pole's angle from upright and its rate, now. */
  readonly measured: Parameter[];
  readonly horizon: Trajectory;
  readonly states: Variable[];
  readonly force: Variable;
}

/** In kilograms, metres, newtons and seconds. */
export const [CART, BOB, POLE, GRAVITY] = [1, 0.3, 0.5, 9.81];
export const [MOST_FORCE, HORIZON, TICK] = [10, 1.5, 0.02];

export function controller(state: readonly number[]): Controller {
  const model = new Model();
  const measured = model.params('measured', state);
  const horizon = model.trajectory({ to: HORIZON });
  const states = ['position', 'speed', 'angle', 'turning'].map((name, j) =>
    horizon.state(name, { initial: measured[j] }),
  );
  const [x, v, angle, turning] = states;
  const force = horizon.control('force', { lower: -MOST_FORCE, upper: MOST_FORCE });

  const [s, c] = [sin(angle), cos(angle)];
  const push = expr`(${force} + ${BOB} * ${s} * (${POLE} * ${turning}^2 - ${GRAVITY} * ${c})) / (${CART} + ${BOB} * ${s}^2)`;
  horizon.derivative(x, v).derivative(v, push).derivative(angle, turning);
  horizon.derivative(turning, expr`(${GRAVITY} * ${s} - ${push} * ${c}) / ${POLE}`);

  const miss = expr`${x}^2 + 0.1 * ${v}^2 + 10 * ${angle}^2 + 0.1 * ${turning}^2`;
  model.minimize(horizon.integral(expr`${miss} + 0.01 * ${force}^2`).add(horizon.final(miss)));
  return { model, measured, horizon, states, force };
}

/** Runs the closed loop, in which the pole does as planned. Returns each tick's plan. */
export function balance(start: readonly number[], ticks: number): Result[] {
  const { model, measured, states } = controller(start);
  let plan: Result | undefined;
  return Array.from({ length: ticks }, () => {
    const next = (plan = model.solve({ warmStart: plan }));
    if (next.status !== 'optimal') throw new Error(next.message);
    model.set(
      measured,
      states.map((state) => next.at(state, TICK)),
    );
    return next;
  });
}

export default (): Model => controller([1, 0, 0.4, 0]).model;
