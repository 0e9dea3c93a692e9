import { expect, test } from 'vitest';
import { Scheduler } from '../../../src/search/tree/scheduler.js';
import { finish } from '../support.js';

function* work(): Generator<undefined, string> {
  yield;
  yield;
  return 'done';
}

test.each([
  [false, 0],
  [true, 3],
])('pauses work only when the clock is due: %s', (isDue, pauses) => {
  const scheduler = new Scheduler({ isDue: () => isDue, resume: () => undefined });
  expect([...scheduler.pace(work())]).toHaveLength(pauses);
  expect(finish(scheduler.pace(work()))).toBe('done');
});

test('abandons work when the clock says so, and keeps the first reason', () => {
  const scheduler = new Scheduler({ isDue: () => true, resume: () => 'aborted' });
  expect(finish(scheduler.pace(work()))).toBeUndefined();
  scheduler.stop('unbounded');
  expect(scheduler.limit).toBe('aborted');
});
