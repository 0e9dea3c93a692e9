import { compile, type CompiledProblem } from '../compile/compile.js';
import { sum, sumSquares } from '../expression/reductions.js';
import type { Variable } from '../expression/symbols.js';
import { withIntegersFixed, type Snapshot } from '../model/snapshot.js';
import { Evaluation } from '../problem/evaluation.js';
import { withinBounds } from '../problem/vectors.js';
import { Comparisons, nearestOf } from '../search/choices/comparisons.js';
import { Model } from '../solve/model.js';
import { toDisjunctions } from '../transform/choices/disjunctions.js';
import { USUAL_RESIDUAL } from '../verdict/tolerances.js';

/** A point and its multipliers, in a problem that may have more variables and rows than the user's. */
export interface PiecePoint {
  readonly problem: CompiledProblem;
  readonly x: Float64Array;
  readonly multipliers: Float64Array;
}

/**
 * The model with its choices made as the point makes them. A choice reports one multiplier, so where it
 * has several comparisons, theirs are those that leave the Lagrangian the least slope. Takes a plain form.
 */
export function pieceAt(
  snapshot: Snapshot,
  point: Float64Array,
  given: Float64Array,
): PiecePoint | undefined {
  const model = toDisjunctions(snapshot, new Set());
  const extended = model.forward(point);
  const comparisons = new Comparisons(model, extended);
  const selection = nearestOf(comparisons.distancesAt(extended));
  const imposed = model.impose(selection);
  if (!imposed) return undefined;
  const problem = compile(imposed);
  const x = withinBounds(imposed, extended);
  const multipliers = problem.startMultipliers.map((_, i) => given[i] ?? 0);
  const off = new Set(imposed.off);
  const unknown = new Set([...multipliers.keys()].filter((i) => i >= given.length && !off.has(i)));
  model.disjunctions.forEach(({ constraint, alternatives }, d) => {
    if (constraint === undefined) return;
    const [first, ...others] = alternatives[selection[d]];
    if (others.length === 0 && !first.isBound && unknown.delete(first.index))
      multipliers[first.index] = given[constraint];
    multipliers[constraint] = 0;
  });
  if (unknown.size > 0)
    fitMultipliers({ problem, x, multipliers }, [...unknown], comparisons.units, point.length);
  return { problem, x, multipliers };
}

/** Whatever it finds is checked afterwards, so a poor fit can fail a point but not pass one. */
function fitMultipliers(
  { problem, x, multipliers }: PiecePoint,
  rows: readonly number[],
  units: Float64Array,
  ownCount: number,
): void {
  const { sense, constraintLower, constraintUpper } = problem;
  const { lower, upper } = withIntegersFixed(problem.snapshot, x);
  const at = new Evaluation(problem, x.slice());
  if (!at.compute()) return;
  const slopes = at.lagrangianGradient(multipliers);
  const sizes = new Float64Array(multipliers.length);
  at.jacobian.rowSizes(units, sizes);
  const model = new Model();
  // A limit can push only if the point rests on it, and only one way.
  const pushOf = (value: number, least: number, most: number, size: number): Variable =>
    model.var({
      lower: value - least <= USUAL_RESIDUAL * size ? -Infinity : 0,
      upper: most - value <= USUAL_RESIDUAL * size ? Infinity : 0,
    });
  const pushes = rows.map((i) =>
    pushOf(at.constraints[i], constraintLower[i], constraintUpper[i], sizes[i]),
  );
  const terms = Array.from(x, (value, j) => [
    pushOf(value, lower[j], upper[j], units[j]).add(sense * slopes[j]),
  ]);
  const normal = new Float64Array(x.length);
  rows.forEach((i, k) => {
    at.jacobian.multiplyTransposed(
      multipliers.map((_, row) => Number(row === i)),
      normal,
    );
    normal.forEach((slope, j) => slope !== 0 && terms[j].push(pushes[k].mul(slope)));
  });
  const residuals = terms.map((each, j) => sum(each).mul(units[j]));
  for (const residual of residuals.slice(ownCount)) model.equal(residual, 0);
  const found = model
    .minimize(sumSquares(residuals.slice(0, ownCount)))
    .solve()
    .value(pushes);
  rows.forEach((i, k) => (multipliers[i] = sense * found[k]));
}
