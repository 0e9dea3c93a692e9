import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Model, dot, expr, sum, sumSquares } from 'sharpopt';
import { LOCAL_METHODS, modelOf } from '../solve/support.js';

describe('a conflict', () => {
  it.each([...LOCAL_METHODS, 'exact'])('leaves out the bystanders under %s', (method) => {
    const box = { lower: 0, upper: 100 };
    const result = modelOf({
      variables: { x: box, y: box, z: box },
      minimize: 'x + y + z',
      constraints: [
        ['x + z', '<=', '50'],
        ['x + y', '<=', '1'],
        ['z', '>=', '3'],
        ['x', '>=', '2'],
      ],
    }).solve({ method });
    expect(result.status).toBe('infeasible');
    expect(result.conflict()).toEqual({
      constraints: ['x + y<=1', 'x>=2'],
      bounds: [{ variable: 'y', side: 'lower' }],
    });
    expect(result.message).toContain(
      'The constraints "x + y<=1", "x>=2" conflict, given the lower bound of "y".',
    );
  });

  it('is one of several, in small units, or a single constraint', () => {
    const { constraints } = modelOf({
      variables: { x: {}, y: {} },
      constraints: [
        ['x', '>=', '2e-9'],
        ['y', '>=', '5e6'],
        ['x', '<=', '1e-9'],
        ['y', '<=', '4e6'],
      ],
    })
      .solve()
      .conflict();
    expect([
      ['x>=2e-9', 'x<=1e-9'],
      ['y>=5e6', 'y<=4e6'],
    ]).toContainEqual(constraints);
    const alone = modelOf({
      variables: { x: { start: 1 } },
      constraints: [
        ['x', '<=', '4'],
        ['x^2', '==', '-1'],
      ],
    });
    expect(alone.solve().message).toContain('The constraint "x^2==-1" cannot hold.');
  });

  it('holds by itself, and not without any one member, in random linear models', () => {
    const row = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 4, maxLength: 4 });
    let conflicts = 0;
    fc.assert(
      fc.property(fc.array(row, { minLength: 8, maxLength: 12 }), (rows) => {
        const model = new Model();
        const x = model.vars('x', 3, { lower: -5, upper: 5 });
        model.lessEqualEach(
          rows.map((entries) => dot(entries.slice(1), x)),
          rows.map(([limit]) => limit - 0.37),
          { name: 'c' },
        );
        const result = model.solve();
        if (result.status === 'optimal') return;
        conflicts++;
        const { constraints } = result.conflict();
        model.disable('c');
        constraints.forEach((name) => model.enable(name));
        expect(model.solve({ method: 'exact' }).status).toBe('infeasible');
        for (const name of constraints) {
          expect(model.disable(name).solve().status).toBe('optimal');
          model.enable(name);
        }
      }),
      { seed: 2, numRuns: 30 },
    );
    expect(conflicts).toBeGreaterThan(15);
  });

  it('is found on request where it would take long', () => {
    const model = new Model();
    const x = model.vars('x', 151);
    const steps = x.slice(1).map((next, i) => next.sub(x[i]));
    model
      .equal(x[0], 0)
      .lessEqualEach(steps, 1, { name: 'step' })
      .greaterEqual(x[120], 125, { name: 'goal' });
    const result = model.solve();
    expect(result.message).toContain('contradict one another');
    expect(result.conflict().constraints).toHaveLength(122);
    expect(model.disable('goal').solve().conflict()).toBeUndefined();
  });
});

describe('freedom', () => {
  it.each([1, 1e-6, 1e6])('counts what a sketch of size %d has left', (size) => {
    const model = new Model();
    const corners = [
      [0, 0],
      [4, 0.3],
      [4.2, 3],
      [0.1, 2.8],
    ].map((start, k) =>
      model.vars(`p${k}`, ['x', 'y'], { start: start.map((value) => value * size) }),
    );
    const [a, b, c, d] = corners;
    model
      .equal(a.y, b.y, { name: 'bottom' })
      .equal(b.x, c.x, { name: 'right' })
      .equal(c.y, d.y, { name: 'top' })
      .equal(d.x, a.x, { name: 'left' })
      .equal(
        expr`(${b.x} - ${a.x}) * (${d.x} - ${a.x}) + (${b.y} - ${a.y}) * (${d.y} - ${a.y})`,
        0,
        { name: 'square' },
      )
      .equal(expr`(${b.x} - ${a.x})^2 + (${b.y} - ${a.y})^2`, 16 * size ** 2, { name: 'width' })
      .minimize(sumSquares(model.variables, (v) => v.sub(v.start)));
    expect(model.solve().freedom()).toMatchObject({ degrees: 3, redundant: ['square'] });

    for (const v of [a.x, a.y]) v.set({ lower: 0, upper: 0 });
    expect(model.solve().freedom()).toEqual({
      degrees: 1,
      movable: ['p2[y]', 'p3[y]'],
      redundant: ['square'],
    });
    expect(model.disable('left').solve().freedom()).toMatchObject({ degrees: 1, redundant: [] });
  });

  it('sees through a sum over very many variables', () => {
    const model = new Model();
    const x = model.vars('x', 600, { start: 1 });
    const total = sum(x);
    model.minimize(sumSquares(x)).equal(total.pow(2), 9e4).equal(sum(x), 300, { name: 'again' });
    expect(model.compile().linkCount).toBe(1);
    expect(model.solve().freedom()).toMatchObject({ degrees: 599, redundant: ['again'] });
  });
});

describe('a summary', () => {
  it('shows both sides of a constraint', () => {
    const model = new Model();
    const x = model.vars('x', 3, { lower: 0 });
    model.minimize(sumSquares(x)).equal(sum(x), model.param('budget', 6), { name: 'spend' });
    const summary = model.lessEqual(x[0], x[1].add(1), { name: 'order' }).solve().summary();
    expect(summary).toMatch(/^spend +6 +6 +6 +active +-4$/m);
    expect(summary).toMatch(/^order +-Infinity +2 +3 +slack +0$/m);
  });

  it('judges each constraint in its own units', () => {
    const model = modelOf({
      variables: { x: { start: 1e-9 } },
      constraints: [
        ['x', '>=', '2e-9'],
        ['x', '<=', '3e-9'],
      ],
    });
    expect(model.solve({ maxIterations: 0 }).summary()).toMatch(/violated[^]*slack/);
  });
});
