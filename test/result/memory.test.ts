// @isolated
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { Model } from 'sharpopt';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

function solveAndForget(limit) {
  const model = new Model();
  const x = model.var('x', { lower: 0 });
  const result = model.minimize(x.sub(3).pow(2)).lessEqual(x, limit, { name: 'cap' }).solve();
  return { result, x, references: [new WeakRef(model), new WeakRef(model.compile())] };
}

it.each([2, -1])(
  'a result keeps neither its model nor what was compiled, with the limit %d',
  async (limit) => {
    const { result, x, references } = solveAndForget(limit);
    await new Promise((resolve) => setTimeout(resolve));
    collect();
    expect(references.map((reference) => reference.deref())).toEqual([undefined, undefined]);
    if (limit < 0) expect(result.conflict().constraints).toEqual(['cap']);
    else expect([result.value(x), result.multiplier('cap')]).toEqual([2, 2]);
  },
);
