import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fit, LimitError, Model, OptionError } from 'sharpopt';
import { readTable, TableError } from 'sharpopt/table';

const read = (data, options?) =>
  Object.fromEntries(
    Object.entries(readTable(data, options)).map(([name, cells]) => [name, [...cells]]),
  );
const utf16 = (text) => Buffer.from(text, 'utf16le');
const column = (cells, options?) =>
  read(['n\tv', ...cells.map((cell, k) => `${k}\t${cell}`)].join('\n'), options).v;
const LINE = 'y = a * t + b';

describe('every ordinary way of saving a table gives the same columns', () => {
  const PLAIN = 't,y\n0.5,1234.5\n1.5,-2\n2.5,30000\n';
  test.each(
    Object.entries({
      plain: PLAIN,
      'Windows line ends': PLAIN.replaceAll('\n', '\r\n'),
      'old Mac line ends': PLAIN.replaceAll('\n', '\r'),
      'UTF-8 with a mark': Buffer.from(`\uFEFF${PLAIN}`),
      'UTF-16': utf16(`\uFEFF${PLAIN.replaceAll(',', '\t')}`),
      'big-endian UTF-16 with no mark': utf16(PLAIN).swap16(),
      'decimal commas': 't;y\n0,5;1234,5\n1,5;-2\n2,5;30000',
      'points between thousands': 't;y\n0,5;1.234,5\n1,5;-2\n2,5;30.000',
      'spaces between thousands': 't;y\n0,5;1\u00a0234,5\n1,5;−2\n2,5;30 000',
      'commas between thousands': 't,y\n0.5,"1,234.5"\n1.5,-2\n2.5,"30,000"',
      'quoted decimal commas': 't,y\n"0,5","1234,5"\n"1,5",-2\n"2,5",30000',
      'money and exponents': `t,y\n5D-1,$1234.50\n150%,-$2\n+2.5,3.0E+04`,
      'aligned columns': '   t        y\n 0.5   1234.5  # first\n 1.5\t   -2\n 2.5    30000  \n',
      'aligned decimal commas': 't y\n0,5 1234,5\n1,5 -2\n2,5 30000',
      'names in a comment': '# made by hand\n# t y\n0.5 1234.5\n\n# second part\n1.5 -2\n2.5 30000',
      'a stated delimiter': `sep=:\n${PLAIN.replaceAll(',', ':')}`,
      'a title and details': `"Run 7" of May,\nRate,1000\n,\n${PLAIN}`,
      'a row of units': PLAIN.replace('\n', '\n(s),mV\n'),
      'a row of groups': `Input,Output\n${PLAIN}`,
      'empty rows': PLAIN.replaceAll('\n', '\n,\n  \n'),
      'a delimiter at each end': PLAIN.replaceAll('\n', ',\n'),
      'spaces and quotes': '"t", "y"\n"0.5", "1234.5"\n 1.5 , -2\n2.5, 30000',
      'totals and a note': `${PLAIN}Total,31232.5\n\nSource: the lab\n`,
      Markdown: '```\n| t | y |\n|--:|---|\n| 0.5 | 1234.5 |\n| 1.5 | -2 |\n| 2.5 | 30000 |\n```',
    }),
  )('%s', (_, data) => {
    expect(read(data)).toEqual({ t: [0.5, 1.5, 2.5], y: [1234.5, -2, 30000] });
  });
});

test('a number is read to the bit', () => {
  const spellings = [
    String,
    (x) => x.toExponential(9),
    (x) => x.toPrecision(15),
    (x) => x.toFixed(5),
  ];
  const doubles = fc.oneof(
    fc.double({ min: -1e300, max: 1e300, noNaN: true }),
    fc.integer().map((n) => n / 7e3),
  );
  fc.assert(
    fc.property(
      fc.array(doubles, { minLength: 1 }),
      fc.constantFrom(...spellings),
      (values, spell) => {
        const cells = values.map(spell);
        expect(column(cells)).toEqual(cells.map(Number));
      },
    ),
    { seed: 1 },
  );
});

