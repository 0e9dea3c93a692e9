import { describe, expect, it } from 'vitest';
import { Model } from 'sharpopt';
import { expectNear, LOCAL_METHODS, modelOf } from './support.js';

const free = (start = 0) => ({ start });
const box = (start, lower, upper) => ({ start, lower, upper });

const OPTIMA = [
  [
    'a ridge that Newton steps never leave',
    { x: free(), y: free(5) },
    '1e4*(x^2-1)^2+sqrt(1+y^2)',
    [],
    1,
  ],
  [
    'an inflection beside a variable that does not matter',
    { x: box(1, -3, 3), y: box(0, -3, 3) },
    '2*x^3',
    [],
    -54,
  ],
  [
    'a maximum from which the subproblem runs away',
    { x: free() },
    '-x^2-1000*x^10',
    [['x^2', '<=', '1']],
    -1001,
  ],
  ['a maximum at the start', { x: free() }, '(x^2-1)^2', [], 0],
  ['a saddle at the start', { x: free(), y: free() }, 'x^2+(y^2-2)^2', [], 0],
  ['the far side of a circle', { x: free(1), y: free() }, 'x', [['x^2+y^2', '==', '1']], -1],
  ['the centre of a circle', { x: free(), y: free() }, 'x^2+2*y^2', [['x^2+y^2', '==', '1']], 1],
  ['a maximum with no curvature', { x: free() }, 'x^6-x^4', [], -4 / 27],
  ['an inflection on the way', { x: free(1) }, 'x^3+x^4', [], -27 / 256],
  ['the centre of a box', { x: box(0, -1, 1), y: box(0, -1, 1) }, 'x*y', [], -1],
  [
    'a saddle that a narrow box hides',
    { x: box(0, -0.01, 0.01), y: box(0, -0.01, 0.01) },
    'x*y',
    [],
    -1e-4,
  ],
  ['a flat saddle', { x: box(0, -1, 1), y: box(0, -1, 1), z: box(0, -1, 1) }, 'x*y*z', [], -1],
  ['NaN at the first trial', { x: free(10) }, 'x-log(x)', [], 1],
  [
    'an undefined slope at the start',
    { x: free(), y: free() },
    'sqrt(x^2+y^2)+(x-2)^2+y^2',
    [],
    1.75,
  ],
  [
    'an infinite slope at a fixed variable',
    { x: box(0, 0, 0), y: free() },
    'sqrt(x)+(y-1)^2',
    [],
    0,
  ],
  ['an infinite slope at the optimum', { x: box(1, 0, 2) }, 'sqrt(x)', [], 0],
  ['bounds a rounding apart', { x: box(0, 1, 1 + 2e-16), y: free() }, '(y-x)^2+x', [], 1],
  [
    'a feasible set with no interior',
    { x: box(1, 0, 5), y: box(1, 0, 5) },
    '-x-2*y',
    [['x+y', '<=', '0']],
    0,
  ],
  [
    'more equalities than variables',
    { x: free(3) },
    'x',
    [
      ['x', '==', '2'],
      ['x^2', '==', '4'],
      ['x^3', '==', '8'],
    ],
    2,
  ],
  ['a row of constants', { x: free(3) }, 'x^2', [['1', '<=', '2']], 0],
  ['a bound written as 1e30', { x: box(3, -1e30, 1e30) }, '(x-1)^2', [], 0],
  ['a far optimum', { x: free() }, '(x/1e9-1)^2', [], 0],
  ['an optimum at a far bound', { x: box(0, 0, 1e12) }, '-x', [], -1e12],
  ['a huge objective at a bound', { x: box(0, -Infinity, 60) }, '-exp(x)', [], -Math.exp(60)],
  ['a huge objective at a row', { x: free() }, '-exp(x)', [['x', '<=', '60']], -Math.exp(60)],
  ['a far row and a steep objective', { x: free() }, '1e12*x^2', [['x', '>=', '1e6']], 1e24],
  [
    'a row whose square overflows',
    { x: free(1) },
    '-x',
    [['exp(400*x)', '<=', '5']],
    -Math.log(5) / 400,
  ],
  ['a large constant', { x: free() }, '1e12+(x-1)^4', [], 1e12],
];

const UNBOUNDED = [
  [
    'a line that is not met at the start',
    { x: free(), y: free() },
    'x',
    [['0.1*x-0.7*y', '==', '1']],
  ],
  ['a line', { x: free() }, 'x', []],
  ['a cone', { x: { lower: 0 }, y: { lower: 0 } }, '-x-y', [['x-y', '<=', '1']]],
  ['a line in a plane', { x: free(), y: free() }, 'x', [['x+3*y', '==', '1']]],
  ['a hill', { x: free() }, '-x^2', []],
  ['a cubic', { x: free(1) }, 'x^3', []],
  ['an exponential', { x: free() }, '-exp(x)', []],
  ['a logarithm, whose slope vanishes', { x: { start: 1, lower: 1 } }, '-log(x)', []],
  ['a root, whose slope vanishes', { x: { start: 1, lower: 0 } }, '-sqrt(x)', []],
  ['a parabola', { x: free(), y: free() }, '-y', [['y', '<=', 'x^2']]],
  ['a curve', { x: free(1), y: free() }, '-x', [['y', '==', 'x^2']]],
  ['a slight slope', { x: free(), y: free() }, '1e-9*x', [['y', '==', '1']]],
];

