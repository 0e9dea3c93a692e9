import { expect, test } from 'vitest';
import { tally } from '../../scripts/bench/sections/variants.js';
import type { VariantRun } from '../../scripts/bench/workers/variants.js';

const run = (steps: number, others: Partial<VariantRun> = {}): VariantRun => ({
  status: 'optimal',
  isConstrained: true,
  steps,
  ...others,
});

test('steps are compared only on constrained problems that both variants solve', () => {
  const problems = [
    [run(10), run(20)],
    [run(5), run(40)],
    [run(0), run(3)],
    [run(1, { isConstrained: false }), run(99, { isConstrained: false })],
    [run(1, { status: 'stalled' }), run(99)],
    [run(1), run(99, { status: 'time-limit' })],
  ];
  expect(tally(problems, 1)).toEqual(['5', '1', '4.00', '2']);
});
