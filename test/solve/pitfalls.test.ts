import { describe, expect, it } from 'vitest';
import { exact, logSumExp, Model, sum } from 'sharpopt';
import pitfalls from './pitfalls.json';
import { expectNear, LOCAL_METHODS, modelOf } from './support.js';

describe.each([...LOCAL_METHODS, 'exact'])('%s', (method) => {
  it.each(pitfalls)('answers $name', (pitfall) => {
    const result = modelOf(pitfall).solve({ method });
    const { status, objective, x, multipliers } = pitfall.expect;
    expect(result.status).toBe(status);
    if (objective) expectNear(result.objective, objective, 1e-7);
    if (x) expectNear(result.x, x, 1e-6);
    if (multipliers) expectNear(result.multipliers, multipliers, 1e-6);
  });
});

describe.each(LOCAL_METHODS)('%s', (method) => {
  it('minimises log Σ exp from where exp overflows', () => {
    const model = new Model();
    const x = model.var('x', { start: 800 });
    const result = model.minimize(logSumExp([x, x.neg()])).solve({ method });
    expect(result.status).toBe('optimal');
    expectNear(result.objective, Math.LN2, 1e-12);
  });

  it('minimises a chain 50,000 deep', () => {
    const model = new Model();
    const x = model.vars('x', 50_000, { lower: 0, upper: 1 });
    const result = model.minimize(x.reduce((chain, next) => next.sub(chain))).solve({ method });
    expect(result.status).toBe('optimal');
    expectNear(result.objective, -25_000, 1e-10);
  });

  it('solves a sum of squares whose terms are large', () => {
    const model = new Model();
    const x = model.vars('x', 700);
    model.minimize(sum(x, (value, i) => value.sub(i + 1).pow(2))).equal(sum(x));
    const result = model.solve({ method });
    expect(result.status).toBe('optimal');
    expectNear(result.objective, 85_995_175, 1e-12);
  });

  it('squares a sum of 10,000 variables without a dense matrix', () => {
    const model = new Model();
    const n = 10_000;
    const x = model.vars('x', n);
    model.minimize(
      sum(x)
        .pow(2)
        .add(sum(x, (value) => value.sub(1).pow(2))),
    );
    expect(model.compile().hessianPattern.columns.length).toBeLessThan(2 * n);
    const result = model.solve({ method });
    expect(result.status).toBe('optimal');
    expectNear(result.objective, (n * n) / (n + 1), 1e-10);
  });
});

it('the best local optimum of a model without bounds stands when its proof is cut short', () => {
  const model = modelOf(pitfalls.find(({ name }) => name === 'root-of-constant-zero'));
  const result = model.solve({ method: exact({ maxBoxes: 300 }) });
  expect([result.status, result.certificate]).toEqual(['optimal', undefined]);
  expect(result.message).toMatch(/no proof that it is global.*limit of 300 boxes.*below 2\./);
});
