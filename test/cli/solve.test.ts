import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, INFEASIBLE, moduleOf, sharpopt, SIMPLE, start } from './command.js';

const WIDE = moduleOf(`export default model.minimize(
  sum(model.vars('x', 20000), (x, i) => x.sub(i / 7).pow(2)));`);

test('prints the summary, and nothing on standard error through a pipe', async () => {
  const { code, stdout, stderr } = await sharpopt(folderWith({ 'm.ts': SIMPLE }), 'solve', 'm.ts');
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/^optimal/);
  expect(stdout).toMatch(/total .* active/);
});

test('passes its options on, logs each iteration and writes both files', async () => {
  const folder = folderWith({ 'm.ts': SIMPLE });
  const flags = '--json --log --method phr --starts 3 --seed -4 --sol m.sol --report m.html';
  const { stdout, stderr } = await sharpopt(folder, 'solve', 'm.ts', ...flags.split(' '));
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ status: 'optimal', method: 'phr', optima: [{ count: 3 }] });
  expect(result.multipliers[0]).toBeCloseTo(-4, 6);
  expect(stderr.trim().split('\n')).toHaveLength(1 + result.iterations);
  expect(readFileSync(join(folder, 'm.sol'), 'utf8')).toMatch(/objno 0 0\n$/);
  expect(readFileSync(join(folder, 'm.html'), 'utf8')).toMatch(/^<!doctype html>/);
});

test.each([
  ['infeasible', INFEASIBLE, []],
  ['iteration-limit', SIMPLE, ['--max-iterations', '0']],
  ['time-limit', SIMPLE, ['--time-limit', '0']],
])('%s exits with 1', async (status, model, flags) => {
  const folder = folderWith({ 'm.ts': model });
  const { code, stdout } = await sharpopt(folder, 'solve', 'm.ts', '--json', ...flags);
  expect([code, JSON.parse(stdout).status]).toEqual([1, status]);
});

test('reading counts towards the total time and the limit', async () => {
  const folder = folderWith({ 'm.ts': `await new Promise((go) => setTimeout(go, 600));${SIMPLE}` });
  const { stdout } = await sharpopt(folder, 'solve', 'm.ts', '--json', '--time-limit', '0.5');
  const { status, seconds } = JSON.parse(stdout);
  expect(status).toBe('time-limit');
  expect(seconds.total - seconds.compile - seconds.solve).toBeGreaterThan(0.5);
});

test('JSON far larger than a pipe arrives whole', async () => {
  const { stdout } = await sharpopt(folderWith({ 'm.ts': WIDE }), 'solve', 'm.ts', '--json');
  expect(JSON.parse(stdout).x).toHaveLength(20000);
});

test('a reader that leaves early causes no error', async () => {
  const { child, ended } = start(folderWith({ 'm.ts': WIDE }), ['solve', 'm.ts', '--json']);
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
});

test('Ctrl-C gives the best point so far, and still writes the files', async () => {
  const folder = folderWith({ 'm.ts': SIMPLE });
  const flags = '--json --log --starts 1000000000 --time-limit 30 --sol m.sol';
  const { child, ended } = start(folder, ['solve', 'm.ts', ...flags.split(' ')]);
  // So much log comes only after the solve has paused at least once.
  for (let length = 0; length < 500_000;) length += (await once(child.stderr, 'data'))[0].length;
  child.kill('SIGINT');
  const { code, stdout } = await ended;
  const { status, objective } = JSON.parse(stdout);
  expect([code, status]).toEqual([1, 'aborted']);
  expect(objective).toBeCloseTo(8, 4);
  expect(readdirSync(folder)).toContain('m.sol');
});

test('a converted model keeps its names and its optimum', async () => {
  const folder = folderWith({ 'm.ts': SIMPLE });
  expect((await sharpopt(folder, 'convert', 'm.ts')).code).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(['m.col', 'm.nl', 'm.row', 'm.ts']);
  const { stdout } = await sharpopt(folder, 'solve', 'm.nl');
  expect(stdout).toMatch(/objective +(8|7\.99999\d+|8\.00000\d+)\n[^]*x\[1\][^]*total/);
});
