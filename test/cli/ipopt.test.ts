import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { boundedFile, parseSol, RESTART } from '../nl/fixtures.js';
import { expectRefusal, folderWith, ipopt } from './command.js';

const SOLVED = {
  code: 0,
  x: [0, 4, 3],
  duals: [6],
  suffixes: { ipopt_zL_out: { 0: 2, 1: 0 }, ipopt_zU_out: { 1: -8 } },
};

/** One call as a modelling system makes it. */
async function exchange(args: string[], files: Record<string, string> = {}, env = {}) {
  const folder = folderWith({ 'm.nl': boundedFile(), ...files });
  const { code, stdout, stderr } = await ipopt(folder, ['m.nl', '-AMPL', ...args], env);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  return { log: stdout, sol: parseSol(read('m.sol')), read };
}

const stepsIn = (log: string) => Number(log.match(/(\d+) inner iterations/)?.[1]);

test.each(['-v', '--version'])('%s starts as Pyomo demands, and names sharpopt', async (flag) => {
  const { code, stdout } = await ipopt(folderWith(), [flag]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^Ipopt 3\.14\.\d+ .*sharpopt \d/);
});

test("Pyomo's first interface gives each option twice, and those without effect share one note", async () => {
  const args = ['linear_solver=ma57', 'halt_on_ampl_error=yes', 'max_iter=3000', 'tol=1e-07'];
  const { log, sol } = await exchange(args, {}, { ipopt_options: args.join(' ') });
  expect(sol).toMatchObject(SOLVED);
  expect(log.match(/^Note.*/gm)).toEqual([
    'Note: no effect in sharpopt: linear_solver, halt_on_ampl_error.',
  ]);
});

test("Pyomo's second interface leaves name files empty, quotes values and parses the log", async () => {
  const files = { 'm.row': '', 'm.col': '', 'my m.opt': 'mu_min 1e-9\nresto.tol 1\n' };
  const { log, sol } = await exchange(
    ['mu_strategy="adaptive"', 'option_file_name="my m.opt"'],
    files,
  );
  expect(sol).toMatchObject(SOLVED);
  expect(log).toContain('sharpopt: mu_strategy, mu_min, resto.tol.');
  expect(log).toMatch(/This is sharpopt .* running with linear solver/);
  const rows = log.match(/^ *\d.*/gm)?.map((row) => row.trim().split(/ +/)) ?? [];
  const iterations = Number(log.match(/\nNumber of Iterations\.{4}: (\d+)\n/)?.[1]);
  expect(rows.map(([first]) => Number(first))).toEqual([...Array(iterations + 1).keys()]);
  expect(rows[0].slice(0, 3)).toEqual(['0', '1.7000000e+01', '6.00e+00']);
  for (const row of rows) expect(row.join(' ')).toMatch(/^\d+( [-+.\de]+){8} \d+$/);
  const figures = [...log.matchAll(/^([A-Z][\w ]+)\.*: +\S+e\S+ +(\S+)$/gm)];
  expect(figures.map(([, label, value]) => [label, Number(Number(value).toFixed(6))])).toEqual([
    ['Objective', 11],
    ['Dual infeasibility', 0],
    ['Constraint violation', 0],
    ['Variable bound violation', 0],
    ['Complementarity', 0],
    ['Overall NLP error', 0],
  ]);
  expect(log).toMatch(/^Total seconds in IPOPT += \d+\.\d+$/m);
  expect(log).toMatch(/\nEXIT: Optimal Solution Found\.\n$/);
});

test("Pyomo's APPSI finds the ending, the duals and the suffixes by their lines", async () => {
  const lines = (await exchange([])).read('m.sol').split('\n');
  expect(lines[0]).toMatch(/^sharpopt: optimal/);
  expect(lines[1]).toBe('Optimal Solution Found');
  expect(Number(lines[12])).toBeCloseTo(6, 6);
  expect([lines[18], lines[21]]).toEqual(['ipopt_zU_out', 'ipopt_zL_out']);
});

test('JuMP asks for silence, and maximises', async () => {
  const files = { 'm.nl': boundedFile({ maximises: true }) };
  const { log, sol } = await exchange(['print_level=0', 'sb="yes"'], files);
  expect(log).toBe('');
  expect(sol).toMatchObject({
    duals: [-6],
    suffixes: { ipopt_zL_out: { 0: -2 }, ipopt_zU_out: { 1: 8 } },
  });
});

