import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Op } from '../../../src/operators/operators.js';
import { encodeBinary } from './encode-binary.js';
import { snapshot } from '../evaluate.js';
import { readNl, suffixesOf } from '../../../src/nl/browser.js';
import { NAMES, objectiveFile, SAMPLE } from '../fixtures.js';

const EXPECTED = {
  variables: [
    { name: 'a', start: 0.5, lower: 0, upper: Infinity },
    { name: 'b', start: -3, lower: -Infinity, upper: Infinity },
    { name: 'c[1, größe]', start: 0.125, lower: -2, upper: 2 },
  ],
  constraints: [
    { name: 'wave', body: Math.sin(10), lower: -1, upper: 0.5, startMultiplier: 0 },
    { name: 'sum', body: 10.375, lower: 4, upper: 4, startMultiplier: -0.75 },
    { name: 'line', body: 7.375, lower: -Infinity, upper: 9, startMultiplier: 0 },
  ],
  objective: 2,
  sense: 'maximize',
};

const SUFFIXES = [
  { name: 'priority', kind: 'variable', values: new Map([[2, -7]]) },
  { name: 'scaling_factor', kind: 'constraint', values: new Map([[0, 0.25]]).set(2, 8) },
];

describe('every form of a file gives the same model', () => {
  const encodings = {
    plain: (text) => text,
    'an ArrayBuffer': (text) => new TextEncoder().encode(text).buffer,
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    CR: (text) => text.replaceAll('\n', '\r'),
    'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
    'a string with a byte-order mark': (text) => `\ufeff${text}`,
    'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`.replaceAll('\n', '\r\n'), 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
    'trailing white space': (text) => `${text.replaceAll('\n', ' \t\n')}\n\n`,
  };
  test.each(Object.entries(encodings))('%s', (_, encode) => {
    const model = readNl(encode(SAMPLE), { row: encode(NAMES.row), col: encode(NAMES.col) });
    expect(snapshot(model)).toEqual(EXPECTED);
    expect(suffixesOf(model)).toEqual(SUFFIXES);
  });

  const layouts = ['b', 'z', 'h'].flatMap((format) => [true, false].map((end) => [format, end]));
  test.each(layouts)('binary format %s, little-endian %s', (format, isLittleEndian) => {
    const padded = Uint8Array.of(9, ...encodeBinary(SAMPLE, format, isLittleEndian));
    const model = readNl(padded.subarray(1), NAMES);
    expect(snapshot(model)).toEqual(EXPECTED);
    expect(suffixesOf(model)).toEqual(SUFFIXES);
  });

  test('comments of any alphabet and blank lines', () => {
    const text = SAMPLE.replaceAll('\n', '# größe\n\n# alone\n');
    expect(snapshot(readNl(text, NAMES))).toEqual(EXPECTED);
  });

  test('Jacobian entries with offsets in place of column counts', () => {
    const text = SAMPLE.replace(/k2\n3\n5\n([^G]*)/, (_, rows) => rows.replace(/^\d /gm, '$&0 '));
    expect(snapshot(readNl(text, NAMES))).toEqual(EXPECTED);
  });
});

test('a defined variable is one shared node, and zero coefficients are dropped', () => {
  const [wave, sum] = readNl(SAMPLE).definition().constraints;
  expect(wave.body.op).toBe(Op.Sin);
  expect(sum.body.weights).toEqual([3, 1]);
  expect(sum.body.terms[1]).toBe(wave.body.first);
});

test('a file may have no objective, free rows and infinite bounds', () => {
  const text = SAMPLE.replace('3 3 2', '3 3 0')
    .replace('7 4', '7 0')
    .replace(/O0[^d]*|G0[^]*/g, '')
    .replace('4 4\n', '3\n')
    .replace('0 -2 2', '0 -Infinity inf');
  const { objective, constraints, variables } = snapshot(readNl(text));
  expect(objective).toBeUndefined();
  expect(constraints[1]).toMatchObject({ name: '_c1', lower: -Infinity, upper: Infinity });
  expect(variables[2]).toMatchObject({ name: '_x2', lower: -Infinity, upper: Infinity });
});

test('numbers are rounded correctly in every notation', () => {
  const double = fc.double({ noNaN: true, noDefaultInfinity: true });
  const notation = fc.oneof(
    double.map(String),
    double.map((value) => value.toExponential().toUpperCase()),
    fc.stringMatching(/^[-+]?\d{1,18}\.\d{0,25}$/),
    fc.stringMatching(/^-?\d?\.\d{1,16}$/),
  );
  const property = fc.property(notation, (field) => {
    expect(readNl(objectiveFile('n0', [field, 0])).variables[0].start).toBe(Number(field));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('an expression 100,000 deep is read', () => {
  const model = readNl(objectiveFile(`${'o0 v0 '.repeat(100_000)}v1`, [1, 5]));
  expect(snapshot(model).objective).toBe(100_005);
});