const INFEASIBLE = [
  [
    'parallel planes along which the objective falls',
    { x: free(), y: free() },
    'x',
    [
      ['x-y', '==', '1'],
      ['x-y', '==', '2'],
    ],
  ],
  [
    'parallel planes',
    { x: free(), y: free() },
    'x^2',
    [
      ['x+y', '==', '1'],
      ['x+y', '==', '2'],
    ],
  ],
  ['a negative square', { x: free(2) }, 'x', [['x^2', '==', '-1']]],
  [
    'distant discs',
    { x: free(), y: free(1) },
    'x*y',
    [
      ['x^2+y^2', '<=', '1'],
      ['(x-3)^2+y^2', '<=', '1'],
    ],
  ],
  ['a row against the bounds', { x: box(0, 0, 1), y: box(0, 0, 1) }, 'x', [['x+y', '>=', '3']]],
  ['a row against a fixed variable', { x: box(1, 1, 1) }, 'x', [['x', '==', '2']]],
  ['a false row of constants', { x: free(1) }, 'x^2', [['2', '<=', '1']]],
  [
    'a narrow miss',
    { x: free() },
    'x',
    [
      ['x', '>=', '1.0001'],
      ['x', '<=', '1'],
    ],
  ],
  [
    'an objective that falls for ever',
    { x: free(), y: free() },
    'y',
    [
      ['x', '>=', '2'],
      ['x', '<=', '1'],
    ],
  ],
  [
    'large rows',
    { x: free() },
    'x',
    [
      ['1e8*x', '>=', '2e8'],
      ['1e-3*x', '<=', '1e-3'],
    ],
  ],
];

describe.each(LOCAL_METHODS)('%s', (method) => {
  const solve = (variables, minimize, constraints) =>
    modelOf({ variables, minimize, constraints }).solve({ method });

  it.each(OPTIMA)(
    'finds the minimum despite %s',
    (_, variables, minimize, constraints, optimum) => {
      const result = solve(variables, minimize, constraints);
      expect(result.status, result.message).toBe('optimal');
      expectNear(result.objective, optimum, 1e-7);
    },
  );

  it.each(UNBOUNDED)('calls %s unbounded', (_, ...problem) => {
    const result = solve(...problem);
    expect(result.status, result.message).toBe('unbounded');
  });

  it.each(INFEASIBLE)(
    'calls %s infeasible, and names a row',
    (_, variables, minimize, constraints) => {
      const result = solve(variables, minimize, constraints);
      expect(result.status, result.message).toBe('infeasible');
      expect(constraints.some((row) => result.message.includes(row.join('')))).toBe(true);
    },
  );

  it('names only the rows that stay violated', () => {
    const rows = [
      ['x', '>=', '2'],
      ['x', '<=', '1'],
      ['y', '==', '3'],
    ];
    const { message, violation } = solve({ x: free(), y: free() }, 'x+y', rows);
    expect(message).toContain('x>=2');
    expect(message).toContain('x<=1');
    expect(message).not.toContain('y==3');
    expectNear(violation, 0.5, 1e-3);
  });

  it('names the row, operation and argument that are undefined at the start', () => {
    const result = solve({ x: free(-2) }, 'x', [['log(x)', '>=', '0']]);
    expect(result.status).toBe('evaluation-error');
    expect(result.message).toMatch(/log\(x\)>=0.*log.*-2/);
    expect(result.x).toEqual([-2]);
  });

  it('names the operation at whose edge it is stuck', () => {
    const result = solve({ x: free(1) }, 'x+sqrt(x)^3', []);
    expect(result.status).not.toBe('optimal');
    expect(result.message).toContain('sqrt');
  });

  it('does not call a pole optimal', () => {
    expect(solve({ x: box(1, 0, 2) }, 'log(x)', []).status).not.toBe('optimal');
    expect(solve({ x: box(1, 0, 2) }, '-1/x', []).status).not.toBe('optimal');
  });

  it('solves equations that have no objective', () => {
    const result = solve({ x: free(1), y: free(2) }, undefined, [
      ['x^2+y^2', '==', '25'],
      ['y-x', '==', '1'],
    ]);
    expect(result.status).toBe('optimal');
    expectNear(result.x, [3, 4], 1e-8);
  });

  it('solves a model with nothing in it', () => {
    expect(new Model().solve({ method })).toMatchObject({ status: 'optimal', objective: 0, x: [] });
  });

  it.each([1e-10, 1e-5, 1e5, 1e10])(
    'gives the same answer with functions scaled by %s',
    (factor) => {
      for (const [objective, row] of [
        [factor, 1],
        [1, factor],
        [factor, factor],
      ]) {
        const result = solve({ x: free(2), y: free(0.5) }, `${objective}*(x+y)`, [
          [`${row}*(x^2+y^2-2)`, '==', '0'],
        ]);
        expect(result.status, result.message).toBe('optimal');
        expectNear(result.x, [-1, -1], 1e-6);
        expectNear((result.multipliers[0] * row) / objective, 0.5, 1e-6);
      }
    },
  );
});
