import { assertFeasible } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { rota, SHIFTS, WARD, type Ward } from './rota.js';

/** The rules, on each nurse's list of shifts. A day off is −1. */
function isAllowed(plan: number[], { days, fewestShifts, mostShifts }: Ward) {
  const count = plan.filter((shift) => shift >= 0).length;
  const isRested = plan.every((shift, d) => d === 0 || shift < 0 || plan[d - 1] <= shift);
  const hasWeekend = days.some((day, d) => day.startsWith('Sa') && plan[d] < 0 && plan[d + 1] < 0);
  return (count === 0 || (count >= fewestShifts && count <= mostShifts)) && isRested && hasWeekend;
}

test('the ward has every shift staffed, and every nurse a plan that keeps the rules', () => {
  const { model, works } = rota(WARD);
  const result = model.solve();
  expect([result.status, result.isGlobal]).toEqual(['optimal', true]);
  assertFeasible(model, result);
  const plans = WARD.nurses.map((nurse) =>
    WARD.days.map((day) =>
      SHIFTS.findIndex((shift) => result.value(works[nurse][day][shift]) === 1),
    ),
  );
  expect(plans.every((plan) => isAllowed(plan, WARD))).toBe(true);
  for (const d of WARD.days.keys()) {
    const staff = SHIFTS.map((_, s) => plans.filter((plan) => plan[d] === s).length);
    expect(staff).toEqual(Object.values(WARD.needed));
  }
  expect(result.chosen('free weekend[Ada]').length).toBeGreaterThan(0);
});

test('a small ward gets the rota that trying them all finds', () => {
  const ward = {
    ...WARD,
    nurses: WARD.nurses.slice(0, 5),
    days: ['Sa1', 'Su1', 'Sa2', 'Su2'],
    needed: { early: 1, late: 0, night: 1 },
    fewestShifts: 2,
    mostShifts: 3,
  };
  const nurses = [...ward.nurses.keys()];
  const pairs = nurses.flatMap((a) => nurses.filter((b) => b !== a).map((b) => [a, b]));
  const least = (made: number[][]): number => {
    if (made.length < ward.days.length)
      return Math.min(...pairs.map((pair) => least([...made, pair])));
    const plans = nurses.map((n) =>
      made.map(([early, night]) => (n === early ? 0 : n === night ? 2 : -1)),
    );
    if (!plans.every((plan) => isAllowed(plan, ward))) return Infinity;
    return made.reduce(
      (total, [a, b], d) => total + ward.dislike(a, d, 0) + ward.dislike(b, d, 2),
      0,
    );
  };
  expect(rota(ward).model.solve().objective).toBe(least([]));
});
