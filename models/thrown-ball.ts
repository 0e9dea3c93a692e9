// Throws a ball over a wall to a target with the least energy. Its flight through the air comes from
// a simulator, which the model can only call.
import { external, Model, type Expression, type Parameter, type Variable } from 'sharpopt';

export interface Pitch {
  /** Distances from the thrower, in metres. */
  readonly target: number;
  readonly wall: number;
  readonly wallHeight: number;
  /** The air slows the ball by drag·speed², with drag in 1/m. */
  readonly drag: number;
}

export interface Throw {
  readonly model: Model;
  readonly speed: Variable;
  readonly angle: Variable;
  readonly wallHeight: Parameter;
  readonly atWall: Expression;
}

/** Made up, for about a tennis ball. */
export const PITCH: Pitch = { target: 30, wall: 24, wallHeight: 8, drag: 0.02 };
export const GRAVITY = 9.81;
const STEPS = 40;

/** The ball's heights at the wall and at the target, by Runge–Kutta steps in the distance. */
export function fly(speed: number, angle: number, { wall, target, drag }: Pitch): number[] {
  const rates = ([, forward, upward]: number[]): number[] => {
    const braking = drag * Math.hypot(forward, upward);
    return [upward / forward, -braking, -(GRAVITY + braking * upward) / forward];
  };
  let state = [0, speed * Math.cos(angle), speed * Math.sin(angle)];
  const after = (length: number, by: number[]): number[] => state.map((s, i) => s + length * by[i]);
  return [wall, target - wall].map((stretch) => {
    const h = stretch / STEPS;
    for (let step = 0; step < STEPS; step++) {
      const a = rates(state);
      const b = rates(after(h / 2, a));
      const c = rates(after(h / 2, b));
      const d = rates(after(h, c));
      state = after(
        h / 6,
        a.map((_, i) => a[i] + 2 * b[i] + 2 * c[i] + d[i]),
      );
      // A ball that has stopped going forward never gets there.
      if (!(state[1] > 0)) return NaN;
    }
    return state[0];
  });
}

export function thrownBall(pitch: Pitch): Throw {
  const model = new Model();
  const speed = model.var('speed', { start: 30, lower: 1, upper: 60 });
  const angle = model.var('angle', { start: 0.5, lower: 0, upper: 1.4 });
  const wallHeight = model.param('wallHeight', pitch.wallHeight);

  const [atWall, atTarget] = external((x) => fly(x[0], x[1], pitch), [speed, angle], {
    outputs: 2,
    name: 'flight',
  });
  model
    .minimize(speed.pow(2).div(2))
    .greaterEqual(atWall, wallHeight, { name: 'wall' })
    .equal(atTarget, 0, { name: 'target' });
  return { model, speed, angle, wallHeight, atWall };
}

export default (): Model => thrownBall(PITCH).model;
