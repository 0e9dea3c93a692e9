// Model-predictive control brings a cart with air drag to rest at the origin. At each tick it plans
// over a horizon from the measured state, applies the first force, and plans again. The state is a
// parameter, so the model compiles once, and each plan starts from the last.
import { abs, diff, matVec, Model, quadForm, sum, sumSquares, vecAdd, vecScale } from 'sharpopt';
import type { Parameter, Result, Variable } from 'sharpopt';

export interface Cart {
  readonly drag: number;
  readonly maximumForce: number;
  /** The most that a plan's force may change in one tick. */
  readonly maximumChange: number;
  readonly maximumSpeed: number;
}

export interface Controller {
  readonly model: Model;
  /** Position and velocity now. */
  readonly measured: Parameter[];
  readonly forces: Variable[];
}

export const CART: Cart = { drag: 0.1, maximumForce: 1, maximumChange: 0.5, maximumSpeed: 1.5 };
export const HORIZON = 25;
const TICK = 0.2;

/** The next state is A·state + B·acceleration. */
export const A = [
  [1, TICK],
  [0, 1],
];
export const B = [TICK ** 2 / 2, TICK];
/** Each tick costs stateᵀ·Q·state + R·force². */
export const Q = [
  [1, 0],
  [0, 0.2],
];
export const R = 0.1;

export function controller(cart: Cart, state: readonly number[]): Controller {
  const { drag, maximumForce, maximumChange, maximumSpeed } = cart;
  const model = new Model();
  const measured = model.params('measured', state);
  const forces = model.vars('force', HORIZON, { lower: -maximumForce, upper: maximumForce });
  const states = model.matrix('state', HORIZON, 2);

  states.forEach((next, k) => {
    const now = k === 0 ? measured : states[k - 1];
    const acceleration = forces[k].sub(now[1].mul(abs(now[1])).mul(drag));
    model.equalEach(next, vecAdd(matVec(A, now), vecScale(acceleration, B)), {
      name: `motion[${k}]`,
    });
    next[1].set({ lower: -maximumSpeed, upper: maximumSpeed });
  });
  model
    .betweenEach(-maximumChange, diff(forces), maximumChange, { name: 'change' })
    .minimize(sum(states, (next) => quadForm(Q, next)).add(sumSquares(forces).mul(R)));
  return { model, measured, forces };
}

/** Runs the closed loop, and returns each tick's plan and the state after it. */
export function simulate(
  cart: Cart,
  start: readonly number[],
  ticks: number,
): { plan: Result; state: number[] }[] {
  const { model, measured, forces } = controller(cart, start);
  let [position, velocity] = start;
  let plan: Result | undefined;
  return Array.from({ length: ticks }, () => {
    plan = model.set(measured, [position, velocity]).solve({ warmStart: plan });
    if (plan.status !== 'optimal') throw new Error(plan.message);

    const acceleration = plan.value(forces[0]) - cart.drag * velocity * Math.abs(velocity);
    position += TICK * velocity + B[0] * acceleration;
    velocity += B[1] * acceleration;
    return { plan, state: [position, velocity] };
  });
}

export default (): Model => controller(CART, [5, 0]).model;
