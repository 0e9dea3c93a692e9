import { Enclosure } from '../../interval/enclosure.js';
import { closeByGrowth } from '../../interval/growth.js';
import { Interval, point, REALS, ZERO } from '../../interval/interval.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import { Propagation } from '../../interval/propagation.js';
import { Op } from '../../operators/operators.js';
import { NO_BOUND, type Problem } from '../../problem/problem.js';
import { clamp } from '../../problem/vectors.js';
import { RangeProbing } from '../relaxation/range-probing.js';
import { Relaxation } from '../relaxation/relaxation.js';

const PROPAGATION_ROUNDS = 30;
/** Rounds of propagation between looks at how the rows grow. */
const GROWTH_PERIOD = 10;
/** Open sides are tried out at this many times the size of a known point. */
const TRIAL_REACH = 1e6;
/** Limits are widened by this share of their rows' terms: a few roundings of the user's data. */
const DATA_ROUNDING = 2 ** -48;

export function declaredBox({ lower, upper }: Pick<Problem, 'lower' | 'upper'>): Box {
  return Array.from(lower, (end, j) => new Interval(end, upper[j]));
}

export function isOpen(range: Interval): boolean {
  return !(range.magnitude < NO_BOUND);
}

/**
 * Equalities that agree on paper, such as x = 0.1, y = 0.2 and x + y = 0.3, may have no common point
 * in binary. Widening the limits by a few roundings keeps the bounds true of what was meant. They
 * are widened by `violation` too.
 */
export function forgiveRounding(
  program: FactorableProgram,
  feasible: ArrayLike<number> | undefined,
  violation: number = 0,
): FactorableProgram {
  const ranges = feasible && rangesAt(program, feasible);
  const limits = program.limits.map((limit, i) => {
    const { operands, weights, constant } = program.nodes[program.rows[i]];
    let size = constant.magnitude;
    operands.forEach((node, k) => {
      if (ranges?.[node].isBounded) size += weights[k].magnitude * ranges[node].magnitude;
    });
    const room = (end: number): number => DATA_ROUNDING * (size + Math.abs(end)) + violation;
    return limit.add(new Interval(-room(limit.lower), room(limit.upper)));
  });
  return { ...program, limits };
}

/**
 * Narrows the declared bounds to a box that holds every feasible point below the cutoff, or returns
 * nothing if there is none. `anchor` is any point, the nearer to feasible the better.
 */
export function* deriveBox(
  program: FactorableProgram,
  declared: Box,
  cutoff: number,
  anchor: ArrayLike<number>,
): Generator<undefined, Box | undefined> {
  const propagation = new Propagation(program);
  const used = new Set(program.nodes.flatMap(({ operands }) => operands));
  // A variable that appears nowhere may as well stay where it is.
  const kept = (j: number): number => (program.isWhole[j] ? Math.round(anchor[j]) : anchor[j]);
  const box = declared.map((range, j) =>
    used.has(j) ? range : point(clamp(kept(j), range.lower, range.upper)),
  );
  if (!propagation.load(box)) return undefined;
  for (let stage = 0; ; stage++) {
    for (let round = 0; round < PROPAGATION_ROUNDS; round++) {
      if (!propagation.contract(cutoff, 1)) return undefined;
      if (!propagation.box.some(isOpen)) return propagation.box;
      if (round % GROWTH_PERIOD === 1 && !closeByGrowth(propagation)) return undefined;
      yield;
    }
    if (stage === 1) return propagation.box;
    const closed = yield* closeByLinearRows(program, propagation.box, cutoff, anchor);
    if (!closed.every((range, j) => propagation.narrow(j, range))) return undefined;
  }
}

/**
 * The linear rows, widened to hold the anchor, make a convex set. If its part within a trial box
 * stays clear of that box's made-up sides, it has no other part.
 */
function* closeByLinearRows(
  program: FactorableProgram,
  box: Box,
  cutoff: number,
  anchor: ArrayLike<number>,
): Generator<undefined, Box> {
  const { nodes, variableCount: n } = program;
  const atAnchor = rangesAt(program, anchor);
  const reach = TRIAL_REACH * Math.max(1, ...atAnchor.slice(0, n).map((x) => x.magnitude));
  const given = box.map((range, j) => range.hull(atAnchor[j]));
  const trial = given.map((range) => range.intersect(new Interval(-reach, reach)));
  let rows = [...program.rows, program.objective]
    .map((node, i) => {
      const limit = program.limits[i] ?? new Interval(-Infinity, cutoff);
      return { sum: nodes[node], limit: limit.hull(atAnchor[node]) };
    })
    .filter(({ sum }) => sum.operands.every((operand) => operand < n));
  const open = [...box.keys()].filter((j) => given[j].magnitude >= reach);
  while (rows.length > 0) {
    const nothing = { op: Op.Sum, operands: [], weights: [], constant: ZERO } as const;
    const linear: FactorableProgram = {
      variableCount: n,
      nodes: [...nodes.slice(0, n), ...rows.map(({ sum }) => sum), nothing],
      rows: rows.map((_, i) => n + i),
      limits: rows.map(({ limit }) => limit),
      objective: n + rows.length,
      isRequired: new Uint8Array(n + rows.length + 1).fill(1),
      isWhole: new Uint8Array(n + rows.length + 1),
    };
    const found = yield* rangesWithin(linear, trial, open);
    const isClear = (j: number): boolean =>
      (given[j].lower > -reach || found[j].lower > -reach) &&
      (given[j].upper < reach || found[j].upper < reach);
    const kept = rows.filter(({ sum }) => sum.operands.every(isClear));
    if (kept.length === rows.length) return found.map((range, j) => (isClear(j) ? range : REALS));
    rows = kept;
  }
  return box;
}

function* rangesWithin(
  program: FactorableProgram,
  box: Box,
  variables: readonly number[],
): Generator<undefined, Box> {
  const propagation = new Propagation(program);
  if (!propagation.load(box)) return box;
  const relaxation = new Relaxation(propagation, []);
  relaxation.values.fill(NaN);
  const isLeft = yield* new RangeProbing(propagation, relaxation, variables).narrow(Infinity);
  return isLeft ? propagation.box : box;
}

function rangesAt(program: FactorableProgram, x: ArrayLike<number>): Box {
  const enclosure = new Enclosure(program);
  enclosure.evaluate(Array.from(x, point));
  return enclosure.ranges;
}
