import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readNist } from '../../scripts/bench/nist-file.js';
import { nist } from '../../scripts/bench/sections/nist.js';
import { lineThrough } from '../fit/noise.js';

const ANGLES = [1, 2, 3].map((x) => Math.atan(x / 4));
/** Orthogonal to both columns of the Jacobian, so it leaves the fit where it is. */
const NOISE = ANGLES.map((_, i) => ANGLES[(i + 1) % 3] - ANGLES[(i + 2) % 3]);
const LOGS = ANGLES.map((angle, i) => 2 - 3 * angle + NOISE[i]);
const ROWS = LOGS.map((value, i) => `  ${Math.exp(value)}  ${i + 1}E0  4E0`);
const { covariance, variance } = lineThrough(ANGLES, LOGS);
const [SLOPE_ERROR, INTERCEPT_ERROR] = [0, 1].map((j) => Math.sqrt(variance * covariance[j][j]));

/** Made-up data in NIST's layout, which b1 = 2 and b2 = −3 fit best. */
const FILE = `Data:          1 Response  (y = yield)
Model:         Miscellaneous Class
               2 Parameters (b1 and b2)

               log[y] = b1 +
                        b2*arctan[x1/x2]  +  e

        Start 1     Start 2           Parameter     Standard Deviation
  b1 =    1           2.5          2.0000000000E+00  ${INTERCEPT_ERROR}
  b2 =    1          -2           -3.0000000000E+00  ${SLOPE_ERROR}

Number of Observations:                           3

Data:   y    x1    x2
${ROWS.join('\n')}
`.replaceAll('\n', '\r\n');

test('the model, the parameters and the data are read', () => {
  const { formula, parameters, observations } = readNist('made-up', FILE);
  expect(formula.replaceAll(' ', '')).toBe('log(y)=b1+b2*atan(x1/x2)');
  expect(parameters[1]).toEqual({
    name: 'b2',
    starts: [1, -2],
    certified: -3,
    deviation: SLOPE_ERROR,
  });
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
  writeFileSync(
    join(folder, 'Off.dat'),
    FILE.replace('2.0000000000E+00', '2.0000100000E+00').replace(
      `${SLOPE_ERROR}`,
      `${1.005 * SLOPE_ERROR}`,
    ),
  );
  const misses = [1, 2]
    .map((start) => `Off from start ${start} (optimal, 5 and 2 digits)`)
    .join('; ');
  const [free, bounded] = nist(folder).at(-1)!.split('\n').slice(-2);
  for (const row of [free, bounded]) expect(row).toContain(`| ${misses} | 2 |`);
});