test('names stay as they are written', () => {
  expect(Object.keys(read('Time (s)   Flow rate\n1   2\n3   4'))).toEqual([
    'Time (s)',
    'Flow rate',
  ]);
  expect(Object.keys(read('Time (s) Flow [l/s]\n1 2\n3 4'))).toEqual(['Time (s)', 'Flow [l/s]']);
  expect(Object.keys(read('__proto__,"a,\n""b""",y,y\n1,2,3,4'))).toEqual([
    '__proto__',
    'a, "b"',
    'y (3)',
    'y (4)',
  ]);
  expect(read('t,2020,2021\n1,2,3\n4,5,6')).toEqual({ t: [1, 4], 2020: [2, 5], 2021: [3, 6] });
  expect(read('  t  y\n0  5  6\n1  7  8')).toEqual({ column1: [0, 1], t: [5, 7], y: [6, 8] });
  expect(read(Buffer.from('µ;°C\n1;2', 'latin1'))).toEqual({ µ: [1], '°C': [2] });
  expect(read(Buffer.from('\xf2,\xf3\n1,2', 'latin1'), { encoding: 'windows-1251' })).toEqual({
    т: [1],
    у: [2],
  });
});

test('a table with no header gets names', () => {
  expect(read('1,2\n3,4')).toEqual({ x: [1, 3], y: [2, 4] });
  expect(read('1,\n3,4\n5,6')).toEqual({ x: [1, 3, 5], y: [NaN, 4, 6] });
  expect(read('1 2 3\n4 5 6', { names: ['t', 'v'] })).toEqual({
    t: [1, 4],
    v: [2, 5],
    column3: [3, 6],
  });
  expect(read('t,y\nNA,NA\n1,2')).toEqual({ t: [NaN, 1], y: [NaN, 2] });
  expect(read('y\n1.5\n2')).toEqual({ y: [1.5, 2] });
});

test('one cell anywhere settles the decimal mark', () => {
  expect(column(['1,234', '2,5'])).toEqual([1.234, 2.5]);
  expect(column(['1,001', '1,234,567'])).toEqual([1001, 1234567]);
  expect(column(['1,234', '5,678'], { decimal: '.' })).toEqual([1234, 5678]);
  expect(column(['1,234', '5,678'], { decimal: ',' })).toEqual([1.234, 5.678]);
  expect(column(['1.234', '5.678'])).toEqual([1.234, 5.678]);
  expect(read('t;y\n0,5;1.234').y).toEqual([1234]);
  expect(column(['1.5', '2,5', '3.5'])).toEqual([1.5, NaN, 3.5]);
});

test.each([
  [
    ['2024-02-28', '2024-03-01T12:00:00Z'],
    [0, 2.5],
  ],
  [
    ['03/04/2025', '13/04/2025'],
    [0, 10],
  ],
  [
    ['4/3/25 6:00 PM', '4/13/25 12:00 AM'],
    [0, 9.25],
  ],
  [
    ['03.04.2025', '04.04.2025'],
    [0, 1],
  ],
  [
    ['31-Jan-24', 'February 2, 2024', 'Mar 2024'],
    [0, 2, 30],
  ],
  [
    ['2025-01-01 10:00:30.5', '2025-01-01 11:00+01:00'],
    [30.5, 0],
  ],
  [
    ['0:01:30', '25:00', '1:02.5'],
    [90, 90_000, 62.5],
  ],
  [
    ['2025-01-01', '2025-02-30', '2025-01-03'],
    [0, NaN, 2],
  ],
])('the dates or times %j are %j', (cells, expected) => {
  expect(column(cells)).toEqual(expected);
});

test('a timestamp is read alike with and without quotes', () => {
  const dates = fc.date({
    min: new Date('1700-01-01'),
    max: new Date('2300-01-01'),
    noInvalidDate: true,
  });
  fc.assert(
    fc.property(fc.array(dates, { minLength: 1 }), (instants) => {
      const cells = instants.map((date) => date.toISOString());
      const expected = instants.map((date) => (date - Math.min(...instants)) / 1000);
      for (const mark of ['', '"']) {
        expect(
          column(
            cells.map((cell) => mark + cell + mark),
            { timeUnit: 'seconds' },
          ),
        ).toEqual(expected);
      }
    }),
    { seed: 1 },
  );
});

test('options settle the order and the unit of dates', () => {
  const cells = ['03/04/2025', '04/04/2025'];
  expect(column(cells, { dates: 'month-first' })).toEqual([0, 31]);
  expect(column(cells, { dates: 'day-first', timeUnit: 'hours' })).toEqual([0, 24]);
});

