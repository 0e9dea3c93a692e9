import { expect, test } from 'vitest';
import { disguise, enumerate, outcomeOf, randomMixture } from './mixtures.js';

const SEEDS = Array.from({ length: 120 }, (_, k) => k + 1);

test('random mixtures of choices, in random units and with no bounds, agree with enumeration', () => {
  const outcomes = SEEDS.flatMap((seed) => {
    const mixture = randomMixture(seed);
    const best = enumerate(mixture);
    if (Number.isNaN(best)) return [];
    const { model, factor } = disguise(mixture, seed, 4);
    return [[seed, outcomeOf(model.solve(), factor, best)]];
  });
  expect(outcomes.length).toBeGreaterThanOrEqual(SEEDS.length - 1);
  expect(outcomes.filter(([, outcome]) => outcome !== 'right')).toEqual([]);
});

test.each(['fixed-t', 'phr', 'exact'])('so do some under %s', (method) => {
  for (const seed of SEEDS.slice(0, 12)) {
    const mixture = randomMixture(seed);
    const { model, factor } = disguise(mixture, seed, 2);
    expect([seed, outcomeOf(model.solve({ method }), factor, enumerate(mixture))]).toEqual([
      seed,
      'right',
    ]);
  }
});
