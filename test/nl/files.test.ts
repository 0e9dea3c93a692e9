import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import * as browser from '../../src/nl/browser.js';
import * as node from '../../src/nl/index.js';
import { Model } from '../../src/solve/model.js';
import { SAMPLE } from './fixtures.js';

const folder = mkdtempSync(join(tmpdir(), 'sharpopt-nl-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('a model is written with its names, read back, solved and answered', () => {
  const model = new Model();
  const [y, x] = [model.var('y'), model.var('x')];
  model.minimize(x.pow(2).add(y)).equal(x.mul(2).add(y), 3, { name: 'budget' });
  node.writeNlFile(join(folder, 'small.nl'), model);
  expect(readFileSync(join(folder, 'small.nl'), 'utf8')).toBe(node.writeNl(model));

  const copy = node.readNlFile(join(folder, 'small.nl'));
  expect(copy.variables.map(({ name }) => name)).toEqual(['x', 'y']);
  const result = copy.solve();
  expect(result.multiplier('budget')).toBeCloseTo(-1, 6);

  node.writeSolFile(join(folder, 'small.sol'), copy, result);
  const ending = readFileSync(join(folder, 'small.sol'), 'utf8').trim().split('\n').slice(-4);
  expect(ending.pop()).toBe('objno 0 0');
  for (const value of ending) expect(Number(value)).toBeCloseTo(1, 6);
});

test('a file without names beside it is read, suffixes included', () => {
  writeFileSync(join(folder, 'plain.nl'), SAMPLE);
  const suffixes = node.suffixesOf(node.readNlFile(join(folder, 'plain.nl')));
  expect(suffixes.map(({ name }) => name)).toEqual(['priority', 'scaling_factor']);
  expect(node.suffixesOf(new Model())).toEqual([]);
});

test('the browser entry lacks only the file helpers', () => {
  const lacking = Object.keys(node).filter((name) => !(name in browser));
  expect(lacking.sort()).toEqual(['readNlFile', 'writeNlFile', 'writeSolFile']);
});
