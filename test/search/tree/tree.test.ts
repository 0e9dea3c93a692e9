import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Scheduler } from '../../../src/search/tree/scheduler.js';
import {
  Tree,
  type NodeBounder,
  type TreeGuide,
  type TreeLimits,
} from '../../../src/search/tree/tree.js';
import { finish } from '../support.js';

/** Whether each of the first items is packed. */
type Choices = readonly boolean[];

interface Item {
  readonly weight: number;
  readonly profit: number;
}

interface Packing {
  readonly choices: Choices;
  readonly bound: number;
  /** With no further item. */
  readonly value: number;
}

/** Minimises the negated profit, and bounds it by packing every undecided item for free. */
class Knapsack implements NodeBounder<Choices, Packing> {
  work: number = 0;
  private last: Choices = [];

  constructor(
    private readonly items: readonly Item[],
    private readonly capacity: number,
  ) {}

  *examine(choices: Choices, cutoff: number): Generator<undefined, Packing | undefined> {
    this.work += 10;
    yield;
    this.last = choices;
    const packed = this.items.filter((_, k) => choices[k]);
    const value = -total(packed, 'profit');
    const bound = value - total(this.items.slice(choices.length), 'profit');
    const isDropped = total(packed, 'weight') > this.capacity || bound >= cutoff;
    return isDropped ? undefined : { choices, bound, value };
  }

  bytesOf(): number {
    return 1;
  }

  split(): Choices[] {
    if (this.last.length === this.items.length) return [];
    return [true, false].map((choice) => [...this.last, choice]);
  }
}

function total(items: readonly Item[], key: keyof Item): number {
  return items.reduce((sum, item) => sum + item[key], 0);
}

function mostProfit([item, ...rest]: readonly Item[], room: number): number {
  if (!item) return 0;
  const packed = item.weight <= room ? item.profit + mostProfit(rest, room - item.weight) : 0;
  return Math.max(packed, mostProfit(rest, room));
}

const ITEMS = [5, 4, 6, 3, 7, 2].map((weight, k) => ({ weight, profit: weight + k }));
const CAPACITY = 13;
const OPTIMUM = -mostProfit(ITEMS, CAPACITY);

function setUp(bounder = new Knapsack(ITEMS, CAPACITY), limits: Partial<TreeLimits> = {}) {
  const clock = { isDue: (): boolean => false, resume: () => 'time-limit' as const };
  const scheduler = new Scheduler(clock);
  const tree = new Tree(bounder, scheduler, {
    nodes: Infinity,
    work: Infinity,
    bytes: Infinity,
    ...limits,
  });
  tree.addRoot([], -Infinity);
  const found = { best: Infinity, visited: [] as Packing[] };
  const guide: TreeGuide<Packing, Packing> = {
    cutoff: () => found.best,
    priorityOf: ({ bound }) => bound,
    *visit(packing) {
      yield;
      if (!packing) return undefined;
      found.visited.push(packing);
      found.best = Math.min(found.best, packing.value);
      return undefined;
    },
  };
  return { tree, scheduler, clock, guide, found };
}

test('finds what enumeration finds, and leaves no lower bound', () => {
  const size = fc.integer({ min: 1, max: 20 });
  const lists = fc.array(fc.record({ weight: size, profit: size }), { maxLength: 9 });
  fc.assert(
    fc.property(lists, fc.nat(60), (items, capacity) => {
      const { tree, scheduler, guide, found } = setUp(new Knapsack(items, capacity));
      finish(tree.search(guide));
      expect(-found.best).toBe(mostProfit(items, capacity));
      expect(tree.leastBound()).toBeGreaterThanOrEqual(found.best);
      expect(scheduler.isStopped).toBe(false);
    }),
    { seed: 1 },
  );
});

test('drops a waiting node unexamined once the cutoff reaches its bound', () => {
  const { tree, guide, found } = setUp();
  finish(tree.search({ ...guide, cutoff: () => found.visited[0]?.bound ?? Infinity }));
  expect(tree.examined).toBe(1);
  expect(tree.leastBound()).toBe(Infinity);
});

test('keeps the bound of a node that cannot be split', () => {
  const { tree, guide } = setUp();
  finish(tree.search({ ...guide, cutoff: () => Infinity }));
  expect([tree.leastBound(), tree.leastPriority]).toEqual([OPTIMUM, OPTIMUM]);
});

test('takes the nodes in the order of their priorities', () => {
  const { tree, guide, found } = setUp();
  const priorityOf = ({ choices }: Packing) => choices.length - 1000;
  finish(tree.search({ ...guide, priorityOf }));
  const depths = found.visited.map(({ choices }) => choices.length);
  expect(depths).toEqual(depths.toSorted((a, b) => a - b));
  expect(found.best).toBe(OPTIMUM);
});

test('plunges into first parts, and still finds the optimum', () => {
  const { tree, guide, found } = setUp(new Knapsack(ITEMS, 100));
  finish(
    tree.search({
      ...guide,
      priorityOf: ({ choices }) => choices.length - 1000,
      plunges: () => true,
    }),
  );
  expect(found.visited.map(({ choices }) => choices)).toEqual(
    [0, 1, 2, 3, 4, 5, 6].map((depth) => Array(depth).fill(true)),
  );
  expect(found.best).toBe(-total(ITEMS, 'profit'));
});

test('returns each outcome, and takes up where it left off with a bound that never falls', () => {
  const whole = setUp();
  finish(whole.tree.search(whole.guide));
  const { tree, guide } = setUp();
  const stepwise: typeof guide = {
    ...guide,
    *visit(packing) {
      yield* guide.visit(packing);
      return packing;
    },
  };
  const outcomes: Packing[] = [];
  let bound = -Infinity;
  for (let next; (next = finish(tree.search(stepwise))); bound = tree.leastBound()) {
    outcomes.push(next);
    expect(tree.leastBound()).toBeGreaterThanOrEqual(bound);
  }
  expect(outcomes).toEqual(whole.found.visited);
});

test.each([
  ['nodes', { nodes: 3 }],
  ['work', { work: 30 }],
  ['bytes', { bytes: 4 }],
])('stops at its limit on %s, with a true bound', (limit, limits) => {
  const bounder = new Knapsack(ITEMS, 100);
  const { tree, scheduler, guide } = setUp(bounder, limits);
  finish(tree.search(guide));
  expect([scheduler.limit, tree.limitReached]).toEqual(['iteration-limit', limit]);
  expect(tree.examined).toBe(3);
  expect(tree.leastBound()).toBe(-total(ITEMS, 'profit'));
});

test('keeps the node that was in hand when time ran out', () => {
  const bounder = new Knapsack(ITEMS, CAPACITY);
  const { tree, scheduler, clock, guide, found } = setUp(bounder);
  clock.isDue = () => bounder.work > 0;
  finish(tree.search(guide));
  expect([scheduler.limit, tree.examined]).toEqual(['time-limit', 1]);
  expect(found.visited).toEqual([]);
  expect(tree.leastBound()).toBe(-Infinity);
});
