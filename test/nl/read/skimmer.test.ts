import { afterEach, expect, test, vi } from 'vitest';
import { luksanVlcek } from '../../../models/benchmarks/luksan-vlcek.js';
import { Model, sum } from '../../../src/index.js';
import { readNl, writeNl } from '../../../src/nl/index.js';
import { Skimmer } from '../../../src/nl/read/skimmer.js';
import { seededRandom } from '../../../src/problem/random.js';
import { Arena } from '../../../src/wasm/arena.js';
import { encodeBinary } from './encode-binary.js';

afterEach(() => vi.restoreAllMocks());

/** The file as it is written back, or the refusal. */
function outcomeOf(text) {
  try {
    return writeNl(readNl(text));
  } catch (error) {
    return error.message;
  }
}

function thoroughOutcomeOf(text) {
  const off = vi.spyOn(Arena, 'create').mockReturnValue(undefined);
  const outcome = outcomeOf(text);
  off.mockRestore();
  return outcome;
}

test('numbers of every length and size are read exactly', () => {
  const random = seededRandom(1);
  const number = () =>
    Number(
      ((random() - 0.5) * 10 ** (240 * random() ** 4 - 120 * random())).toPrecision(
        1 + 17 * random(),
      ),
    );
  const model = new Model();
  const x = model.vars(600);
  for (const item of x) model.lessEqual(item.mul(number()).add(x[0].pow(number())), 1);
  const text = writeNl(model.maximize(sum(x)));
  const skims = vi.spyOn(Skimmer.prototype, 'skim');
  expect(outcomeOf(text)).toBe(text);
  expect(skims).toHaveReturnedWith(true);
  expect(outcomeOf(text.replaceAll('\n', '\t# é\r\n'))).toBe(text);
});

test('a damaged binary file gets the same model or refusal with and without skimming', () => {
  const random = seededRandom(3);
  const text = writeNl(luksanVlcek(60));
  const whole = encodeBinary(text);
  const skims = vi.spyOn(Skimmer.prototype, 'skim');
  expect(outcomeOf(whole)).toBe(outcomeOf(text));
  expect(skims.mock.results.filter(({ value }) => value).length).toBeLessThan(9);
  expect(skims).toHaveReturnedWith(true);
  for (let count = 0; count < 200; count++) {
    const at = Math.floor(random() * whole.length);
    const damaged = count % 10 === 0 ? whole.slice(0, at) : whole.with(at, 256 * random());
    expect(outcomeOf(damaged)).toBe(thoroughOutcomeOf(damaged));
  }
});

test('a damaged text gets the same model or refusal with and without skimming', () => {
  const random = seededRandom(2);
  const text = writeNl(luksanVlcek(60));
  const patches = [
    '',
    '\n',
    ' ',
    '9',
    '-',
    'e',
    '.',
    '#',
    'o',
    'v',
    'C0\n',
    'J0 1\n',
    '\r',
    '1e999',
    'o54\n0\n',
  ];
  const outcomes = new Set();
  for (let count = 0; count < 200; count++) {
    const at = Math.floor(random() * text.length);
    const rest = count % 10 === 0 ? '' : text.slice(at + (count % 3));
    const damaged = text.slice(0, at) + patches[count % patches.length] + rest;
    const outcome = outcomeOf(damaged);
    expect(outcome).toBe(thoroughOutcomeOf(damaged));
    outcomes.add(outcome.startsWith('g'));
  }
  expect(outcomes.size).toBe(2);
});
