import { CALLEES } from './calls.js';

/** How to write the functions that other languages have. */
const SPELLINGS: ReadonlyMap<string, string> = new Map([
  ['ln', 'The natural logarithm is log(x).'],
  ['lg', 'Write log10(x).'],
  ['log2', 'Write log(x) / log(2).'],
  ['pow', 'Write a power as x^2.'],
  ['power', 'Write a power as x^2.'],
  ['square', 'Write x^2.'],
  ['cbrt', 'Write x^(1/3).'],
  ['hypot', 'Write norm(x, y).'],
  ['erfc', 'Write 1 - erf(x).'],
  ['if', 'Write ifElse(x < 0, a, b).'],
  ['where', 'Write ifElse(x < 0, a, b).'],
]);

/** What was likely meant by a call of a function that does not exist. */
export function adviceOnCall(name: string): string {
  const lower = name.toLowerCase();
  const meant = [...CALLEES.keys(), 'ifElse'].find(
    (known) => known.toLowerCase() === lower.replace(/^arc/, 'a'),
  );
  return meant ? `Write ${meant}(…).` : (SPELLINGS.get(lower) ?? 'For a product, write "*".');
}
