import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectRefusal, folderWith, sharpopt, start } from './command.js';

const TABLE =
  'when,x,y,error,size\n03/04/2025,0,1,2,1\n04/04/2025,1,3,2,1\n05/04/2025,2,4,2,\n06/04/2025,3,8,2,1\n';
const LINE = 'y = a * x + b';
const run = (...args: string[]) => sharpopt(folderWith({ 'line.csv': TABLE }), 'fit', ...args);
const json = async (...args: string[]) =>
  JSON.parse((await run('line.csv', ...args, '--json')).stdout);
const near = (value: number) => expect.closeTo(value, 4);

test('fit prints each parameter with its error, whatever stands in the other columns', async () => {
  const { code, stdout, stderr } = await run('line.csv', LINE);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/^optimal: [^]*\na +2\.20 +0\.42 +0\.37 to 4\.03\n/);
});

test('--json has the fields of the fit, from standard input too', async () => {
  const { child, ended } = start(folderWith(), ['fit', '-', LINE, '--json']);
  child.stdin.end(TABLE);
  const found = JSON.parse((await ended).stdout);
  expect(found).toMatchObject({
    status: 'optimal',
    message: 'Found a local optimum.',
    values: { a: near(2.2), b: near(0.7) },
    standardErrors: { a: near(Math.sqrt(0.18)) },
    objective: near(1.8),
    degreesOfFreedom: 2,
    rows: 4,
    intervals: { a: [near(0.37454), near(4.02546)] },
    correlation: { a: { a: 1, b: near(-Math.sqrt(9 / 14)) } },
  });
  expect([found.band.at.at(-1), found.band.curve.at(-1)]).toEqual([3, near(7.3)]);
});

test('the flags reach the fit and the reader', async () => {
  expect(await json(LINE, '--upper', 'a=2', '--start', 'a=1,b=0')).toMatchObject({
    values: { a: 2 },
    atBound: ['a'],
  });
  for (const sigma of ['error', '2'])
    expect((await json(LINE, '--sigma', sigma)).reducedChiSquared).toEqual(near(0.225));
  expect((await json(LINE, '--loss', 'absolute')).objective).toEqual(near(2));
  expect(await json('y = a * x + b * size', '--missing', 'skip')).toMatchObject({
    rows: 3,
    skippedRows: 1,
  });
  expect(
    await json('y = a * when + b', '--dates', 'day-first', '--time-unit', 'hours'),
  ).toMatchObject({
    values: { a: near(2.2 / 24) },
    units: { when: 'hours since 2025-04-03' },
  });
  expect((await run('line.csv', LINE, '--start', 'a=0,b=0', '--max-iterations', '0')).code).toBe(1);
});

test('a likely slip is told on standard error', async () => {
  const { code, stderr } = await run('line.csv', 'y = a * x + sise', '--json');
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/^sharpopt: warning: "sise" .* column size\?\n$/),
  ]);
});

test.each([
  [['none.csv', LINE], 'Cannot read none.csv'],
  [['line.csv'], "argument 'formula'"],
  [['line.csv', 'y = a * (x'], 'Expected ")"'],
  [['line.csv', 'y = a * when'], /line\.csv: .*--dates day-first/],
  [['line.csv', 'y = a * size'], /line 4, column 5 .*--missing skip/],
  [['line.csv', LINE, '--start', 'aa=1'], 'no name "aa". Did you mean "a"?'],
  [['line.csv', LINE, '--lower', 'a'], '--lower must be NAME=VALUE'],
  [['line.csv', LINE, '--sigma', 'eror'], 'no column "eror"'],
  [['line.csv', LINE, '--loss', 'hubert'], '--loss must be one of'],
  [['line.csv', LINE, '--report', 'line.csv'], 'would overwrite the input'],
])('fit %j is refused', (args, cause) => expectRefusal(run(...args), cause));

test('solve tells the errors of a module that exports a fit', async () => {
  const folder = folderWith({
    'line.js': `import { fit } from 'sharpopt'; import { readTable } from 'sharpopt/table';
      export default fit('${LINE}', { data: readTable(${JSON.stringify(TABLE)}, { dates: 'day-first' }) });`,
  });
  expect((await sharpopt(folder, 'solve', 'line.js', '--report', 'line.html')).stdout).toMatch(
    /\na +2\.20 +0\.42/,
  );
  expect(readFileSync(join(folder, 'line.html'), 'utf8')).toContain('0.37 to 4.03');
  const { stdout } = await sharpopt(folder, 'solve', 'line.js', '--json', '--method', 'phr');
  expect(JSON.parse(stdout)).toMatchObject({
    method: 'phr',
    x: [near(2.2), near(0.7)],
    standardErrors: { a: near(Math.sqrt(0.18)) },
  });
});

test('several equations are several arguments, with their initial values', async () => {
  const rows = [1, 2, 3, 4, 6].map(
    (hour) =>
      `${hour + 8},${(8 * Math.exp(-hour / 2)).toFixed(6)},${(4 - 4 * Math.exp(-hour / 2)).toFixed(6)}`,
  );
  const folder = folderWith({ 'run.csv': ['hour,a,seen', ...rows].join('\n') });
  const args = [
    'fit',
    'run.csv',
    "a' = -k * a",
    "b' = k * a",
    'seen = share * b',
    '--time',
    'hour',
    '--from',
    '8',
  ];
  const flags = [
    '--initial',
    'a=first,b=0',
    '--sigma',
    'a=0.1',
    '--sigma',
    'seen=0.2',
    '--lower',
    'first=0',
  ];
  const { stdout } = await sharpopt(folder, ...args, ...flags, '--json', '--report', 'run.html');
  expect(JSON.parse(stdout)).toMatchObject({
    rows: 10,
    values: { k: near(0.5), first: near(8), share: near(0.5) },
  });
  expect(readFileSync(join(folder, 'run.html'), 'utf8')).toContain('"title":"seen"');
  expect((await sharpopt(folder, ...args, '--initial', 'a=1')).stderr).toMatch(
    /"b" has no initial value/,
  );
});
