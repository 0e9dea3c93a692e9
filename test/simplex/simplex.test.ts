import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/problem/random.js';
import { DualBound } from '../../src/search/relaxation/dual-bound.js';
import { LinearProgram } from '../../src/search/relaxation/linear-program.js';
import { Row } from '../../src/simplex/row.js';
import { finish } from '../search/support.js';

/** A sparse program built around a point and multipliers that meet its optimality conditions, many degenerately. */
function planted(seed: number, size: number) {
  const random = seededRandom(seed);
  const whole = (most: number) => Math.round(most * (2 * random() - 1));
  const columns = [...Array(size).keys()];
  const x = Float64Array.from(columns, () => whole(5));
  const sides = columns.map(() => whole(1));
  const costs = sides.map((side) => -side * Math.abs(whole(3)));
  const far = () => (random() < 0.2 ? Infinity : 1 + Math.abs(whole(20)));
  const lows = x.map((value, j) => value - (sides[j] < 0 ? 0 : 1 + Math.abs(whole(20))));
  const highs = x.map(
    (value, j) => value + (sides[j] > 0 ? 0 : sides[j] < 0 && costs[j] > 0 ? far() : 7),
  );
  const rows = Array.from({ length: 2 * size }, () => {
    const entries = columns.filter(() => random() < 4 / size);
    const row = new Row(
      entries,
      entries.map(() => whole(4)),
      -Infinity,
      Infinity,
    );
    const multiplier = Math.max(0, whole(2));
    row.upper = row.valueAt(x) + (multiplier > 0 ? 0 : Math.abs(whole(3)));
    if (multiplier > 1) row.lower = row.upper;
    entries.forEach((j, e) => (costs[j] -= multiplier * row.values[e]));
    return row;
  });
  const goal = { terms: new Row(columns, costs, -Infinity, Infinity), offset: 0 };
  return { ends: { lows, highs }, columns, rows, goal, x, least: goal.terms.valueAt(x), random };
}

const programs = fc.tuple(fc.noBias(fc.integer()), fc.noBias(fc.integer({ min: 2, max: 70 })));

test('reaches a planted optimum from below, cold and from the basis of another box', () => {
  fc.assert(
    fc.property(programs, ([seed, size]) => {
      const { ends, columns, rows, goal, x, least, random } = planted(seed, size);
      const program = new LinearProgram(columns, ends);
      for (let round = 0; round < 3; round++) {
        const bound = finish(program.minimize(rows, goal, Infinity));
        expect(bound).toBeLessThanOrEqual(least);
        expect(bound).toBeGreaterThan(least - 1e-6);
        for (const j of columns)
          if (random() < 0.3) ends[random() < 0.5 ? 'lows' : 'highs'][j] = x[j];
      }
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('proves that a row which asks for more than the optimum leaves no point', () => {
  fc.assert(
    fc.property(programs, ([seed, size]) => {
      const { ends, columns, rows, goal, least } = planted(seed, size);
      const greedy = new Row(columns, goal.terms.values, -Infinity, least - 0.01);
      const bound = finish(
        new LinearProgram(columns, {
          ...ends,
          highs: ends.highs.map((end) => Math.min(end, 50)),
        }).minimize([...rows, greedy], goal, Infinity),
      );
      expect(bound).toBe(Infinity);
    }),
    { seed: 2, numRuns: 100 },
  );
});

test('any multipliers at all give a true bound', () => {
  fc.assert(
    fc.property(programs, ([seed, size]) => {
      const { ends, rows, goal, least, random } = planted(seed, size);
      const wild = [0, 0, 0, 1e-9, -1, 1, 1e12, NaN, Infinity];
      const multipliers = Float64Array.from(
        rows,
        () => wild[Math.floor(random() ** 3 * wild.length)] * random(),
      );
      expect(new DualBound(ends).least(goal.terms, rows, multipliers)).toBeLessThanOrEqual(least);
    }),
    { seed: 3 },
  );
});
