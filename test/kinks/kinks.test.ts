import { describe, expect, it } from 'vitest';
import {
  abs,
  expr,
  ifElse,
  joint,
  max,
  min,
  Model,
  norm,
  SensitivityError,
  sum,
  sumSquares,
} from 'sharpopt';
import { readNl, writeNl } from 'sharpopt/nl';
import { assertKkt } from 'sharpopt/testing';
import { expectNear, LOCAL_METHODS, modelOf } from '../solve/support.js';

function expectOptimum(model, options, x, tolerance = 1e-7) {
  const result = model.solve(options);
  expect(result.status, result.message).toBe('optimal');
  expect(result.x).toHaveLength(x.length);
  x.forEach((wanted, j) => {
    expect(
      Math.abs(result.x[j] - wanted),
      `${result.x[j]} should be ${wanted}`,
    ).toBeLessThanOrEqual(tolerance * (Math.abs(wanted) || 1));
  });
  return result;
}

describe.each(LOCAL_METHODS)('everyday models under %s', (method) => {
  it('finds a median of salaries', () => {
    const salaries = [31_000, 47_500, 52_250, 88_000, 1_900_000];
    const model = new Model();
    const centre = model.var();
    model.minimize(sum(salaries, (salary) => abs(centre.sub(salary))));
    expectOptimum(model, { method }, [52_250]);
  });

  it('orders the critical fractile of a newsvendor', () => {
    const demands = Array.from({ length: 101 }, (_, k) => 20_000 + 350 * k);
    const model = new Model();
    const order = model.var({ lower: 0 });
    model.maximize(sum(demands, (demand) => min(order, demand).mul(10 / 101)).sub(order.mul(3)));
    expectOptimum(model, { method }, [demands[70]]);
  });

  it('fits a minimax line to a parabola in nanometres', () => {
    const model = new Model();
    const [a, b] = model.vars(2);
    const places = Array.from({ length: 21 }, (_, k) => k / 20);
    model.minimize(max(places, (t) => abs(a.add(b.mul(t)).sub(1e-9 * t * t))));
    expectOptimum(model, { method }, [-0.125e-9, 1e-9]);
  });

  it('finds the value at risk that minimises CVaR', () => {
    const losses = Array.from({ length: 200 }, (_, k) => 1e4 * (k - 120));
    const model = new Model();
    const level = model.var();
    model.minimize(level.add(sum(losses, (loss) => max(0, level.neg().add(loss))).div(10.5)));
    expectOptimum(model, { method }, [losses[189]]);
  });

  it('puts a depot on the busiest town, in map coordinates', () => {
    const towns = [
      [512_000, 5_403_000, 900],
      [530_500, 5_411_000, 300],
      [498_000, 5_390_000, 200],
      [505_000, 5_425_000, 250],
    ];
    const model = new Model();
    const [x, y] = model.vars(2);
    model.minimize(
      sum(towns, ([east, north, trips]) => norm([x.sub(east), y.sub(north)]).mul(trips)),
    );
    expectOptimum(model, { method }, [512_000, 5_403_000], 1e-12);
  });

  it('switches a whole group off in a group lasso', () => {
    const model = new Model();
    const beta = model.vars(4);
    const misfit = sumSquares([30, 40, 3, -4], (value, j) => beta[j].sub(value)).div(2);
    model.minimize(
      misfit.add(
        norm(beta.slice(0, 2))
          .add(norm(beta.slice(2)))
          .mul(10),
      ),
    );
    expectOptimum(model, { method }, [24, 32, 0, 0]);
  });

  it('stops buying power at the edge of a tariff band', () => {
    const model = new Model();
    const energy = model.var({ lower: 0 });
    const bill = ifElse([energy, '<=', 250_000], energy.mul(0.08), energy.mul(0.19).sub(27_500));
    model.maximize(expr`120 * sqrt(${energy} + 1) - ${bill}`);
    expectOptimum(model, { method }, [250_000]);
  });

  it('charges a battery whose losses are in an equality', () => {
    const model = new Model();
    const flows = model.vars(3, { lower: -4e6, upper: 4e6 });
    model.equal(
      sum(flows, (flow) => flow.sub(abs(flow).mul(0.1))),
      0,
    );
    model.minimize(sum([2e-5, 5e-5, 9e-5], (price, k) => flows[k].mul(price)));
    expectOptimum(model, { method }, [4e6, 8e6 / 9, -4e6]);
  });

  it('fits a broken stick whose break is unknown', () => {
    const model = new Model();
    const [level, slope, knee] = [model.var(), model.var({ start: 1 }), model.var({ start: 1975 })];
    const years = Array.from({ length: 61 }, (_, k) => 1960 + k);
    const fitted = (year) => level.add(slope.mul(max(0, knee.neg().add(year))));
    model.minimize(
      sumSquares(years, (year) => fitted(year).sub(14 + 0.02 * Math.max(0, year - 1984))),
    );
    expectOptimum(model, { method }, [14, 0.02, 1984]);
  });

  it('flattens a noisy step by total variation', () => {
    const signal = Array.from(
      { length: 40 },
      (_, k) => (k < 20 ? 0 : 5e-3) + (k % 2 ? 1e-4 : -1e-4),
    );
    const model = new Model();
    const u = model.vars(40);
    const variation = sum(u.slice(1), (value, k) => abs(value.sub(u[k])));
    model.minimize(sumSquares(u, (value, k) => value.sub(signal[k])).add(variation.mul(4e-3)));
    expectOptimum(
      model,
      { method },
      signal.map((_, k) => (k < 20 ? 1e-4 : 4.9e-3)),
    );
  });

  it('does not take a tiny row for a satisfied one', () => {
    const model = modelOf({
      variables: { x: { start: 3e5 }, y: { start: 400 } },
      minimize: '(x/1e6 - 3)^2 + (y/1e3 - 0.5)^2',
      constraints: [['1e-6*(abs(x/1e6) + abs(y/1e3))', '==', '1e-6']],
    });
    expectOptimum(model, { method }, [1e6, 0]);
  });

  it.each([
    ['-abs(x) + x^2', 0.5],
    ['-max(x, 0) + x^2', 0.5],
    ['-max(0, -x) + x^2', 0.5],
    ['-norm(x, 2*x)/sqrt(5) + x^2', 0.5],
    ['(abs(x) - 2)^2', 2],
  ])('leaves the top of the kink of %s', (minimize, distance) => {
    const result = modelOf({ variables: { x: {} }, minimize }).solve({ method });
    expect(result.status).toBe('optimal');
    expectNear(Math.abs(result.x[0]), distance, 1e-8);
  });
});

