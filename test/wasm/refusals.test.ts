import { expect, test } from 'vitest';
import { compilerFor } from './compiled.js';

const loop = (body, before = '', parameters = '') => `${before}
function run(a: Float64Array, x: number, ${parameters}) {
  // @wasm
  for (let i = 0; i < a.length; i++) { ${body} }
}`;

const BASE =
  'class Base { size(): number { return 1; } twice(): number { return 2 * this.size(); } }';
const MANY = Array.from({ length: 31 }, (_, k) => `v${k}`);

const CASES = [
  [
    'a method that a subclass overrides',
    loop('a[i] = b.size();', `${BASE} class Sub extends Base { size() { return 2; } }`, 'b: Base'),
    'b.size() calls a method that Sub overrides',
  ],
  [
    'a method that is overridden two classes down, and called by another',
    loop(
      'a[i] = b.outer();',
      `class Top<T> { tag?: T; inner() { return 1; } outer() { return this.inner(); } }
       class Middle extends Top<string> {} class Low extends Middle { inner = () => 2; }`,
      'b: Low',
    ),
    'this.inner() calls a method that Low overrides',
  ],
  [
    'a method of a class for which another can stand in',
    loop(
      'a[i] = b.rate();',
      'class One { rate() { return 1; } } class Two { rate() { return 2; } }',
      'b: One',
    ),
    'b.rate() calls a method that Two overrides',
  ],
  [
    'a method of an interface',
    loop('a[i] = b.size();', '', 'b: { size(): number }'),
    'b.size() calls no plain function or method',
  ],
  [
    'a function that is passed in',
    loop('a[i] = g(x);', 'function f(x: number) { return x; }', 'g: typeof f'),
    'g(x) calls no plain function or method',
  ],
  [
    'recursion',
    loop('a[i] = f(x);', 'function f(x: number): number { return x > 0 ? f(x - 1) : 0; }'),
    'f(x - 1) is recursive',
  ],
  [
    'a default argument',
    loop('a[i] = f();', 'function f(x: number = 1) { return x; }'),
    'f() leaves an argument out',
  ],
  [
    'a variable that a function captures',
    loop('a[i] = f();', 'let count = 0; function f() { return count; }'),
    'count comes from outside an inlined function',
  ],
  [
    'a constant that was computed from a variable',
    loop('a[i] = FIRST;', 'let count = 0; const FIRST = count + 1;'),
    'FIRST is not computed from constants alone',
  ],
  [
    'a getter',
    loop('a[i] = b.next;', 'class B { get next() { return 1; } }', 'b: B'),
    'b.next is a getter or setter',
  ],
  [
    'a getter in a pattern',
    loop('const { next } = b;', 'class B { get next() { return 1; } }', 'b: B'),
    'next is a getter or setter',
  ],
  [
    'a default in a pattern',
    loop('const { n = 1 } = b;', '', 'b: { n?: number }'),
    'n = 1 is no plain field',
  ],
  [
    'an optional number',
    loop('a[i] = y;', '', 'y?: number'),
    'y is neither a number nor a boolean',
  ],
  [
    'a number or boolean',
    loop('if ((x > 0 ? 1 : true) === 1) break;'),
    'x > 0 ? 1 : true mixes numbers and booleans',
  ],
  [
    'returns of two types',
    loop('if (x > 0) return 1; return true;'),
    'true returns another type than an earlier return',
  ],
  ['an ordinary array', loop('a[i] = b[i];', '', 'b: number[]'), 'b is no typed array'],
  [
    'an allocation',
    loop('const b = new Float64Array(1);'),
    'new Float64Array(1) is no plain reference',
  ],
  ['a variable with no value', loop('let y: number;'), 'y needs a first value'],
  ['var', loop('var y = 1;'), 'var y = 1 needs let or const'],
  ['a label', loop('break outer;'), 'break outer; has a label'],
  ['a remainder', loop('a[i] = x % 2;'), 'x % 2 is not supported'],
  ['a cube', loop('a[i] = x ** 3;'), 'x ** 3 is no square'],
  ['a sine', loop('a[i] = Math.sin(x);'), 'Math.sin(x) is not supported'],
  [
    'more changes than can be handed back',
    loop(
      MANY.map((name) => `\n${name}++;`).join(''),
      '',
      MANY.map((name) => `${name}: number`),
    ),
    'for (let i = 0; i < a.length; i++) {  changes more than 30 variables around it',
  ],
];

const compile = compilerFor([
  ...CASES.map(([, source]) => source),
  loop('while (x > 0) x--;'),
  '// @wasm\nconst x = 1;',
]);

test.each(CASES.map(([name, , message], k) => [name, message, k]))(
  'the build refuses %s',
  (_, message, k) => expect(() => compile(k)).toThrow(`in a @wasm loop, ${message}.`),
);

test('a refusal names the file and the line', () => {
  expect(() => compile(CASES.length)).toThrow(/source\d+\.ts:4: in a @wasm loop, while/);
});

test('the build refuses a mark before anything but a for loop', () => {
  expect(() => compile(CASES.length + 1)).toThrow('must stand before a for loop');
});