test('a fit states the unit of dates, and predicts on the same scale', () => {
  const days = [3, 4, 6, 9];
  const table = readTable(
    ['t,y', '-,kg', ...days.map((day) => `2025-01-0${day},${2 * day}`)].join('\n'),
  );
  const objects = days.map((day) => ({ t: new Date(Date.UTC(2025, 0, day)), y: 2 * day }));
  for (const data of [table, objects]) {
    const found = fit(LINE, { data });
    expect(found.values).toEqual({ a: expect.closeTo(2, 9), b: expect.closeTo(6, 9) });
    expect(found.summary()).toMatch(/unit of t +days since 2025-01-03\n/);
    expect(found.predict({ t: [new Date('2025-01-20')] })[0]).toBeCloseTo(40, 7);
    expect(found.predict(readTable('t\n2025-01-20'))[0]).toBeCloseTo(40, 7);
  }
  expect(fit(LINE, { data: table }).units.y).toBe('kg');
});

describe('a bad cell', () => {
  const text = '# note\nt,remark,y\noops,,1\n1,"two\nlines",3\n\n2,,\n3,fine,7.5\n4,,9\n';

  test('is named by its line and column, if its column is used', () => {
    const { t, y } = readTable(text);
    expect(() => fit(LINE, { data: { t, y } })).toThrow(
      'line 7, column 3 ("y") must be a finite number, but is empty',
    );
    expect(() => new Model().column('t', t)).toThrow(
      'line 3, column 1 ("t") must be a finite number, but is "oops"',
    );
  });

  test('can be skipped, and is counted', () => {
    const found = fit(LINE, { data: readTable(text), missing: 'skip' });
    expect([found.rows, found.skippedRows]).toEqual([3, 2]);
    expect(found.message).toContain(
      'Skipped 2 rows with missing or unreadable cells, the first at line 3.',
    );
    expect(found.values).toEqual(fit(LINE, { data: { t: [1, 3, 4], y: [3, 7.5, 9] } }).values);
  });

  test('keeps its line far down a long table with cells of several lines', () => {
    const rows = Array.from({ length: 20_000 }, (_, k) => `${k},"a\nb",${k === 19_000 ? 'x' : k}`);
    const data = readTable(['t,remark,y', ...rows].join('\n'));
    expect(data.t).toEqual(Float64Array.from(rows.keys()));
    expect(() => fit(LINE, { data })).toThrow('line 38002, column 3');
  });
});

test.each([
  ['t;y\n1;1,234\n2;5,678', /line 2, column 2 \("y"\), 1,234 may be 1.234 or 1234.*--decimal/],
  ['t;y\n1;1.234\n2;5.678', /1.234 may be 1.234 or 1234/],
  ['t\ty\n1\t1.234\n2\t987', /1.234 may be 1.234 or 1234/],
  ['t,y\n03/04/2025,1\n05/04/2025,2', /line 2, column 1 .*"03\/04\/2025".*--dates day-first/],
  ['y\n1,5\n2,5', /two columns, or one with a decimal comma/],
  ['t,y\n1,2\n2,3\n3,4,5\n', /Line 4 has 3 cells, but the table has 2 columns/],
  ['t,y\n1,2\n2,3\n3,"4\n5,6\n', /quote that opens at line 4/],
  ['flow rate mass\n1 2\n3 4', /header has 3 names, but line 2 has 2 cells/],
  ['t,y\n', /no rows of numbers/],
  [' \n', /is empty/],
  [Buffer.from('PK\x03\x04\x14\0'), /workbook.*save the sheet as CSV/],
  [Buffer.from('d0cf11e0a1b11ae10000', 'hex'), /workbook \(.xls\)/],
  ['[{"t": 1}]', /JSON/],
  [7, /as a string/],
])('%j is refused', (data, cause) => {
  expect(() => readTable(data)).toThrow(TableError);
  expect(() => readTable(data)).toThrow(cause);
});

test('bad options, and tables past a limit, are refused', () => {
  expect(() => readTable('1,2', { decimal: ';' })).toThrow(OptionError);
  expect(() => readTable('1,2', { encoding: 'runes' })).toThrow(OptionError);
  expect(() => readTable(new Uint8Array(250_000_001))).toThrow(LimitError);
  expect(() => readTable('1\n'.repeat(5_000_001))).toThrow('more than 5,000,000 lines');
  expect(() => readTable('1,'.repeat(10_001))).toThrow('more than 10,000 columns');
});

test('any text is read, or refused with a TableError', () => {
  const pieces = fc.constantFrom(
    ...'1 2.5 , ; " # \n \n t - 1/2/2025 sep= |'.split(' '),
    ' ',
    '\t',
  );
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 40, size: 'max' }), (parts) => {
      try {
        expect(
          new Set(Object.values(readTable(parts.join(''))).map(({ length }) => length)).size,
        ).toBeLessThan(2);
      } catch (error) {
        if (!(error instanceof TableError)) throw error;
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});
