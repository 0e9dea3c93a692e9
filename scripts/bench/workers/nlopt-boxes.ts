import { createRequire } from 'node:module';
import type { Problem } from 'sharpopt';

/** On the relative change of the objective, and on each constraint. */
const TOLERANCE = 1e-8;

/** A problem whose functions can only be called. `call` gives the objective and then the constraints. */
export interface Hidden {
  readonly problem: Problem;
  readonly mostCalls: number;
  call(x: ArrayLike<number>): number[];
}

type Callback = (x: ArrayLike<number>, gradient: number[] | null) => number;

/** The part of nlopt-js in use. It has no type declarations. */
interface Nlopt {
  readonly ready: Promise<void>;
  readonly Algorithm: Readonly<Record<string, unknown>>;
  readonly Optimize: new (
    algorithm: unknown,
    size: number,
  ) => Record<'setLowerBounds' | 'setUpperBounds', (bounds: number[]) => void> &
    Record<'setMaxeval' | 'setMaxtime', (limit: number) => void> &
    Record<
      'setMinObjective' | 'addInequalityConstraint' | 'addEqualityConstraint',
      (callback: Callback, tolerance: number) => void
    > & { optimize(start: number[]): { x: number[] } };
}

/** SLSQP gets forward differences. A solver that fails returns the start. */
export async function optimizeWithNlopt(
  algorithm: 'LD_SLSQP' | 'LN_COBYLA',
  { problem, call, mostCalls }: Hidden,
  timeLimit: number,
): Promise<number[]> {
  const { lower, upper, constraintLower, constraintUpper } = problem;
  const start = Array.from(problem.start, (value, j) =>
    Math.min(Math.max(value, lower[j]), upper[j]),
  );
  const excess =
    (output: number, limit: number, side: number): Callback =>
    (point, gradient) => {
      const x = Array.from(point);
      const value = call(x)[output];
      if (gradient) {
        x.forEach((at, j) => {
          const length = Math.sqrt(Number.EPSILON) * Math.max(1, Math.abs(at));
          const step = at + length <= upper[j] ? length : -length;
          gradient[j] = (side * (call(x.with(j, at + step))[output] - value)) / step;
        });
      }
      return side * (value - limit);
    };
  const nlopt: Nlopt = createRequire(import.meta.url)('nlopt-js');
  await nlopt.ready;
  try {
    const optimizer = new nlopt.Optimize(nlopt.Algorithm[algorithm], start.length);
    optimizer.setLowerBounds([...lower]);
    optimizer.setUpperBounds([...upper]);
    optimizer.setMinObjective(excess(0, 0, 1), TOLERANCE);
    optimizer.setMaxeval(algorithm === 'LD_SLSQP' ? mostCalls / (start.length + 1) : mostCalls);
    optimizer.setMaxtime(timeLimit);
    constraintLower.forEach((low, i) => {
      const high = constraintUpper[i];
      if (low === high) return optimizer.addEqualityConstraint(excess(i + 1, low, 1), TOLERANCE);
      if (low > -Infinity) optimizer.addInequalityConstraint(excess(i + 1, low, -1), TOLERANCE);
      if (high < Infinity) optimizer.addInequalityConstraint(excess(i + 1, high, 1), TOLERANCE);
    });
    return [...optimizer.optimize(start).x];
  } catch {
    return start;
  }
}