describe('a result at a kink', () => {
  const budgeted = (relation) => {
    const model = new Model();
    const [x, y] = model.vars(2, { start: 0.3 });
    const budget = model.param('budget', 1);
    model.minimize(expr`(${x} - 3)^2 + (${y} - 0.5)^2`);
    model[relation](abs(x).add(abs(y)), budget, { name: 'size' });
    return { model, x, budget };
  };

  describe.each(['lessEqual', 'equal'])('in %s', (relation) => {
    it("is in the user's terms", () => {
      const { model } = budgeted(relation);
      const reports = [];
      const result = expectOptimum(
        model,
        { onIteration: (report) => reports.push(report) },
        [1, 0],
      );
      expectNear(result.multipliers, [4], 1e-8);
      expect(result.boundMultipliers).toEqual([0, 0]);
      expectNear(result.objective, 4.25, 1e-12);
      expect(reports).toEqual(result.history);
      expect(reports.map(({ iteration, x }) => [iteration, x.length])).toEqual(
        reports.map((_, k) => [k + 1, 2]),
      );
      assertKkt(model, result);
    });

    it('is a warm start, also as JSON', () => {
      const { model, budget } = budgeted(relation);
      const cold = model.solve();
      budget.set(1.1);
      const warm = expectOptimum(model, { warmStart: cold }, [1.1, 0]);
      expect(warm.innerIterations).toBeLessThan(cold.innerIterations);
      expectOptimum(model, { warmStart: JSON.parse(JSON.stringify(cold)) }, [1.1, 0]);
    });

    it('refuses a sensitivity there, and gives one off the kink', () => {
      const { model, x, budget } = budgeted(relation);
      const onKink = model.solve();
      expect(() => onKink.sensitivity(x, budget)).toThrow(SensitivityError);
      expect(() => onKink.sensitivity(x, budget)).toThrow(/kink of abs.*"size"/);
      budget.set(3);
      expectNear(model.solve().sensitivity(x, budget), 0.5, 1e-8);
    });

    it('is found from an .nl file', () => {
      expectOptimum(readNl(writeNl(budgeted(relation).model)), {}, [1, 0]);
    });
  });

  it('fails assertKkt where no subgradient will do', () => {
    const check = (minimize) =>
      assertKkt(modelOf({ variables: { x: {}, y: {} }, minimize }), { x: [0, 0] });
    check('abs(x) + 0.99*x + norm(x, y) + 0.99*y');
    check('abs(abs(x)) + 0.4*x + abs(abs(y)) - 0.4*y');
    check('norm(x, y) + 0.7*x + 0.7*y');
    expect(() => check('abs(x) + 1.01*x')).toThrow(/slope/);
    expect(() => check('norm(x, y) + 0.72*x + 0.72*y')).toThrow(/slope/);
  });
});