test('parmest reads the log from output_file, which has its own level', async () => {
  const args = ['output_file=my log', 'print_level=3', 'file_print_level=5', 'file_append=yes'];
  const { log, read } = await exchange(args, { 'my log': 'earlier\n' });
  expect(read('my log')).toMatch(/^earlier\nThis is [^]* - +\d+\n\nNumber of Iterations/);
  expect(log).toContain('Number of Iterations');
  expect(log).not.toContain('inf_pr');
});

test('MindtPy passes integers, which are relaxed with a note', async () => {
  const { log, sol } = await exchange([], { 'm.nl': boundedFile({ integers: 2 }) });
  expect(sol).toMatchObject(SOLVED);
  expect(log).toContain('Note: integer and binary variables (2) are treated as continuous.');
});

test('a restart takes two steps, unless it is told to be cold', async () => {
  const files = { 'm.nl': boundedFile(RESTART) };
  const warm = await exchange(['warm_start_init_point=yes', 'mu_init=1e-06'], files);
  expect(warm.sol).toMatchObject(SOLVED);
  expect(stepsIn(warm.log)).toBeLessThanOrEqual(2);
  expect(stepsIn((await exchange(['warm_start_init_point=no'], files)).log)).toBeGreaterThan(2);
});

test('scaling_factor counts only with user-scaling', async () => {
  const files = { 'm.nl': boundedFile({ suffixes: 'S6 1 scaling_factor; 0 1e-3;' }) };
  const table = ({ log }) => log.match(/^ *\d.*/gm);
  const plain = await exchange([]);
  const scaled = await exchange(['nlp_scaling_method=user-scaling'], files);
  expect(table(await exchange([], files))).toEqual(table(plain));
  expect(table(scaled)).not.toEqual(table(plain));
  expect(scaled.sol).toMatchObject(SOLVED);
});

test.each([
  ['obj_scaling_factor=-1', ''],
  ['nlp_scaling_method=user-scaling', 'S6 1 scaling_factor; 0 -1;'],
])('a negative factor for the objective turns it round, with %s', async (option, suffixes) => {
  const text = boundedFile({ maximises: true, suffixes }).replace('O0 1', 'O0 0');
  const { log, sol } = await exchange([option], { 'm.nl': text });
  expect(sol).toMatchObject({ code: 0, x: SOLVED.x, duals: [-6] });
  expect(log).toContain('the sense is maximize');
});

test.each([
  ['max_iter=1', boundedFile(), 400, 'Maximum Number of Iterations Exceeded'],
  ['max_cpu_time=0', boundedFile(), 401, 'Maximum CPU Time Exceeded'],
  [
    'tol=1e-8',
    boundedFile().replace('0 1 4\n3\n', '0 1 4\n1 0\n'),
    200,
    'Problem may be infeasible',
  ],
])("with %s, a failure has Ipopt's code and words", async (option, text, code, words) => {
  const { log, sol } = await exchange([option], { 'm.nl': text });
  expect(sol.code).toBe(code);
  expect(sol.message[1]).toContain(words);
  expect(log).toMatch(new RegExp(`^EXIT: .*${words}`, 'im'));
});

test.each([
  ['the environment', [], {}, { ipopt_options: 'max_iter=1' }],
  ['the command line over it', ['max_iter=1'], {}, { ipopt_options: 'max_iter=2' }],
  [
    'ipopt.opt over both',
    ['maxit=2'],
    { 'ipopt.opt': '# mine\r\nmax_iter\t1 # few\r\nmax_iter 2' },
    {},
  ],
  [
    'a named file in its place',
    ['option_file_name=a'],
    { a: '\ufeffmax_iter 1', 'ipopt.opt': '?' },
    {},
  ],
  ['the command line if that is absent', ['option_file_name=a', 'max_iter=1'], {}, {}],
])('options come from %s', async (_, args, files, env) => {
  expect((await exchange(args, files, env)).log).toContain('Number of Iterations....: 1\n');
});

test('a misspelt option in a UTF-16 file is refused with its line', async () => {
  const folder = folderWith({ 'm.nl': boundedFile() });
  writeFileSync(join(folder, 'ipopt.opt'), '\ufefftol 1e-6\r\nmu_stratgy adaptive\r\n', 'utf16le');
  await expectRefusal(
    ipopt(folder, ['m', '-AMPL']),
    /ipopt\.opt, line 2: .* Did you mean "mu_strategy"/,
  );
});
