import { expect, test } from 'vitest';
import { familiesOf } from '../../src/result/families.js';
import { profilesOf } from '../../src/report/profiles.js';

const list = <Item>(length: number, item: (k: number) => Item) =>
  Array.from({ length }, (_, k) => item(k));

function profiles(names: string[], x = names.map((_, j) => j), lower = -Infinity) {
  const variables = {
    variableCount: names.length,
    variableName: (j: number) => names[j],
    lower: new Float64Array(names.length).fill(lower),
    upper: new Float64Array(names.length).fill(Infinity),
  };
  return profilesOf(variables, [{ method: 'joint', status: 'optimal', x }]);
}

test.each([
  ['x[3]', 'x', ['3']],
  ['m[2][5]', 'm', ['2', '5']],
  ['ship[seattle,new york]', 'ship', ['seattle', 'new york']],
  ["ship['a,b', 'c']", 'ship', ['a,b', 'c']],
  ['unit[1].flow[0.5]', 'unit.flow', ['1', '0.5']],
  ['_x12', 'Unnamed', ['12']],
  ['odd[', 'odd[', []],
  ['empty[]', 'empty[]', []],
])('%s is read as a name and keys', (text, name, keys) => {
  expect(familiesOf(1, () => text)).toMatchObject([{ name, members: [{ keys }] }]);
});

test('a numeric index gives a curve in its order, with the shared bound', () => {
  const names = ['x[1]', 'alone', 'x[0.1]', 'x[10]', 'x[-2]', 'x[1e-3]'];
  const points = [-2, 0.001, 0.1, 1, 10].map((at, k) => [at, [4, 5, 2, 0, 3][k]]);
  expect(profiles(names, undefined, 0)).toMatchObject([
    { kind: 'curves', title: 'x', bounds: [0], range: [0, 5], lines: [{ points }] },
  ]);
});

test('a narrow matrix gives a curve for each column, and a wide one a grid', () => {
  const matrix = (columns: number) =>
    list(10 * columns, (k) => `m[${Math.floor(k / columns)}][${k % columns}]`);
  expect(profiles(matrix(2)).map(({ title }) => title)).toEqual(['m[·, 0]', 'm[·, 1]']);
  expect(profiles(matrix(8))).toMatchObject([
    { kind: 'grid', rows: list(10, String), cells: expect.arrayContaining([[2, 5, 21]]) },
  ]);
});

test('text keys give bars, of the largest if there are many', () => {
  expect(profiles(['s[jan]', 's[feb]'], [3, NaN])).toMatchObject([
    { kind: 'bars', labels: ['jan', 'feb'], range: [0, 3], series: [{ values: [3, null] }] },
  ]);
  expect(profiles(list(30, (k) => `s[k${k}]`))).toMatchObject([
    { note: 'The 20 largest of 30.', labels: list(20, (k) => `k${k + 10}`) },
  ]);
});

test('thinning a long curve keeps its ends and its spikes', () => {
  const x = list(50_000, (k) => (k === 12_345 ? 9 : k === 777 ? -4 : 0));
  const [curve] = profiles(
    list(x.length, (k) => `x[${k}]`),
    x,
  );
  const points = curve.kind === 'curves' ? curve.lines[0].points : [];
  expect(points.length).toBeLessThan(700);
  expect(points.map(([at]) => at)).toEqual(expect.arrayContaining([0, 777, 12_345, 49_999]));
});
