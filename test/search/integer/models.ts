import { dot, Model, sum } from 'sharpopt';
import { seededRandom } from '../../../src/problem/random.js';

/** Thirty items to be halved in four measures at once. Its relaxation is 0 until nearly all are fixed. */
export function marketSplit(): Model {
  const random = seededRandom(1);
  const model = new Model();
  const items = model.vars('item', 30, { binary: true });
  const misses = model.matrix('miss', 4, 2, { lower: 0 });
  for (const [over, under] of misses) {
    const sizes = items.map(() => Math.floor(100 * random()));
    model.equal(
      dot(sizes, items).sub(over).add(under),
      Math.floor(sizes.reduce((a, b) => a + b) / 2),
    );
  }
  return model.minimize(sum(misses.flat()));
}
