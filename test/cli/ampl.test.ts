import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Model } from 'sharpopt';
import { writeNl } from 'sharpopt/nl';
import { expect, test } from 'vitest';
import { parseKeywords } from '../../src/cli/keywords.js';
import { expectRefusal, folderWith, sharpopt, start } from './command.js';

const model = new Model();
const x = model.var({ start: 3 });
const FILES = { 'a=b.pyomo.nl': writeNl(model.minimize(x).equal(x.pow(2), 4)) };
const solution = (folder: string) => readFileSync(join(folder, 'a=b.pyomo.sol'), 'utf8');

test.each(['a=b.pyomo', 'a=b.pyomo.nl'])('solves the stub %s', async (stub) => {
  const folder = folderWith(FILES);
  expect((await sharpopt(folder, stub, '-AMPL')).code).toBe(0);
  const [dual, value, code] = solution(folder).trim().split('\n').slice(-3);
  expect(Number(dual)).toBeCloseTo(0.25, 6);
  expect(Number(value)).toBeCloseTo(2, 6);
  expect(code).toBe('objno 0 0');
});

test('the command line wins over the environment, and any .sol file means exit code 0', async () => {
  const folder = folderWith(FILES);
  const env = { sharpopt_options: 'method="joint" max_iterations 0' };
  const { code, stdout } = await start(folder, ['a=b.pyomo', '-AMPL', 'method=phr'], env).ended;
  expect(code).toBe(0);
  expect(stdout).toMatch(/iteration-limit.*phr/);
  expect(solution(folder)).toMatch(/objno 0 400\n$/);
});

test.each([
  [['a=b.pyomo', '-AMPL', 'tol=1'], 'no option "tol"'],
  [['absent', '-AMPL'], 'Cannot read absent.nl'],
  [['-AMPL'], 'STUB -AMPL'],
])('%j is refused', async (args, cause) => {
  const folder = folderWith(FILES);
  await expectRefusal(sharpopt(folder, ...args), cause);
  expect(existsSync(join(folder, 'a=b.pyomo.sol'))).toBe(false);
});

test.each([
  'method=phr time_limit=1e1',
  ' method phr\n\ttime_limit 10 ',
  `method = 'phr' time_limit ="10"`,
  'METHOD=joint Time_Limit= 10 method=phr',
])('reads %j', (text) => {
  expect(parseKeywords(text)).toEqual({ method: 'phr', timeLimit: 10 });
});

test.each(['seed', 'seed=', 'seed=1.5', '=', '=seed 1', 'method="phr', 'method="a b"', 'seed=1 2'])(
  'refuses %j',
  (text) => expect(() => parseKeywords(text)).toThrow(/must be|no option/),
);
