import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Model } from 'sharpopt';
import { writeNl } from 'sharpopt/nl';
import { expect, test } from 'vitest';
import { boundedFile, parseSol } from '../nl/fixtures.js';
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
  [['a=b.pyomo', '-AMPL', 'max_itr=1'], 'no option "max_itr". Did you mean "max_iter"?'],
  [['absent', '-AMPL'], 'Cannot read absent.nl'],
  [['-AMPL'], 'STUB -AMPL'],
])('%j is refused', async (args, cause) => {
  const folder = folderWith(FILES);
  await expectRefusal(sharpopt(folder, ...args), cause);
  expect(existsSync(join(folder, 'a=b.pyomo.sol'))).toBe(false);
});

test('prints a row for each iteration, unless outlev is 0', async () => {
  const folder = folderWith(FILES);
  const { stdout } = await sharpopt(folder, 'a=b.pyomo', '-AMPL');
  const [heading, ...rows] = stdout.trimEnd().split('\n');
  const outcome = rows.pop() as string;
  const [, outer, inner] = outcome.match(/(\d+) outer and (\d+) inner/) ?? [];
  expect(heading).toMatch(/iter +objective .* steps +seconds$/);
  expect(rows).toHaveLength(Number(outer));
  expect(rows.at(-1)?.trim().split(/ +/)[7]).toBe(inner);
  expect((await sharpopt(folder, 'a=b.pyomo', '-AMPL', 'outlev=0')).stdout).toBe(`${outcome}\n`);
});

test.each([
  ['m.nl', 0, false],
  ['m', 0, false],
  ['-s m', 0, true],
  ['-e m.nl wantsol=1', 0, true],
  ['m.nl maxit=0', 1, false],
  ['-s m maxit=0', 0, true],
])('sharpopt %s exits with %d, and writes a .sol file: %s', async (line, exitCode, writes) => {
  const folder = folderWith({ 'm.nl': boundedFile() });
  const { code, stdout } = await sharpopt(folder, ...line.split(' '));
  expect(stdout).toMatch(/^sharpopt \S+: (optimal|iteration-limit)/m);
  expect([code, existsSync(join(folder, 'm.sol'))]).toEqual([exitCode, writes]);
});

test('wantsol prints the solution by name, and version comes first', async () => {
  const folder = folderWith({ 'm.nl': boundedFile(), 'm.col': 'x\ny\nz\n', 'm.row': 'least\n' });
  const { stdout } = await sharpopt(folder, 'm.nl', 'version', 'wantsol=14', 'outlev=0');
  expect(stdout).toMatch(
    /^sharpopt \S+\n\nvariable +value\nx +0\ny +4\nz +3\n\nconstraint +dual value\nleast +6\n$/,
  );
});

test.each([
  ['m -AMPL max_iterations=0', 'Raise max_iterations, or solve again from here.'],
  ['m -AMPL max_iter=0', 'Raise max_iter, or solve again from here.'],
  ['m -AMPL max_cpu_time=0 max_wall_time=9', 'Raise max_cpu_time, or solve again from here.'],
  ['m -AMPL method=exact time_limit=0', 'Raise time_limit, or narrow'],
  ['solve m.nl --sol m.sol --max-iterations 0', 'Raise --max-iterations.'],
  ['solve m.nl --sol m.sol --time-limit 0', 'Raise --time-limit.'],
])('the advice of sharpopt %s can be typed there', async (line, advice) => {
  const folder = folderWith({ 'm.nl': boundedFile() });
  expect((await sharpopt(folder, ...line.split(' '))).stdout).toContain(advice);
  expect(parseSol(readFileSync(join(folder, 'm.sol'), 'utf8')).message[0]).toContain(advice);
});

test("under its own name it keeps integers whole unless told to relax, and leaves Ipopt's settings alone", async () => {
  const files = {
    'm.nl': boundedFile(),
    'i.nl': boundedFile({ integers: 1 }),
    'ipopt.opt': 'max_iter 0',
  };
  const folder = folderWith(files);
  expect((await sharpopt(folder, 'i', '-AMPL')).stdout).not.toContain('Note');
  expect((await sharpopt(folder, 'i', '-AMPL', 'relax')).stdout).toContain('as continuous');
  const search = /search over the integer variables/;
  expect((await sharpopt(folder, 'solve', 'i.nl')).stdout).toMatch(search);
  expect((await sharpopt(folder, 'solve', 'i.nl', '--relax')).stdout).not.toMatch(search);
  const { stdout } = await start(folder, ['m', '-AMPL'], { ipopt_options: 'max_iter=0' }).ended;
  expect(stdout).toContain(': optimal');
});
