import { assertEveryMethod, assertKkt, assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { hangingChain } from './hanging-chain.js';

/** By statics: the horizontal pull is the same in every link, and each joint adds one weight. */
function shapeByStatics(links: number, length: number, span: number) {
  const walk = (pull: number) => {
    const [x, y] = [[0], [0]];
    for (let i = 0; i < links; i++) {
      const angle = Math.atan2(i - (links - 1) / 2, pull);
      x.push(x[i] + (length / links) * Math.cos(angle));
      y.push(y[i] + (length / links) * Math.sin(angle));
    }
    return { x, y };
  };
  let [low, high] = [0, 1e6];
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (walk(middle).x[links] < span) low = middle;
    else high = middle;
  }
  return walk(low);
}

test.each([5, 40, 200])('%i links hang as statics says', (links) => {
  const { model } = hangingChain({ links, length: 3, span: 2 });
  const values = shapeByStatics(links, 3, 2);
  assertEveryMethod(model, { values }, { methods: ['fixed-t', 'joint', 'phr'] });
});

test('the middle of the chain lies on a floor that is high enough', () => {
  const { model, y } = hangingChain({ links: 40, length: 3, span: 2, floor: -0.8 });
  const result = model.solve();
  assertSolution(result, { values: { 'x[20]': 1, 'y[20]': -0.8 } });
  assertKkt(model, result);
  // The floor carries the whole weight of a joint between two level links.
  expect(result.boundMultiplier(y[20])).toBeCloseTo(-3 / 40, 6);
});

test('a chain shorter than the span cannot hang', () => {
  const { model } = hangingChain({ links: 10, length: 1.5, span: 2 });
  assertSolution(model.solve(), { status: 'infeasible' });
});
