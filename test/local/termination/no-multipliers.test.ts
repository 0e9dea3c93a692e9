import { expect, test } from 'vitest';
import { log, Model, sum } from 'sharpopt';
import { expectNear, LOCAL_METHODS } from '../../solve/support.js';

test.each(LOCAL_METHODS)(
  '%s leaves no slope where a squared equality has no multiplier',
  (method) => {
    for (let k = 1; k <= 8; k++) {
      const model = new Model();
      const x = model.vars('x', 3, { lower: 0 });
      const weights = [1, 2 + k / 7, 3 + (k % 5)].map((weight) => 1e4 * weight);
      model.maximize(sum(x, (share, i) => log(share).mul(weights[i])));
      const result = model.equal(sum(x).sub(1).pow(2).mul(20), 0).solve({ method });
      const total = weights.reduce((a, b) => a + b);
      expect(result.status).toBe('optimal');
      expectNear(
        result.x,
        weights.map((weight) => weight / total),
        1e-4,
      );
      const pull = 40 * result.multipliers[0] * (result.x[0] - 1 + result.x[1] + result.x[2]);
      expect(Math.abs(weights[0] / result.x[0] + pull) / total).toBeLessThan(1e-4);
    }
  },
);
