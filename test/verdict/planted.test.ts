import { expect, it } from 'vitest';
import { KINDS, OUTCOMES, tryPlanted } from './planted.js';

const SEEDS = 25;

it.each(KINDS.flatMap((kind) => OUTCOMES.map((outcome) => [kind, outcome])))(
  'no wrong claim on %s models that are %s',
  (kind, outcome) => {
    const runs = Array.from(
      { length: SEEDS },
      (_, seed) => tryPlanted(kind, outcome, seed, { maxIterations: 200 }).verdict,
    );
    const seedsThatAre = (verdict) => [...runs.keys()].filter((seed) => runs[seed] === verdict);
    expect(seedsThatAre('wrong')).toEqual([]);
    expect(seedsThatAre('gave up').length).toBeLessThanOrEqual(2);
  },
);

it('makes no wrong claim when a warm start drifts along an unbounded set of optima', () => {
  const { disguises, verdict } = tryPlanted('linear', 'optimal', 1230);
  expect(disguises).toContain('restarted');
  expect(verdict).not.toBe('wrong');
});
