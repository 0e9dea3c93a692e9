import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readNist } from '../../scripts/bench/nist-file.js';
import { nist } from '../../scripts/bench/sections/nist.js';

const ROWS = [1, 2, 3].map((x) => `  ${Math.exp(2 - 3 * Math.atan(x / 4))}  ${x}E0  4E0`);

/** Made-up data in NIST's layout, which b1 = 2 and b2 = −3 fit exactly. */
const FILE = `Data:          1 Response  (y = yield)
Model:         Miscellaneous Class
               2 Parameters (b1 and b2)

               log[y] = b1 +
                        b2*arctan[x1/x2]  +  e

        Start 1     Start 2           Parameter     Standard Deviation
  b1 =    1           2.5          2.0000000000E+00  1.0E-02
  b2 =    1          -2           -3.0000000000E+00  1.0E-02

Number of Observations:                           3

Data:   y    x1    x2
${ROWS.join('\n')}
`.replaceAll('\n', '\r\n');

test('the model, the parameters and the data are read', () => {
  const { residual, parameters, observations } = readNist('made-up', FILE);
  expect(residual.replaceAll(' ', '')).toBe('log(y)-(b1+b2*atan(x1/x2))');
  expect(parameters[1]).toEqual({ name: 'b2', starts: [1, -2], certified: -3 });
  expect(observations).toMatchObject([1, 2, 3].map((x1) => ({ x1, x2: 4 })));
});

test.each([
  ['Model:', 'no model'],
  [`${ROWS[2]}\r\n`, 'not all there'],
  ['2E0', 'a number is missing'],
])('a file without %j is refused', (part, fault) => {
  expect(() => readNist('made-up', FILE.replace(part, ''))).toThrow(fault);
});

test('right runs are counted, and those with too few digits are named', () => {
  const folder = mkdtempSync(join(tmpdir(), 'sharpopt-nist-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, 'Right.dat'), FILE);
  writeFileSync(join(folder, 'Off.dat'), FILE.replace('2.0000000000E+00', '2.0000100000E+00'));
  const misses = [1, 2].map((start) => `Off from start ${start} (optimal, 5 digits)`).join('; ');
  const [free, bounded] = nist(folder).at(-1)!.split('\n').slice(-2);
  for (const row of [free, bounded]) expect(row).toContain(`| ${misses} | 2 |`);
});
