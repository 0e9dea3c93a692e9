// @isolated, since it needs a build that has never been run.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hs71 } from '../../models/benchmarks/hs71.js';
import { writeNl } from '../../src/nl/index.js';
import { distFolder, folderWith, sharpopt } from './command.js';

test('a solve leaves its bytecode for the next, and a ruined copy is replaced', async () => {
  const folder = folderWith({ 'hs71.nl': writeNl(hs71()) });
  const objective = async () =>
    JSON.parse((await sharpopt(folder, 'solve', 'hs71.nl', '--json')).stdout).objective;
  const caches = () => readdirSync(distFolder()).filter((name) => name.includes('.cache'));
  expect(caches()).toEqual([]);
  const first = await objective();
  expect(first).toBeCloseTo(17.0140173, 6);
  expect(caches()).toHaveLength(1);
  expect(await objective()).toBe(first);

  const cache = join(distFolder(), caches()[0]);
  writeFileSync(cache, 'ruined');
  expect(await objective()).toBe(first);
  expect(readFileSync(cache).length).toBeGreaterThan(100_000);
});
