import { expect, test, vi } from 'vitest';
import { marketSplit } from './models.js';

const CAP = 200_000;

vi.mock('../../../src/search/tree/limits.js', async (original) => ({
  ...(await original<object>()),
  limitsOf: () => ({ nodes: Infinity, work: Infinity, bytes: CAP }),
}));

test.each(['joint', 'exact'] as const)(
  '%s stops at the cap on memory, with its best point',
  (method) => {
    const { status, message, x, violation } = marketSplit().solve({ method });
    expect(status).toBe('iteration-limit');
    expect(message).toMatch(/^Reached the memory limit/);
    expect(x.slice(0, 30).every(Number.isInteger)).toBe(true);
    expect(violation).toBeLessThan(1e-6);
  },
);
