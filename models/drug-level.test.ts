import { fit } from 'sharpopt';
import { expect, test } from 'vitest';
import { DOSE, drugLevel, HOURS, LEVELS } from './drug-level.js';

test("it agrees with a fit of Bateman's closed solution, in values and errors", () => {
  const found = drugLevel(HOURS, LEVELS);
  const closed = fit(
    `level = ${DOSE} / volume * uptake / (uptake - clearance) * (exp(-clearance * t) - exp(-uptake * t))`,
    {
      data: { t: HOURS, level: LEVELS },
      parameters: { uptake: 1, clearance: 0.1, volume: 30 },
    },
  );
  for (const name of ['uptake', 'clearance', 'volume'] as const) {
    expect(found.values[name] / closed.values[name]).toBeCloseTo(1, 5);
    expect(found.standardErrors[name] / closed.standardErrors[name]).toBeCloseTo(1, 4);
  }
});
