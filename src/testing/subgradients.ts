import { compile, type CompiledProblem } from '../compile/compile.js';
import type { Kink } from '../compile/kinks/find.js';
import { KinkGauge, ON_KINK } from '../compile/kinks/gauge.js';
import type { Expression } from '../expression/expression.js';
import { sum, sumSquares } from '../expression/reductions.js';
import { Evaluation } from '../problem/evaluation.js';
import { BoxedProblem } from '../external/problem.js';
import type { Problem } from '../problem/problem.js';
import { seededRandom } from '../problem/random.js';
import { maximumNorm } from '../problem/vectors.js';
import { Model } from '../solve/model.js';
import { withSubgradients } from '../transform/kinks/pieces.js';
import { ACCUMULATED_ROUNDING } from '../verdict/tolerances.js';

/** The slope is linear in the choices unless kinks are nested, and then a few Newton rounds do. */
const MOST_ROUNDS = 8;
/** A product of choices can trap those rounds, so several first guesses are tried. */
const MOST_GUESSES = 6;
const SETTLED = 1e-8;
/** Where many choices would do, Newton's method needs the nearest. */
const MOVE_COST = 1e-8;
/** A variable this near a bound, relative to the bound's size, may lean on it. */
const ON_BOUND = 1e-6;

/**
 * The model with those subgradients, at the kinks that x is on, that leave the Lagrangian the least
 * slope. Whatever is chosen is a true subgradient, so a poor choice can fail a point but not pass one.
 */
export function withBestSubgradients(
  problem: CompiledProblem,
  x: Float64Array,
  multipliers: Float64Array,
): Problem {
  const { snapshot } = problem;
  if (problem.kinks.length === 0) return problem;
  if (problem instanceof BoxedProblem)
    return withBestSubgradients(compile(problem.expandedAt(x)), x, multipliers);
  const ties = new KinkGauge(problem, snapshot.parameters, x).near(x, ON_KINK);
  const kinks = ties.filter(({ isJump }) => !isJump).map(({ kink }) => kink);
  if (kinks.length === 0) return problem;
  const extension = withSubgradients(problem, kinks);
  const counts = kinks.map(({ components }: Kink): number => components.length || 1);
  const random = seededRandom(1);
  const guess = (): number[] =>
    counts.flatMap((count) => Array.from({ length: count }, () => (2 * random() - 1) / count));
  let best: Fit = { choices: guess(), misfit: Infinity };
  const blended = compile(extension.extend(snapshot, best.choices));
  const slopeAt = (choices: readonly number[]): Float64Array => {
    blended.load(extension.extend(snapshot, choices));
    return lagrangianSlope(blended, x, multipliers);
  };
  for (let tried = 0; tried < MOST_GUESSES && best.misfit > SETTLED ** 2; tried++) {
    const fit = descend(guess(), slopeAt, (at) => leastSlope(problem, x, counts, at));
    if (fit.misfit < best.misfit) best = fit;
  }
  blended.load(extension.extend(snapshot, best.choices));
  return blended;
}

interface Fit {
  readonly choices: readonly number[];
  /** The squared slope that is left, relative to what the choices can change. */
  readonly misfit: number;
}

function descend(
  first: readonly number[],
  slopeAt: (choices: readonly number[]) => Float64Array,
  improve: (at: Linearised) => Fit,
): Fit {
  let choices = first;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = choices;
    const slope = slopeAt(before);
    const effects = before.map((_, k) =>
      slopeAt(before.map((choice, i) => (i === k ? choice + 1 : choice))).map(
        (value, j) => value - slope[j],
      ),
    );
    if (![slope, ...effects].every((column) => column.every(Number.isFinite))) break;
    const fit = improve({ slope, effects, choices });
    if (fit.choices.every((choice, k) => Math.abs(choice - before[k]) <= SETTLED)) return fit;
    choices = fit.choices;
  }
  return { choices, misfit: Number.MAX_VALUE };
}

/** The Lagrangian's slope at `choices`, and what each adds to it. */
interface Linearised {
  readonly slope: Float64Array;
  readonly effects: readonly Float64Array[];
  readonly choices: readonly number[];
}

function lagrangianSlope(
  problem: Problem,
  x: Float64Array,
  multipliers: Float64Array,
): Float64Array {
  const at = new Evaluation(problem, x.slice());
  at.computeDerivatives();
  return at.lagrangianGradient(multipliers).map((slope) => problem.sense * slope);
}

/** `counts` groups the choices by kink. */
function leastSlope(
  { lower, upper }: Problem,
  x: Float64Array,
  counts: readonly number[],
  { slope, effects, choices }: Linearised,
): Fit {
  const model = new Model();
  const groups = counts.map((count) => model.vars(count, { lower: -1, upper: 1 }));
  for (const group of groups) if (group.length > 1) model.lessEqual(sumSquares(group), 1);
  const unknowns = groups.flat();
  const noise = effects.map((effect) => ACCUMULATED_ROUNDING * maximumNorm(effect));
  const restsOn = (bound: number, j: number): boolean =>
    Number.isFinite(bound) && Math.abs(x[j] - bound) <= ON_BOUND * Math.max(1, Math.abs(bound));
  const residuals = Array.from(slope).flatMap((value, j): Expression[] => {
    const used = Array.from(effects.keys()).filter((k) => Math.abs(effects[k][j]) > noise[k]);
    if (used.length === 0) return [];
    const size = used.reduce((total, k) => total + Math.abs(effects[k][j]), 0);
    const change = sum(used, (k) => unknowns[k].sub(choices[k]).mul(effects[k][j] / size));
    const support = model.var({
      lower: restsOn(lower[j], j) ? -Infinity : 0,
      upper: restsOn(upper[j], j) ? Infinity : 0,
    });
    return [change.add(support).add(value / size)];
  });
  const moves = sumSquares(unknowns, (unknown, k) => unknown.sub(choices[k]));
  const result = model.minimize(sumSquares(residuals).add(moves.mul(MOVE_COST))).solve();
  const found = groups.flatMap((group) => {
    const values = group.map(({ index }) => result.x[index]);
    const length = Math.max(1, Math.hypot(...values));
    return values.map((value) => value / length);
  });
  return { choices: found, misfit: result.objective };
}
