import { describe, expect, it } from 'vitest';
import { Model } from 'sharpopt';
import { Verdict } from '../../src/verdict/verdict.js';
import { modelOf } from '../solve/support.js';

/** The status that a search gets for this proposal, in units of 1. */
function statusOf(statement, { x, multipliers, infeasibility, ...rest }) {
  const problem = modelOf(statement).compile();
  const units = {
    variables: new Float64Array(problem.variableCount).fill(1),
    rows: new Float64Array(problem.constraintCount).fill(1),
    objective: 1,
  };
  return new Verdict(problem).decide({
    stop: 'converged',
    x,
    multipliers: multipliers ?? new Float64Array(problem.constraintCount),
    units,
    infeasibility: infeasibility && { x, units, ...infeasibility },
    ...rest,
  }).status;
}

describe('optimal', () => {
  const floor = { variables: { x: {} }, minimize: 'x^2', constraints: [['x', '>=', '1']] };

  it('needs the very multipliers that are reported', () => {
    expect(statusOf(floor, { x: [1], multipliers: [-2] })).toBe('optimal');
    expect(statusOf(floor, { x: [1], multipliers: [-2.001] })).toBe('stalled');
  });

  it('does not let large terms that cancel hide a small constant', () => {
    const apart = { variables: { x: {}, y: {} }, constraints: [['x-y', '==', '1e-7']] };
    expect(statusOf(apart, { x: [1 + 1e-7, 1] })).toBe('optimal');
    expect(statusOf(apart, { x: [1 + 1.1e-7, 1] })).toBe('stalled');
  });

  it('is no easier for a constant in the objective', () => {
    const shifted = { variables: { x: {} }, minimize: '1e-6*(x-1)^2 + 1e9' };
    expect(statusOf(shifted, { x: [1] })).toBe('optimal');
    expect(statusOf(shifted, { x: [1.1] })).toBe('stalled');
  });

  it('does not let huge multipliers round a slope away', () => {
    const twice = {
      variables: { x: {}, y: {} },
      minimize: 'x',
      constraints: [
        ['x+y', '<=', '2'],
        ['x+y', '>=', '2'],
      ],
    };
    expect(statusOf(twice, { x: [1, 1], multipliers: [1e17, -1e17] })).toBe('stalled');
  });

  it.each([1e3, 1e9, 1e18])('lets nothing through a big M of %d', (m) => {
    const valve = {
      variables: { x: {}, z: { lower: 1, upper: 1 } },
      constraints: [['x', '<=', `0.001 + ${m}*(1-z)`]],
    };
    expect(statusOf(valve, { x: [0.001, 1] })).toBe('optimal');
    expect(statusOf(valve, { x: [0.0010001, 1] })).toBe('stalled');
  });

  it('is refused far out, where rounding hides a violation', () => {
    const apart = { variables: { x: {}, y: {} }, constraints: [['x-y', '>=', '1']] };
    expect(statusOf(apart, { x: [1e17, 1e17] })).toBe('stalled');
  });
});

describe('unbounded', () => {
  const along = (direction) => ({
    stop: 'diverged',
    x: [0, 0],
    ray: { origin: [0, 0], direction },
  });
  const variables = { x: {}, y: {} };

  it.each([
    ['unbounded', '-x', [['x-y', '<=', '1']]],
    ['unbounded', '-log(1+x)', []],
    ['stalled', '-x', [['x', '<=', '2e15']]],
    ['stalled', '-x', [['x-y', '>=', '1']]],
    ['stalled', 'exp(-x)', []],
    ['stalled', 'x-y', []],
  ])('is %s for %s with %j', (status, minimize, constraints) => {
    expect(statusOf({ variables, minimize, constraints }, along([1, 1]))).toBe(status);
  });
});

describe('infeasible', () => {
  const rows = (limit) => ({
    variables: { x: {} },
    constraints: [
      ['2*x', '>=', '4'],
      ['x', '<=', limit],
    ],
  });
  const farkas = { stop: 'blocked', x: [0], infeasibility: { weights: Float64Array.of(-1, 2) } };

  it('takes a combination of rows that no point meets, and no other', () => {
    expect(statusOf(rows('1.9999999'), farkas)).toBe('infeasible');
    expect(statusOf(rows('2'), farkas)).toBe('stalled');
  });

  it('takes a point only where the violation is stationary', () => {
    const ring = { variables: { x: {} }, constraints: [['x^2', '==', '-1']] };
    expect(statusOf(ring, { stop: 'blocked', x: [0], infeasibility: {} })).toBe('infeasible');
    expect(statusOf(ring, { stop: 'blocked', x: [1], infeasibility: {} })).toBe('stalled');
  });
});

it.each([
  [1e-7, false],
  [1e-2, true],
])(
  'a circle that misses a line by %d of its radius is proved infeasible: %s',
  (share, isGlobal) => {
    const model = new Model();
    const [x, y] = model.vars('x', 2, { lower: -2, upper: 2, start: 1 });
    model
      .minimize(x)
      .equal(x.pow(2).add(y.pow(2)), 2)
      .equal(x.add(y), 2 * (1 + share));
    expect(model.solve({ method: 'exact' })).toMatchObject({ status: 'infeasible', isGlobal });
  },
);
