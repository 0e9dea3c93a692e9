import { expect, test } from 'vitest';
import { compile } from '../../src/compile/compile.js';
import { log, Model, sqrt, sum } from '../../src/index.js';
import { Clock } from '../../src/local/clock.js';
import { solveLocally } from '../../src/local/local-solve.js';
import { Run } from '../../src/local/run.js';
import { Workspace } from '../../src/local/workspace.js';
import { Evaluation } from '../../src/problem/evaluation.js';
import { seededRandom } from '../../src/problem/random.js';
import { readOptions } from '../../src/solve/options.js';
import { drain } from '../../src/steps.js';
import { assertKkt } from '../../src/testing/index.js';
import { Presolve } from '../../src/transform/presolve/presolve.js';
import { Reducer } from '../../src/transform/presolve/reducer.js';
import { restoreProposal } from '../../src/transform/transformation.js';
import { Verdict } from '../../src/verdict/verdict.js';
import { expectNear } from '../solve/support.js';

/** A strictly convex model with every kind of removable row, all of which hold at one point. */
function randomModel(seed) {
  const random = seededRandom(seed);
  const whole = (count) => Math.floor(count * random());
  const weight = () => [-3, -1, -0.5, 1, 2][whole(5)];
  const model = new Model();
  const point = Array.from({ length: 10 }, () => whole(9) - 4);
  const x = point.map((value) =>
    model.var({
      lower: value - [0, 1, 2, Infinity][whole(4)],
      upper: value + [0, 1, 3, Infinity][whole(4)],
    }),
  );
  const distance = sum(x.map((item) => item.sub(10 * random() - 5).pow(2))).add(
    sum(x).pow(2).div(9),
  );
  if (seed % 2) model.minimize(distance);
  else model.maximize(distance.neg());
  for (let count = 0; count < 7; count++) {
    const terms = Array.from({ length: 1 + whole(3) }, () => [whole(10), weight()]);
    for (let copies = 1 + whole(2); copies > 0; copies--) {
      const [factor, constant] = [weight(), whole(3)];
      const body = sum(terms.map(([j, a]) => x[j].mul(factor * a))).add(constant);
      const value = terms.reduce((total, [j, a]) => total + factor * a * point[j], constant);
      if (whole(3) === 0) model.equal(body, value);
      else if (whole(2) === 0) model.lessEqual(body, value + whole(2));
      else model.greaterEqual(body, value - whole(2));
    }
  }
  return model.lessEqual(x[0].pow(2).add(x[1].pow(2)), point[0] ** 2 + point[1] ** 2 + 1);
}

/** With no second attempt on the whole problem, which would hide a fault. */
function solvePresolved(problem) {
  const reducer = new Reducer(problem);
  reducer.reduce();
  const presolve = new Presolve(problem, reducer);
  const settings = readOptions({});
  const run = new Run(
    new Workspace(presolve.problem),
    settings,
    new Clock(Infinity, undefined, Infinity),
    () => {},
  );
  const start = presolve.forward({ x: problem.start, multipliers: problem.startMultipliers });
  const proposal = drain(solveLocally(run, start));
  const { boundMultipliers } = run.workspace.verdict.decide(proposal);
  const restored = restoreProposal(proposal, presolve, (j) => boundMultipliers[j] !== 0);
  const rules = reducer.steps.rules.subarray(0, reducer.steps.count);
  return { ...new Verdict(problem).decide(restored), rules };
}

/** A multiplier may act only where its limit is met, and only from the right side. */
function expectComplementary(multipliers, sense, values, lower, upper) {
  multipliers.forEach((multiplier, i) => {
    if (Math.abs(multiplier) > 1e-7)
      expectNear(values[i], sense * multiplier > 0 ? upper[i] : lower[i], 1e-7);
  });
}

test('the answer and its multipliers are those of the whole problem', () => {
  const uses = [0, 0, 0, 0];
  for (let seed = 0; seed < 300; seed++) {
    const model = randomModel(seed);
    const problem = compile(model.snapshot());
    const { status, x, multipliers, boundMultipliers, rules } = solvePresolved(problem);
    expect(status).toBe('optimal');
    expectNear(x, model.solve().x, 1e-6);
    const at = new Evaluation(problem, Float64Array.from(x));
    at.computeValues();
    at.computeDerivatives();
    const slopes = at.lagrangianGradient(Float64Array.from(multipliers));
    expectNear(
      boundMultipliers,
      Array.from(slopes, (slope) => -slope),
      1e-6,
    );
    const { sense, lower, upper, constraintLower, constraintUpper } = problem;
    expectComplementary(boundMultipliers, sense, x, lower, upper);
    expectComplementary(multipliers, sense, at.constraints, constraintLower, constraintUpper);
    for (const rule of rules) uses[rule]++;
  }
  expect(Math.min(...uses)).toBeGreaterThan(100);
});

const COUNT = 600;

/** Each y is twice its x, and a row caps each y. */
function cappedModel() {
  const model = new Model();
  const cap = model.param('cap', 1);
  const [x, y] = [model.vars('x', COUNT), model.vars('y', COUNT)];
  x.forEach((_, i) => model.equal(y[i], x[i].mul(2)).lessEqual(y[i], cap));
  return { model: model.minimize(sum(x.map((item) => item.sub(3).pow(2)))), cap, x, y };
}

test('a large model follows its limits from solve to solve', () => {
  const { model, cap } = cappedModel();
  let warmStart;
  for (const [limit, x, multiplier] of [
    [1, 0.5, 2.5],
    [4, 2, 1],
    [9, 3, 0],
  ]) {
    cap.set(limit);
    const result = (warmStart = model.solve({ warmStart }));
    assertKkt(model, result);
    expectNear(
      [result.x[0], result.x[COUNT], ...result.multipliers.slice(0, 2)],
      [x, 2 * x, -multiplier, multiplier],
      1e-8,
    );
  }
});

test('rows that contradict each other are named', () => {
  const { model, x } = cappedModel();
  const result = model.greaterEqual(x[7], 2, { name: 'floor' }).solve();
  expect(result.status).toBe('infeasible');
  expect(result.conflict().constraints).toEqual(['_c14', '_c15', 'floor']);
});

test('a trace that a definition would round away is found', () => {
  const { model } = cappedModel();
  const [rest, trace] = [model.var({ lower: 0, start: 0.5 }), model.var({ lower: 0, start: 0.5 })];
  const result = model.equal(rest.add(trace), 1).equal(log(trace), -45).solve();
  expect(result.status).toBe('optimal');
  expectNear(result.value(trace) / Math.exp(-45), 1, 1e-6);
});

test('no multiplier is made up where a row pins a variable to a pole', () => {
  const { model, x } = cappedModel();
  const pinned = model.var({ lower: 0, start: 1 });
  model.equal(pinned, 0).minimize(sum(x.map((item) => item.pow(2))).sub(sqrt(pinned)));
  const { multipliers, boundMultipliers } = model.solve();
  expect([...multipliers, ...boundMultipliers].every(Number.isFinite)).toBe(true);
});
