import { expect } from 'vitest';
import { compile } from '../../src/compile/compile.js';
import { ModelBuilder } from '../../src/model/builder.js';
import type { Operand, Variable } from '../../src/model/index.js';
import type { Problem } from '../../src/problem/problem.js';

/** Compiles an objective over `count` variables. */
export function objectiveOf(count: number, build: (x: Variable[], model: ModelBuilder) => Operand) {
  const model = new ModelBuilder();
  return compile(model.minimize(build(model.vars('x', count), model)).snapshot());
}

/** The objective and its derivatives, dense, for a problem with no links. */
export function derivativesAt(problem: Problem, point: ArrayLike<number>) {
  expect(problem.linkCount).toBe(0);
  const x = Float64Array.from(point);
  const gradient = new Float64Array(x.length).fill(NaN);
  problem.gradient(x, gradient);
  const { starts, columns } = problem.hessianPattern;
  const values = new Float64Array(columns.length).fill(NaN);
  problem.hessian(x, 1, new Float64Array(problem.constraintCount), values);
  const hessian = Array.from(x, () => Array.from(x, () => 0));
  for (let row = 0; row < x.length; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      hessian[row][columns[k]] = hessian[columns[k]][row] = values[k] + 0;
    }
  }
  return { value: problem.objective(x) + 0, gradient: Array.from(gradient, (v) => v + 0), hessian };
}

/** Each entry within `tolerance` of the expected one, relative to its size plus `floor`. */
export function expectClose(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number,
  floor = 0,
) {
  expect(actual.length).toBe(expected.length);
  for (let i = 0; i < actual.length; i++) {
    if (Math.abs(actual[i] - expected[i]) <= tolerance * (Math.abs(expected[i]) + floor)) continue;
    expect.fail(`Entry ${i} is ${actual[i]}, not ${expected[i]}.`);
  }
}

export const range = (count: number) => Array.from({ length: count }, (_, i) => i);
