import { expect, test } from 'vitest';
import { clear, copy, copyHead } from '../../src/problem/vectors.js';

test.each([3, 1000])('copies and clears %i entries, and no more', (count) => {
  const source = Float64Array.from({ length: count + 2 }, (_, i) => i + 1);
  const head = [...source.subarray(0, count)];
  const longer = new Float64Array(count + 1).fill(-1);
  copyHead(longer, source, count);
  expect([...longer]).toEqual([...head, -1]);

  const exact = new Float64Array(count);
  copy(exact, source);
  expect([...exact]).toEqual(head);
  clear(exact);
  expect(exact).toEqual(new Float64Array(count));
});
