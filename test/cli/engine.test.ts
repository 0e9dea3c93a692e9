import { setFlagsFromString } from 'node:v8';
import { afterEach, expect, test, vi } from 'vitest';
import { tuneEngine } from '../../src/cli/engine.js';

vi.mock('node:v8', () => ({ setFlagsFromString: vi.fn() }));
afterEach(() => vi.restoreAllMocks());

function flagsUnder(v8: string) {
  vi.mocked(setFlagsFromString).mockClear();
  vi.spyOn(process, 'versions', 'get').mockReturnValue({ ...process.versions, v8 });
  tuneEngine();
  return vi.mocked(setFlagsFromString).mock.calls.flatMap(([flags]) => flags.split(' '));
}

test('limits the optimiser only where V8 has no middle tier', () => {
  expect(flagsUnder('11.3.244.8-node.38')).toContain('--no-turbo-loop-peeling');
  expect(flagsUnder('13.6.233.17-node.53')).toEqual(['--semi-space-growth-factor=1']);
});

test('sets nothing in a later V8, which might print an error', () => {
  expect(flagsUnder('14.1.146.11-node.9')).toEqual([]);
});
