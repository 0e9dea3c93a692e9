import { describe, expect, it } from 'vitest';
import { fit } from 'sharpopt';
import { seededRandom } from '../../src/problem/random.js';
import fieldCases from '../solve/field-cases.json';
import claimCases from './claim-cases.json';
import { DISGUISES, judge, solveInDisguise } from './disguises.js';

function solveFit({ formula, data, parameters }) {
  const { result } = fit(formula, { data, parameters });
  return { result, objective: result.objective, x: result.x };
}

it.each(claimCases)('$name gets the right claim', (given) => {
  const found = given.fit ? solveFit(given.fit) : solveInDisguise(given, [], seededRandom(0));
  const accepted = given.expect.orGivesUp ? ['right', 'gave up'] : ['right'];
  expect(accepted, found.result.message).toContain(judge(given.expect, found));
});

describe.each(['weak-base-ph', 'tiny-infeasible', 'microlitre-can', 'gibbs-trace'])(
  '%s',
  (name) => {
    const given = fieldCases.find((each) => each.name === name);

    it.each(
      [
        ...DISGUISES.map((disguise) => [disguise]),
        ['binary', 'origin', 'boundsAsRows', 'kink'],
        ['binary', 'origin', 'constant'],
        ['origin', 'kink', 'restarted'],
        ['crowded', 'boundsAsRows'],
      ].map((list) => [list]),
    )('keeps its answer in the disguise %j', (disguises) => {
      const found = solveInDisguise(given, disguises, seededRandom(1));
      expect(judge(given.expect, found), found.result.message).toBe('right');
    });
  },
);

it.each([1, 2, 3])(
  'exact does not prefer the most violated of its starts, with seed %d',
  (seed) => {
    const given = fieldCases.find(({ name }) => name === 'microlitre-can');
    const found = solveInDisguise(given, ['origin'], seededRandom(0), { method: 'exact', seed });
    expect(found.result.status).toBe('optimal');
    expect(found.objective / given.expect.objective[0]).toBeCloseTo(1, 6);
  },
);

describe('far from the origin', () => {
  const named = (name) => claimCases.find((each) => each.name === name);

  it.each([{ method: 'exact' }, { starts: 20 }])('a contradiction is final under %j', (options) => {
    const found = solveInDisguise(named('infeasible-lp-far-out'), [], seededRandom(0), options);
    expect([found.result.status, found.result.isGlobal]).toEqual(['infeasible', true]);
  });

  it('a constant of 1e19 does not widen the gap beyond its own rounding', () => {
    const given = named('offset-makespan-date-now');
    expect(judge(given.expect, solveInDisguise(given, ['constant'], seededRandom(0)))).toBe(
      'right',
    );
  });

  it('nothing is claimed where a constant rounds a whole step away', () => {
    const { result } = solveInDisguise(
      named('knapsack-with-offset'),
      ['constant'],
      seededRandom(0),
    );
    expect([result.status, result.message]).toEqual(['stalled', expect.stringMatching(/constant/)]);
  });
});
