import { expect, it } from 'vitest';
import { Monitor } from '../../../src/local/termination/monitor.js';
import { Evaluation } from '../../../src/problem/evaluation.js';
import { Scaling } from '../../../src/transform/scaling.js';
import { Verdict } from '../../../src/verdict/verdict.js';
import { modelOf } from '../../solve/support.js';

/** The minimum is at x = 1, with λ = −2. */
const FLOOR = { variables: { x: {} }, minimize: 'x^2', constraints: [['x', '>=', '1']] };

const SETTLED = { change: 0, gain: 0, isRounding: false, isIsolated: true };

function monitorOf(statement) {
  const problem = modelOf(statement).compile();
  const monitor = new Monitor(problem, new Scaling(problem), new Verdict(problem));
  monitor.reset(1e-8, true);
  const review = (x, multipliers = [], remainder = SETTLED) => {
    const at = new Evaluation(problem, Float64Array.from(x));
    at.computeValues();
    at.computeDerivatives();
    monitor.measure(at, Float64Array.from(multipliers));
    return monitor.review(remainder ?? undefined);
  };
  return { monitor, review };
}

it('stops at a KKT point', () => {
  expect(monitorOf(FLOOR).review([1], [-2])).toBe('converged');
});

it.each([
  ['a slope remains', [1], [-1.999]],
  ['the constraint is violated', [0.999], [-1.998]],
  ['a slack constraint has a multiplier', [2], [-4]],
])('goes on while %s', (_, x, multipliers) => {
  expect(monitorOf(FLOOR).review(x, multipliers)).toBeUndefined();
});

it('refuses a multiplier of the wrong sign', () => {
  expect(monitorOf({ ...FLOOR, minimize: '-x^2' }).review([1], [2])).toBeUndefined();
});

it('does not take the start of a diverged subproblem for a minimum', () => {
  expect(monitorOf(FLOOR).review([1], [-2], null)).toBeUndefined();
});

it('goes on while a Newton step would still change a variable and the objective', () => {
  const remainder = { ...SETTLED, change: 0.01, gain: 1e-4 };
  expect(monitorOf(FLOOR).review([1], [-2], remainder)).toBeUndefined();
});

it('holds a row against its own terms, however small they are', () => {
  const statement = { variables: { x: {} }, constraints: [['x^2', '==', '1e-14']] };
  expect(monitorOf(statement).review([8.6e-7], [0])).toBeUndefined();
  expect(monitorOf(statement).review([1e-7], [0])).toBe('converged');
});

it('returns a feasible start sooner than a worse optimum', () => {
  const { monitor, review } = monitorOf({ variables: { x: {} }, minimize: 'x^2 - x^4' });
  monitor.noteStart(Float64Array.of(2), []);
  expect(review([0])).toBe('stalled');
  expect([...monitor.best.x]).toEqual([2]);
});

it('is not fooled by a tiny slope at a huge x', () => {
  expect(monitorOf({ variables: { x: {} }, minimize: '-log(x)' }).review([1e12])).toBeUndefined();
});

it('says stalled when nothing improves, and keeps the best feasible point', () => {
  const { monitor, review } = monitorOf(FLOOR);
  review([2], [0]);
  review([0], [0]);
  const statuses = Array.from({ length: 11 }, () => review([3], [0]));
  expect(statuses.at(-1)).toBe('stalled');
  expect([...monitor.best.x]).toEqual([2]);
});

it('is blocked only where the violation is at a minimum', () => {
  const statement = { variables: { x: {} }, minimize: '0', constraints: [['x^2', '==', '-1']] };
  const ending = (x) => {
    const { review } = monitorOf(statement);
    for (;;) {
      const status = review([x], [0]);
      if (status) return status;
    }
  };
  expect([ending(0), ending(1)]).toEqual(['blocked', 'stalled']);
});
