import { compile, type CompiledProblem } from '../compile/compile.js';
import { constraintStates } from '../diagnosis/constraint-states.js';
import { LimitError } from '../errors.js';
import type { Expression } from '../expression/expression.js';
import { withRows, type Snapshot } from '../model/snapshot.js';
import { Evaluation } from '../problem/evaluation.js';
import type { Jacobian } from '../problem/jacobian.js';
import type { Problem } from '../problem/problem.js';
import { maximumNorm, rescale } from '../problem/vectors.js';
import type { Answer } from '../transform/transformation.js';
import { unitOf } from '../transform/scaling.js';
import { findAxes, type Axes, type HeldMove } from './axes.js';
import { unitStep, type Information } from './information.js';

/** The work grows with the cube, and takes seconds here. */
export const MOST_ESTIMATES = 1000;
/** A quantity is undetermined if a move that leaves the fit alone changes it by this share of what it might. */
const NOTICEABLE = 1e-6;

/** How a quantity varies with the data. */
export interface Spread {
  /** Its change along each axis, for noise of variance 1. Covariances are sums of products of these. */
  readonly changes: Float64Array;
  /** Its change along each move that leaves the fit alone, and the largest that such a change might be. */
  readonly drifts: Float64Array;
  readonly reach: number;
  /** Why it has no error, if it has none. */
  readonly obstacle: 'undetermined' | 'on a bound' | undefined;
}

/** How far the data leave a solution open, to first order and with its active constraints held. */
export class Uncertainty {
  private readonly snapshot: Snapshot;
  private readonly x: Float64Array;
  private readonly axes: Axes;
  /** For each variable that can move, the step that has length 1. */
  private readonly units: Float64Array;
  /** 1 for each variable that could move but for a bound. */
  private readonly blocked: Float64Array;

  constructor(problem: CompiledProblem, answer: Answer, information: Information) {
    const { lower, upper, snapshot } = problem;
    const x = (this.x = Float64Array.from(answer.x));
    const isHeld = (j: number): boolean =>
      x[j] === lower[j] || x[j] === upper[j] || answer.boundMultipliers[j] !== 0;
    const free = [...x.keys()].filter((j) => !isHeld(j));
    if (free.length > MOST_ESTIMATES) {
      throw new LimitError(
        `Standard errors need at most ${MOST_ESTIMATES} free variables, but there are ${free.length}.`,
      );
    }
    this.snapshot = snapshot;
    this.blocked = x.map((_, j) => Number(isHeld(j) && lower[j] < upper[j]));
    this.units = new Float64Array(x.length);
    const states = constraintStates(snapshot, x, []);
    const isEquality = (i: number): boolean =>
      problem.constraintLower[i] === problem.constraintUpper[i];
    const active = [...states.keys()].filter((i) => isEquality(i) || states[i].state === 'active');
    const jacobian = finiteJacobian(problem, x);
    const moves = free.map((j): HeldMove => {
      const step = unitStep(problem, jacobian, j);
      const image = information.imageOf(step);
      const length = Math.sqrt(Math.abs(information.product({ step, image }, { step, image })));
      this.units[j] =
        length > 0 ? 1 / length : unitOf(problem, problem.structure.scalesAt(x, false), j);
      rescale(step, this.units[j]);
      rescale(image, this.units[j]);
      const changes = product(jacobian, step, states.length);
      return {
        step,
        image,
        changes: Float64Array.from(active, (i) => changes[i]),
        parts: Number(length > 0),
      };
    });
    this.axes = findAxes(moves, information);
  }

  /** The number of independent quantities that the data determine. */
  get rank(): number {
    return this.axes.determined.length;
  }

  spreadsOf(expressions: readonly Expression[]): Spread[] {
    const { axes, units, blocked } = this;
    const { length } = expressions;
    const jacobian = finiteJacobian(
      compile(withRows(this.snapshot, expressions)),
      this.x,
      Number.MAX_VALUE,
    );
    const [reach, leaning] = [new Float64Array(length), new Float64Array(length)];
    jacobian.rowSizes(units, reach);
    jacobian.rowSizes(blocked, leaning);
    const drifts = axes.undetermined.map((step) => {
      const size = maximumNorm(units.map((unit, j) => unit && step[j] / unit));
      return product(jacobian, step, length).map((change) => change / size);
    });
    const changes = axes.determined.map((step) => product(jacobian, step, length));
    return expressions.map((_, k) => {
      const isOpen = drifts.some((drift) => Math.abs(drift[k]) > NOTICEABLE * reach[k]);
      const obstacle = leaning[k] > 0 ? 'on a bound' : isOpen ? 'undetermined' : undefined;
      const own = (moves: readonly Float64Array[]): Float64Array =>
        Float64Array.from(moves, (move) => move[k]);
      return { obstacle, changes: own(changes), drifts: own(drifts), reach: reach[k] };
    });
  }
}

/** NaN where either has no error. */
export function covarianceOf(a: Spread, b: Spread, variance: number): number {
  if (a.obstacle || b.obstacle) return NaN;
  return variance * a.changes.reduce((sum, change, k) => sum + change * b.changes[k], 0);
}

/** Of a weighted sum of quantities, for noise of variance 1 and with bounds held. NaN if it is undetermined. */
export function varianceOfSum(spreads: readonly Spread[], weightOf: (k: number) => number): number {
  const sum = (part: (spread: Spread) => number): number =>
    spreads.reduce((total, spread, k) => total + (part(spread) && weightOf(k) * part(spread)), 0);
  const reach = spreads.reduce((total, { reach }, k) => total + Math.abs(weightOf(k)) * reach, 0);
  const [{ drifts, changes }] = spreads;
  if (drifts.some((_, move) => Math.abs(sum((spread) => spread.drifts[move])) > NOTICEABLE * reach))
    return NaN;
  return changes.reduce((total, _, axis) => total + sum((spread) => spread.changes[axis]) ** 2, 0);
}

/** A slope may be infinite in a variable that stays on its bound, and must not spoil the others. */
function finiteJacobian(problem: Problem, x: Float64Array, standIn: number = 0): Jacobian {
  const at = new Evaluation(problem, x);
  // With no constraints there is nothing to compute but the gradient, which is a pass over the data.
  if (at.jacobian.values.length > 0 && !at.computeDerivatives()) {
    const { values } = at.jacobian;
    values.set(values.map((slope) => (Number.isFinite(slope) ? slope : standIn)));
  }
  return at.jacobian;
}

function product(jacobian: Jacobian, step: Float64Array, rowCount: number): Float64Array {
  const changes = new Float64Array(rowCount);
  jacobian.multiply(step, changes);
  return changes;
}
