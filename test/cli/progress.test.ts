import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Progress } from '../../src/cli/progress.js';

const ENTRY = {
  iteration: 7,
  objective: 2.5,
  infeasibility: 0,
  kkt: 1e-3,
  r: 1,
  t: 1,
  innerIterations: 2,
};
const CLEAR = '\r\x1b[K';

function watch(isTTY: boolean, columns: number, milliseconds: number) {
  const writes: string[] = [];
  const write = (text: string) => writes.push(text) > 0;
  const progress = new Progress({ isTTY, columns, write }, 'exact');
  progress.note({ ...ENTRY, bound: 2, gap: 0.2 });
  vi.advanceTimersByTime(milliseconds);
  progress.close();
  vi.advanceTimersByTime(milliseconds);
  return writes;
}

beforeEach(() => void vi.useFakeTimers().stubEnv('TERM', 'xterm'));
afterEach(() => void vi.useRealTimers().unstubAllEnvs());

test('a long solve shows the gap on a terminal, and leaves the line clean', () => {
  const writes = watch(true, 80, 1000);
  expect(writes.at(-2)).toMatch(/exact +1\.0 s +#7 +gap 2\.0e-1 +f 2\.5 .*KKT 1\.0e-3$/);
  expect(writes.at(-1)).toBe(CLEAR);
});

test('the line never wraps', () => {
  expect(watch(true, 20, 1000)[0].replace(CLEAR, '')).toHaveLength(19);
});

test('a pipe, or a short solve, gets nothing', () => {
  expect(watch(false, 80, 1000)).toEqual([]);
  expect(watch(true, 80, 100)).toEqual([]);
});
