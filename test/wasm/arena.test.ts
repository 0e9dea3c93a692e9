import { expect, test, vi } from 'vitest';
import { luksanVlcek } from '../../models/benchmarks/luksan-vlcek.js';
import { exp, expr, Model, sum } from '../../src/index.js';
import { seededRandom } from '../../src/problem/random.js';
import { dot } from '../../src/problem/vectors.js';
import { drain } from '../../src/steps.js';
import { Arena, floats, lasting, pausingWithin, release, within } from '../../src/wasm/arena.js';

const MEGABYTE = 2 ** 20;
const floatsIn = (arena, length) => within(arena, () => floats(length));

test('released memory comes back zeroed, and a full arena gives ordinary arrays', () => {
  within(Arena.create(MEGABYTE), () => {
    const first = floats(50_000).fill(7);
    release(first);
    const second = floats(40_000);
    expect([second.byteOffset, second.includes(7)]).toEqual([first.byteOffset, false]);
    expect(floats(200_000).buffer).not.toBe(first.buffer);
  });
});

test('a group gives back what it allocated across pauses, and nothing else', () => {
  const arena = Arena.create(MEGABYTE);
  const group = arena.group();
  const own = [];
  function* work() {
    own.push(floats(10).fill(1));
    yield;
    own.push(floats(10).fill(1));
    return lasting(() => floats(10).fill(2));
  }
  const steps = pausingWithin(group, work());
  steps.next();
  const between = floatsIn(arena, 10).fill(3);
  const kept = drain(steps);
  group.free();
  const reused = [0, 1, 2].map(() => floatsIn(arena, 10));
  expect(reused.slice(0, 2).map((array) => array.byteOffset)).toEqual(
    own.map((array) => array.byteOffset),
  );
  expect([...reused, kept, between].map((array) => dot(array, array))).toEqual([0, 0, 0, 40, 90]);
});

test('a freed group hands out ordinary arrays', () => {
  const group = Arena.create(MEGABYTE).group();
  const { buffer } = floatsIn(group, 10);
  group.free();
  expect(floatsIn(group, 10).buffer).not.toBe(buffer);
});

test('arrays in use never overlap, and all that is freed joins up again', () => {
  const random = seededRandom(19);
  const arena = Arena.create(64 * MEGABYTE);
  const owners = [0, 1, 2, 3].map(() => ({ group: arena.group(), arrays: new Map() }));
  const firstAddress = floatsIn(owners[0].group, 1).byteOffset;
  let end = 0;
  for (let step = 1; step <= 1000; step++) {
    const owner = owners[Math.floor(random() * owners.length)];
    const array = floatsIn(owner.group, Math.floor(20_000 * random() ** 4));
    expect(array.some((value) => value !== 0)).toBe(false);
    owner.arrays.set(array.fill(step), step);
    end = Math.max(end, array.byteOffset + array.byteLength);
    if (random() < 0.2) {
      within(owner.group, () => release(array, array));
      owner.arrays.delete(array);
    }
    if (random() > 0.1) continue;
    for (const [held, mark] of owner.arrays)
      expect(held.every((value) => value === mark)).toBe(true);
    owner.group.free();
    owner.group.free();
    Object.assign(owner, { group: arena.group(), arrays: new Map() });
  }
  for (const { group } of owners) group.free();
  expect(floatsIn(arena, (end - firstAddress) / 8).byteOffset).toBe(firstAddress);
});

function decay() {
  const model = new Model();
  const [size, rate] = model.vars('p', 2, { start: 2e4 });
  const t = model.column('t', [1e-5, 2e-5, 3e-5, 4e-5]);
  return model.minimize(
    sum(
      size
        .mul(exp(rate.mul(t).neg()))
        .sub(t)
        .pow(2),
    ),
  );
}

/** In a model this large, the graph of the formulas is made on first use. */
function formulas() {
  const model = new Model();
  const x = model.vars('x', 50_000, { start: 3e6 }).slice(0, 20);
  return model.minimize(sum(x, (item, i) => expr`(1e-12 * ${item}^2 - ${i})^2`));
}

test.each([
  ['rows', () => luksanVlcek(50)],
  ['columns', decay],
  ['formulas', formulas],
])('a compiled model with %s keeps nothing in a group', (_, build) => {
  const arena = Arena.create(256 * MEGABYTE);
  const [first, second] = [arena.group(), arena.group()];
  const allocations = vi.spyOn(first, 'allocate');
  const problem = within(first, () => build().compile());
  const { structure, start } = problem;
  const describe = () => {
    const squares = structure.sumOfSquares(true)?.residuals;
    return [
      problem.objective(start),
      [...problem.graph.ops],
      structure.sizes().variables.slice(0, 20),
      structure.scalesAt(start, false).variables.slice(0, 20),
      structure.scalesAt(start, true).variables.slice(0, 20),
      [...(squares?.jacobianPattern.starts ?? [])],
    ];
  };
  const before = within(first, describe);
  const spoiled = allocations.mock.results.map(({ value }) => value.fill(7));
  expect(within(second, describe)).toEqual(before);
  expect(spoiled.findIndex((array) => array.some((value) => value !== 7))).toBe(-1);
});
