import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { METHOD_NAMES } from '../../src/methods/registry.js';
import { expectRefusal, folderWith, moduleOf, sharpopt, SIMPLE } from './command.js';

/** A model whose solve throws for the methods that match. */
const failingFor = (pattern: string) => `${SIMPLE}
  const solveAsync = model.solveAsync.bind(model);
  model.solveAsync = (options) => {
    if (${pattern}.test(options.method)) throw new RangeError('out of room');
    return solveAsync(options);
  };`;

test('a method that throws leaves the other rows, and the report, whole', async () => {
  const folder = folderWith({ 'm.ts': failingFor('/joint/') });
  const { code, stdout } = await sharpopt(folder, 'compare', 'm.ts', '--report', 'm.html');
  expect(code).toBe(0);
  expect(stdout).toMatch(/\nfixed-t +optimal .*\njoint +error\nphr +optimal /);
  expect(stdout).toMatch(/joint: +RangeError: out of room/);
  expect(readFileSync(join(folder, 'm.html'), 'utf8')).toContain('out of room');
});

test('a model on which every method throws is bad input', () =>
  expectRefusal(sharpopt(folderWith({ 'm.ts': failingFor('/./') }), 'compare', 'm.ts'), 'of room'));

test.each([
  ['global optimum', `model.minimize(model.var('x', { lower: -1, upper: 2 }).pow(3))`, 'proved'],
  [
    'none',
    `model.minimize(((x, y) => expr\`(sin(\${x}) + cos(\${x})) * \${y}\`)(model.var('x'), model.var('y', { lower: -1, upper: 1 })))`,
    'no proof',
  ],
  ['infeasible', `model.equal(model.var('x', { lower: 0, upper: 1 }).pow(2), 4)`, 'Proved'],
])('the proof of exact is shown: %s', async (proof, model, message) => {
  const folder = folderWith({ 'm.ts': moduleOf(`export default ${model};`) });
  const { stdout } = await sharpopt(folder, 'compare', 'm.ts', '--report', 'm.html');
  expect(stdout).toMatch(new RegExp(`\\nexact .*\\d +${proof}\\b[^]*\\nexact: .*${message}`));
  expect(readFileSync(join(folder, 'm.html'), 'utf8')).toContain(`"proof">${proof}<`);
});

test('each method has its own time limit', async () => {
  const flags = ['--json', '--starts', '1000000000', '--time-limit', '0.1'];
  const { code, stdout } = await sharpopt(
    folderWith({ 'm.ts': SIMPLE }),
    'compare',
    'm.ts',
    ...flags,
  );
  expect(code).toBe(1);
  expect(JSON.parse(stdout).results).toMatchObject(
    METHOD_NAMES.map((method) => ({ method, status: 'time-limit' })),
  );
});

test("paper prints every problem, and totals that reproduce the paper's own", async () => {
  const { code, stdout } = await sharpopt(folderWith(), 'paper');
  expect(code).toBe(0);
  expect(stdout.match(/^\d+ .*\|/gm)).toHaveLength(3 * 35 + 14);
  expect(stdout).toMatch(/Algorithm 2 +31 of 35 +\d+ +563\n/);
  expect(stdout).toMatch(/Algorithm 3 +31 of 35 +\d+ +1163\n/);
  expect(stdout).toMatch(/ALGENCAN +24 of 35 +\d+ +1011\n/);
}, 300_000);
