import { compile, type CompiledProblem } from '../compile/compile.js';
import type { Kink } from '../compile/kinks/find.js';
import { KinkGauge } from '../compile/kinks/gauge.js';
import type { Expression } from '../expression/expression.js';
import { sum, sumSquares } from '../expression/reductions.js';
import type { Snapshot } from '../model/snapshot.js';
import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { seededRandom } from '../problem/random.js';
import { maximumNorm } from '../problem/vectors.js';
import { Model } from '../solve/model.js';
import { withSubgradients } from '../transform/kinks/pieces.js';

/** The slope is linear in the choices unless kinks are nested, and then a few Newton rounds do. */
const ROUNDS_PER_DRAW = 8;
/** A product of choices cannot change sign that way, so several first guesses are tried. */
const MOST_ROUNDS = 6 * ROUNDS_PER_DRAW;
const SETTLED = 1e-8;
const ROUNDING = 1e-12;
/** A variable this near a bound, relative to the bound's size, may lean on it. */
const ON_BOUND = 1e-6;

/**
 * The model with those subgradients, at the kinks that x is on, that leave the Lagrangian the least
 * slope. Whatever is chosen is a true subgradient, so a poor choice can fail a point but not pass one.
 */
export function withBestSubgradients(
  problem: CompiledProblem,
  snapshot: Snapshot,
  x: Float64Array,
  multipliers: Float64Array,
): Problem {
  if (problem.kinks.length === 0) return problem;
  const ties = new KinkGauge(problem, snapshot.parameters, x).ties(x);
  const kinks = ties.filter(({ isJump }) => !isJump).map(({ kink }) => kink);
  if (kinks.length === 0) return problem;
  const extension = withSubgradients(problem, kinks);
  const counts = kinks.map(({ components }: Kink): number => components.length || 1);
  const random = seededRandom(1);
  const draw = (): number[] =>
    counts.flatMap((count) => Array.from({ length: count }, () => (2 * random() - 1) / count));
  let choices = draw();
  const blended = compile(extension.extend(snapshot, choices));
  const slopeAt = (trial: readonly number[]): Float64Array => {
    blended.load(extension.extend(snapshot, trial));
    return lagrangianSlope(blended, x, multipliers);
  };
  for (let round = 0, change = Infinity; round < MOST_ROUNDS && change > SETTLED; round++) {
    const before = round > 0 && round % ROUNDS_PER_DRAW === 0 ? draw() : choices;
    const slope = slopeAt(before);
    const effects = before.map((_, k) =>
      slopeAt(before.map((choice, i) => (i === k ? choice + 1 : choice))).map(
        (value, j) => value - slope[j],
      ),
    );
    if (![slope, ...effects].every((column) => column.every(Number.isFinite))) break;
    choices = leastSlope(problem, x, { slope, effects, choices: before, counts });
    change = maximumNorm(Float64Array.from(choices, (choice, k) => choice - before[k]));
  }
  blended.load(extension.extend(snapshot, choices));
  return blended;
}

/** The Lagrangian's slope at `choices`, and what each adds to it. `counts` groups them by kink. */
interface Linearised {
  readonly slope: Float64Array;
  readonly effects: readonly Float64Array[];
  readonly choices: readonly number[];
  readonly counts: readonly number[];
}

function lagrangianSlope(
  problem: Problem,
  x: Float64Array,
  multipliers: Float64Array,
): Float64Array {
  const at = new Evaluation(problem, x.slice());
  const pull = new Float64Array(x.length);
  at.computeDerivatives();
  at.jacobian.multiplyTransposed(multipliers, pull);
  return pull.map((value, j) => problem.sense * (value + at.gradient[j]));
}

function leastSlope(
  { lower, upper }: Problem,
  x: Float64Array,
  { slope, effects, choices, counts }: Linearised,
): number[] {
  const model = new Model();
  const groups = counts.map((count) => model.vars(count, { lower: -1, upper: 1 }));
  for (const group of groups) if (group.length > 1) model.lessEqual(sumSquares(group), 1);
  const unknowns = groups.flat();
  const noise = effects.map((effect) => ROUNDING * maximumNorm(effect));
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
  const result = model.minimize(sumSquares(residuals)).solve();
  return groups.flatMap((group) => {
    const values = group.map(({ index }) => result.x[index]);
    const length = Math.max(1, Math.hypot(...values));
    return values.map((value) => value / length);
  });
}