it('follows a parameter that changes sign, and a bound that moves', () => {
  const model = new Model();
  const x = model.var({ start: 0.1, lower: -1, upper: 2 });
  const factor = model.var({ start: 2, lower: 2, upper: 2 });
  const weight = model.param(1);
  model.minimize(weight.mul(factor).mul(abs(x)).add(x.mul(0.5)));
  expectOptimum(model, {}, [0, 2]);
  weight.set(-1);
  expectOptimum(model, {}, [2, 2]);
  factor.set({ lower: -2, upper: -2 });
  expectOptimum(model, {}, [0, -2]);
  weight.set(0);
  expectOptimum(model, {}, [-1, -2]);
});

it('lists the optima of several starts', () => {
  const model = modelOf({
    variables: { x: { lower: -3, upper: 3 } },
    minimize: 'abs(abs(x)-2)+0.1*x',
  });
  const { optima } = model.solve({ starts: 12 });
  expectNear(
    optima.map(({ x }) => x[0]),
    [-2, 2],
    1e-9,
  );
});

it('blames the constraint that holds a kink when the model is infeasible', () => {
  const result = modelOf({
    variables: { x: { lower: 3 } },
    constraints: [['abs(x)', '<=', '1']],
  }).solve();
  expect(result.status).toBe('infeasible');
  expect(result.message).toContain('"abs(x)<=1"');
  expectNear(result.violation, 2, 1e-6);
});

it('names an unnamed constraint of a rewritten model', () => {
  const model = new Model();
  const x = model.var({ lower: 3 });
  model.minimize(abs(x)).lessEqual(x.pow(2), 1);
  expect(model.solve().message).toContain(JSON.stringify(model.compile().constraintName(0)));
});

it('takes no more steps on idle kinks than the plain method does', () => {
  const model = new Model();
  const speed = model.vars(50, { start: 1 });
  const thrust = model.vars(49);
  model.equal(speed[0], 0).equal(speed[49], 10).minimize(sumSquares(thrust));
  thrust.forEach((push, k) => {
    model.equal(
      speed[k + 1],
      expr`${speed[k]} + 0.1 * (${push} - 0.02 * ${speed[k]} * abs(${speed[k]}))`,
    );
  });
  const asWritten = { name: 'as written', iterate: (search) => joint().iterate(search) };
  const result = model.solve();
  expect(result.status).toBe('optimal');
  expect(result.innerIterations).toBe(model.solve({ method: asWritten }).innerIterations);
});

it.each([
  [
    { maximize: 'x', constraints: [['x+5*floor(x)', '<=', '9']] },
    /jump of floor\(x\) in the constraint "x\+5/,
  ],
  [{ minimize: 'ifElse(x<2,-x,5-x)+0.1*x^2' }, /jump of ifElse.* in the objective/],
])('ends early at a jump, and names it', (formulas, message) => {
  const result = modelOf({ variables: { x: { start: 0.5 } }, ...formulas }).solve();
  expect(result.status).toBe('stalled');
  expect(result.message).toMatch(message);
  expect(result.innerIterations).toBeLessThan(150);
});
