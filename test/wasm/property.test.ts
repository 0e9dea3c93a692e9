import { expect, test } from 'vitest';
import { seededRandom } from '../../src/problem/random.js';
import { asNumbers, compiled } from './compiled.js';
import { EDGES, HELPERS, LENGTH, randomLoop } from './random-loops.js';

const RUNS = Number(process.env.RUNS ?? 32);
const SEED = Number(process.env.SEED ?? 19);
const INPUTS = 20;

function randomArguments(random) {
  const edge = () => EDGES[Math.floor(random() * EDGES.length)];
  const number = () => (random() < 0.2 ? edge() : 10 * random() - 3);
  const index = () => Math.floor(random() * LENGTH);
  const filled = (View, draw) => View.from({ length: LENGTH }, draw);
  return [
    filled(Float64Array, number),
    filled(Float64Array, number),
    filled(Int32Array, index),
    filled(Int32Array, () => (random() < 0.5 ? edge() : index())),
    filled(Uint8Array, number).slice(Number(random() < 0.1)),
    filled(Int8Array, number),
    number(),
    number(),
    random() < 0.1 ? edge() : index(),
    random() < 0.5,
  ];
}

test('random loops give the bits of JavaScript, and throw only where it reads outside an array', () => {
  const random = seededRandom(SEED);
  const sources = Array.from({ length: RUNS }, (_, k) =>
    randomLoop(`loop${k}`, random, k % 4 === 0 ? 0.2 : 0),
  );
  const { inArena, inJavaScript } = compiled(HELPERS + sources.join(''));
  const readsOutside = (name, values) => {
    let isOutside = false;
    const watch = {
      get: (array, key) => ((isOutside ||= array[key] === undefined), array[key]),
      set: (array, key, value) => ((array[key] = value), true),
    };
    inJavaScript(name, values, (array) => new Proxy(array.slice(), watch));
    return isOutside;
  };
  let compiledRuns = 0;
  sources.forEach((source, k) => {
    for (let count = 0; count < INPUTS; count++) {
      const [name, values] = [`loop${k}`, randomArguments(random)];
      let run;
      try {
        run = inArena(name, values);
      } catch (error) {
        expect(error, source).toBeInstanceOf(RangeError);
        expect(readsOutside(name, values), source).toBe(true);
        continue;
      }
      expect(asNumbers(run.outcome), source).toEqual(asNumbers(inJavaScript(name, values)));
      compiledRuns += Number(run.isCompiled);
    }
  });
  expect(compiledRuns).toBeGreaterThan(0.75 * RUNS * INPUTS);
});
