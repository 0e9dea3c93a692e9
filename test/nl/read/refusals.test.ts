import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LimitError } from '../../../src/errors.js';
import { NlError } from '../../../src/nl/error.js';
import { MAX_FILE_BYTES, MAX_ROWS_AND_COLUMNS } from '../../../src/nl/limits.js';
import { encodeBinary } from './encode-binary.js';
import { readNl } from '../../../src/nl/browser.js';
import { errorOf, NAMES, objectiveFile, SAMPLE } from '../fixtures.js';

const BINARY = encodeBinary(SAMPLE);

function lineOf(text, part) {
  return text.slice(0, text.indexOf(part) + part.length - 1).split('\n').length;
}

test.each([
  ['0 0 0 0 0\n7', '9 0 0 0 0\n7', /counts of integer and binary variables do not fit/],
  ['4 4\n', '5 1 9\n', /"sum" is complementary to variable 9, but there are 3/],
  ['V3 1 0', 'F0 0 1 gsl_gamma\nV3 1 0', /imported functions .*"gsl_gamma"/],
  ['o41\nv3', 'o74\n2\nv0\nv1', /alldiff/],
  ['0 -2 2', '0 2 -2', /lower bound 2 and the upper bound -2 of variable "c\[1, größe\]"/],
  ['0 -1 0.5', '0 1 0.5', /upper bound 0.5 of constraint "wave"/],
])('%j changed to %j is refused by name', (from, to, message) => {
  const text = SAMPLE.replace(from, to);
  expect(errorOf(text, NAMES).message).toMatch(message);
  expect(errorOf(encodeBinary(text), NAMES).message).toMatch(message);
});

test('a logical constraint is refused by name', () => {
  const text = SAMPLE.replace('3 3 2 1 1', '3 3 2 1 1 1').replace('O0', 'L0\no22\nv0\nv1\nO0');
  const row = NAMES.row.replace('gain', 'either\ngain');
  expect(errorOf(text, { row }).message).toMatch(/logical constraints .*"either"/);
});

test.each([
  ['g3 1 1 0', 'param x', /starts with "g" or "b"/],
  ['2 3 2\n', '2 -3 2\n', /-3 is not a valid count/],
  ['o41\n', 'o99\n', /no operator 99/],
  ['v1\n', 'v4\n', /no variable 4/],
  ['o5\nv1\n', 'o5\nv3\n', /defined variable 3 is used before/],
  ['V3 1 0', 'V2 1 0', /variable 2 is already defined/],
  ['C1\n', 'C0\n', /constraint 0 is given twice/],
  ['C2\n', 'C3\n', /no constraint 3/],
  ['1 0.75', '1 0,75', /expected a number, but found "0,75"/],
  ['1 0.75', '1 NaN', /expected a number, but found "NaN"/],
  ['1 0.75', '1 1e999', /expected a finite number/],
  ['1 0.75', '1 0.75 6', /expected the end of the line/],
  ['1 0.75', '1.5', /expected an integer/],
  ['4 4\n', '4 inf\n', /no value lies between/],
  ['k2\n', 'k5\n', /expected 2 column counts/],
  ['x3\n', 'x999999999\n', /999999999 entries should follow/],
  ['l7\n', 'o64\n3\nn1\nn2\nn1\nn0\n', /breakpoints/],
  ['l7\n', 'o64\n2\nninf\n', /piecewise-linear term must be finite/],
  ['d1\n', 'Q1\n', /start of a segment, but found "Q"/],
])('%j changed to %j is reported with its line', (from, to, message) => {
  const text = SAMPLE.replace(from, to);
  const error = errorOf(text);
  expect(error.message).toMatch(message);
  expect(error.line).toBe(lineOf(text, to));
  expect(error.message).toContain(`line ${error.line}`);
  expect(errorOf(text.replaceAll('\n', '\r\n')).line).toBe(error.line);
});

test('a fault in a binary file is reported with its offset', () => {
  const bytes = encodeBinary(objectiveFile('o99'));
  const offset = Buffer.from(bytes).indexOf('o\x63') + 1;
  expect(errorOf(bytes)).toMatchObject({ offset, line: undefined });
  expect(errorOf(bytes).message).toContain(`byte ${offset}`);
});

test('a file cut at any byte is reported at its end, or at a count that reaches past it', () => {
  const check = ({ message }, place, end) => {
    expect(message).toMatch(/ends too early/);
    if (message.includes('entries should follow')) expect(place).toBeLessThanOrEqual(end);
    else expect(place).toBe(end);
  };
  for (let length = 1; length < SAMPLE.length; length++) {
    const text = SAMPLE.slice(0, length);
    const error = errorOf(text);
    check(error, error.line, text.split('\n').length);
  }
  for (let length = Buffer.from(BINARY).indexOf('S\0'); length < BINARY.length; length++) {
    const error = errorOf(BINARY.subarray(0, length));
    check(error, error.offset, length);
  }
  expect(errorOf('').message).toMatch(/empty/);
});

test.each([
  [{ col: 'a\nb\n' }, /\.col file at line 3: .* 3 names, but there are only 2/],
  [{ col: 'a\nb\nc\nd\n' }, /\.col file at line 4: .* there are more/],
  [{ row: 'p\n\nq\n' }, /\.row file at line 2: the name is empty/],
  [{ row: 'p\nq\np\n' }, /\.row file at line 3: the name "p" is repeated/],
  [{ row: 5 }, /a string, a Uint8Array or an ArrayBuffer/],
])('the names %j are refused', (names, message) => {
  expect(errorOf(SAMPLE, names).message).toMatch(message);
});

describe('sizes', () => {
  test('counts that the file is too short for', () => {
    const { message } = errorOf(SAMPLE.replace('3 3 2', '9000000000000 3 2'));
    expect(message).toMatch(/header declares 9000000000000 variables/);
  });

  test('a file past the limit', () => {
    expect(() => readNl(new Uint8Array(MAX_FILE_BYTES + 1))).toThrow(LimitError);
  });

  test('more variables than the limit', () => {
    const text = SAMPLE.replace('3 3 2', `${MAX_ROWS_AND_COLUMNS} 3 2`);
    expect(() => readNl(text + '3'.repeat(MAX_ROWS_AND_COLUMNS))).toThrow(LimitError);
  });
});

describe('a damaged file gives a model or an NlError with its place', () => {
  const pieces = objectiveFile('o35 o21 o22 v0 n0 n1 o64 2 n1 n2 n3 v0 o11 2 v1 o57 v0 n1');
  const files = { text: SAMPLE, pieces, binary: BINARY, wide: encodeBinary(pieces, 'h', false) };
  const insertion = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.stringMatching(/^[0-9\n vonCJV.e-]{0,4}$/).map((text) => Buffer.from(text)),
    fc.constantFrom('9'.repeat(12), '9'.repeat(400), '-1', 'e999').map((text) => Buffer.from(text)),
    fc.constant(Uint8Array.of(255, 255, 255, 127)),
  );

  test.each(Object.entries(files))('%s', (_, file) => {
    const edit = fc.tuple(fc.nat(file.length), fc.option(fc.nat(6)), insertion);
    let models = 0;
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const bytes = [...Buffer.from(file)];
      for (const [at, removed, added] of edits) bytes.splice(at, removed ?? added.length, ...added);
      try {
        readNl(Uint8Array.from(bytes));
        models++;
      } catch (error) {
        if (!(error instanceof NlError)) throw error;
        expect(error.line ?? error.offset).toBeGreaterThan(0);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 2000 });
    expect(models).toBeGreaterThan(0);
  });
});
