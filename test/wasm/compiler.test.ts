import { describe, expect, test } from 'vitest';
import { asNumbers, compiled } from './compiled.js';

const LARGEST = 2 ** 31 - 1;
const A = Float64Array.of(0.5, -2, 3, 4.25);
const B = new Float64Array(4);
const N = Int32Array.of(LARGEST, LARGEST, 2, 0);

const HELPERS = `
enum Kind { Low = 1, High = 4 }
const THIRD = Math.sqrt(4) / 6;
function clamp(x: number, lower: number, upper: number) { return Math.min(Math.max(x, lower), upper); }
function long(a: Float64Array, i: number) { return ${Array(40).fill('a[i]').join(' + ')}; }
class Counter {
  count = 0;
  next() { return this.count++; }
}
class Owner {
  counter = new Counter();
  replaceAndCount() {
    const { counter } = this;
    this.counter = new Counter();
    // @wasm
    for (let i = 0; i < 3; i++) counter.next();
    return counter.count;
  }
}
export const replaced = () => new Owner().replaceAndCount();
export function shared(isSame: boolean) {
  const first = new Counter();
  const second = isSame ? first : new Counter();
  // @wasm
  for (let i = 0; i < 3; i++) first.count += second.next() + 1;
  return [first.count, second.count];
}
export function shift(to: Float64Array, other: Float64Array, isSame: boolean) {
  const from = isSame ? to.subarray(1) : other;
  // @wasm
  for (let i = 0; i < 4; i++) to[i] = from[i + 1];
}
export function growing(a: Float64Array, b: Float64Array, count: number) {
  // @wasm
  for (let i = 0; i < count; i++) { a[i] = 7; if (i < 3) count++; }
}`;

/** Each is the body of a loop over i from 0 to 3, and the value of x before it. */
const COMPILED = {
  'a sum in place': ['a[i] += b[i];'],
  'a write past the end': ['a[i + 2] = 7;'],
  'a write before the start': ['b[i - 2] = 7;'],
  'a write at a fractional index': ['b[i / 2] = i;'],
  'a write at an index that is infinite or NaN': ['b[1 / 0] = 1; b[-Infinity] = 2; b[NaN] = 3;'],
  'a write at an index that 32 bits would wrap to 0': ['b[n[0] + n[1] + 2] = 7;'],
  'an index that is −0': ['b[-n[3]] += a[n[3] * -1];'],
  'an index that becomes fractional': ['let k = i; b[k] = 1; k += 0.5; x += k;'],
  'an index that becomes infinite': ['let k = i; b[k] = 1; k = Infinity; x = k;'],
  'an index with a product': ['const k = 3 + i * -1; b[k] = 1 / (k - 3);'],
  'a sum that overflows 32 bits': ['x += n[i] + n[0]; if (n[i] + 1 > n[i]) b[i] = 1;'],
  'an index that overflows 32 bits': ['x += n[0]; b[x] = 1;'],
  'a sum beyond 2^53': ['let k = n[i]; for (let j = 0; j < 40; j++) k += k + 1; b[i] = k;'],
  'a product that is rounded, or −0': ['b[i] = n[i] * n[0] * -1; a[i] = n[i] * -1;'],
  'a condition': ['a[i] += i < b.length ? b[i] : 1;'],
  'the literal −0': ['b[i] = -0;'],
  'a large double stored as an integer': ['n[i] = a[i] * 3e9 + (i === 3 ? 2e19 : 0);'],
  'infinity stored as an integer': ['n[i] = a[i] / 0;'],
  'bitwise operators on large numbers': [
    'b[i] = ((a[i] * 3e9) | 0) + (n[i] << 33) + (x >> 1);',
    2 ** 31,
  ],
  'the value of a postfix increment': ['b[i] = x++;', 1e-20],
  'a switch, which evaluates once, falls through and continues': [
    'switch (x++) { case 0: b[i]++; case Kind.Low: b[i]++; break; case 2: continue; default: b[i]--; } a[i] = 0;',
  ],
  'a counter that jumps past the end': ['if (i === 3) i++; a[i] = 7;'],
  'an early return': ['x++; if (a[i] < 0) return a[i];'],
  'functions and constants': ['b[i] = clamp(a[i], THIRD, Kind.High) + Math.max(a[i]);'],
  'a loop that is too long to inline': ['b[i] = long(a, i) + long(b, i) + long(a, 0); x++;'],
};
const LEFT_TO_JAVASCRIPT = {
  'an index that is fractional on entry': ['b[x] = 1; x += 1;', 0.5],
  'an index that is infinite on entry': ['b[x] = 1; x--;', Infinity],
  'an index that is −0 on entry': ['b[x] = 1 / x;', -0],
  'a read past the end': ['x += a[i + 1];'],
  'a read at a fractional index': ['b[i] = a[i / 2];'],
  'a read at an infinite index': ['b[i] = n[3 / (3 - i) | 0] + n[1 / (1 - i)];'],
  'an index beyond 2^53': [
    'let k = n[i]; for (let j = 0; j < 40; j++) k += k + 1; b[k] = 1; x += k;',
  ],
};
const THROWING = { 'a read past the end, in place': ['a[i] += a[i + 1];'] };

const CASES = { ...COMPILED, ...LEFT_TO_JAVASCRIPT, ...THROWING };
const nameOf = (title) => `loop${Object.keys(CASES).indexOf(title)}`;
const argumentsOf = (title) => [A, B, N, CASES[title][1] ?? 0];
const functions = Object.entries(CASES).map(
  ([title, [body]]) => `
  export function ${nameOf(title)}(a: Float64Array, b: Float64Array, n: Int32Array, x: number) {
    // @wasm
    for (let i = 0; i < 4; i++) { ${body} }
    return x;
  }`,
);
const { inArena, inJavaScript } = compiled(HELPERS + functions.join(''));

function expectSame(name, values, shouldBeCompiled) {
  const { outcome, isCompiled } = inArena(name, values);
  expect(asNumbers(outcome)).toEqual(asNumbers(inJavaScript(name, values)));
  expect(isCompiled).toBe(shouldBeCompiled);
}

describe('WebAssembly gives the result of JavaScript', () => {
  test.each(Object.keys(COMPILED))('for %s', (title) =>
    expectSame(nameOf(title), argumentsOf(title), true),
  );

  test('for a limit that grows past the end', () => expectSame('growing', [A, B, 4], true));

  test('for a short array that is only read where it has entries', () =>
    expectSame(nameOf('a condition'), [A, B.slice(2), N, 0], true));

  test('for the same field of two objects', () => expectSame('shared', [false], true));
});

describe('the JavaScript loop takes over', () => {
  test.each(Object.keys(LEFT_TO_JAVASCRIPT))('for %s', (title) =>
    expectSame(nameOf(title), argumentsOf(title), false),
  );

  test('for one field under two names', () => expectSame('shared', [true], false));

  test('for a field that was replaced after it got a name', () =>
    expectSame('replaced', [], false));

  test('for an array that is shorter than the loop', () =>
    expectSame(nameOf('a sum in place'), [A, B.slice(2), N, 0], false));

  test('for a short array beside the one that is written', () =>
    expectSame('shift', [B, A, false], false));
});

describe('a loop that has overwritten its input and cannot go on throws', () => {
  const message = /^The loop at source0.ts:\d+ read outside an array/;

  test.each(Object.keys(THROWING))('for %s', (title) => {
    expect(() => inArena(nameOf(title), argumentsOf(title))).toThrow(message);
  });

  test('for two views of one array', () => {
    expect(() => inArena('shift', [A, B, true])).toThrow(message);
  });
});
