import { createRequire } from 'node:module';
import type { Problem } from 'sharpopt';
import type { SolResult } from 'sharpopt/nl';
import type { Differentiable, SmallProblem } from '../small-problems.js';

/** The other two solvers' tolerance, here on the relative step and on each constraint. */
const TOLERANCE = 1e-8;

/** The part of nlopt-js in use. It has no type declarations. */
interface Nlopt {
  readonly ready: Promise<void>;
  readonly Algorithm: { readonly LD_SLSQP: unknown };
  readonly Optimize: new (
    algorithm: unknown,
    size: number,
  ) => {
    setLowerBounds(bounds: number[]): void;
    setUpperBounds(bounds: number[]): void;
    setMinObjective(objective: Differentiable, tolerance: number): void;
    addInequalityConstraint(constraint: Differentiable, tolerance: number): void;
    addEqualityConstraint(constraint: Differentiable, tolerance: number): void;
    optimize(start: number[]): { success: boolean; x: number[] };
  };
}

/** Sets SLSQP up once, and returns a function that solves from the problem's start. */
export async function prepareSlsqp(
  { objective, inequalities, equalities }: SmallProblem,
  { lower, upper, start, constraintCount }: Problem,
): Promise<() => SolResult> {
  const nlopt: Nlopt = createRequire(import.meta.url)('nlopt-js');
  await nlopt.ready;
  const optimizer = new nlopt.Optimize(nlopt.Algorithm.LD_SLSQP, start.length);
  optimizer.setLowerBounds([...lower]);
  optimizer.setUpperBounds([...upper]);
  optimizer.setMinObjective(objective, TOLERANCE);
  for (const row of inequalities) optimizer.addInequalityConstraint(row, TOLERANCE);
  for (const row of equalities) optimizer.addEqualityConstraint(row, TOLERANCE);
  // NLopt refuses a start outside the bounds.
  const inside = [...start].map((value, j) => Math.min(Math.max(value, lower[j]), upper[j]));
  const multipliers = new Array<number>(constraintCount).fill(0);
  return () => {
    const { success, x } = optimizer.optimize(inside);
    return { status: success ? 'optimal' : 'stalled', message: 'SLSQP', x, multipliers };
  };
}
