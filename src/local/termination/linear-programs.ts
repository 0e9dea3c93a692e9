import { Evaluation } from '../../problem/evaluation.js';
import { isNoBound, type Problem } from '../../problem/problem.js';
import { absoluteDot, join, withinBounds } from '../../problem/vectors.js';
import { Row } from '../../simplex/row.js';
import { ScaledProgram } from '../../simplex/scaled-program.js';
import type { Outcome } from '../../simplex/simplex.js';
import { drain } from '../../steps.js';
import type { Infeasibility, Units } from '../../verdict/proposal.js';
import { isContradiction } from '../../verdict/infeasibility.js';
import { isOpen } from '../../verdict/unboundedness.js';

/** These linear programs cannot pause, so they are solved only up to this many entries: some tenths of a second. */
const MOST_ENTRIES = 20_000;
/** The simplex method sees a violation of about 1e-7 of a unit. */
const ZOOMS = [1, 1e-6];
/** Each function that grows linearly needs a cut or two. */
const MOST_CUTS = 12;
/** How many units out a cut is made: the first at which nothing overflows. */
const PROBES = [1e8, 1e4, 1e2, 1];
/** A variable has run off once it is this many units large. */
export const FAR = 1e4;
/** Far out, the curvature of log or √ bends the objective about as much as its slope does, and that of a square far more. */
const FADED = 100;

/**
 * Directions of descent that meet no bound and no linearised constraint, and along which nothing curves at
 * the point. For a linear or convex quadratic model the first is an exact ray. Each later one also respects
 * the slopes far along the one before, as in Kelley's cutting-plane method.
 */
export function* recessionDirections(
  problem: Problem,
  at: Evaluation,
  origin: Float64Array,
  units: Units,
): Generator<Float64Array, void> {
  const { sense, constraintLower, constraintUpper } = problem;
  const descends = (slope: number, j: number): boolean =>
    slope !== 0 && isOpen(problem, j, -sense * slope, units);
  if (isTooLarge(problem) || !at.gradient.some(descends)) return;
  const cone = (limit: number, row: number): number =>
    isNoBound(limit, 1 / units.rows[row]) ? Infinity : 0;
  const reach = (j: number, side: number): number => (isOpen(problem, j, side, units) ? side : 0);
  const rows = curvatureRows(problem, at, units);
  // The objective's slopes are held below a further column, which is minimised.
  const level = problem.variableCount + problem.linkCount;
  const levelUnit = absoluteDot(at.gradient, units.variables);
  const probe = new Evaluation(problem);
  for (let cuts = 0, point = at; cuts < MOST_CUTS; cuts++, point = probe) {
    const { gradient } = point;
    rows.push(
      ...linearisedRows(problem, point, (i) => [
        -cone(-constraintLower[i], i),
        cone(constraintUpper[i], i),
      ]),
      new Row(
        [...gradient.keys(), level],
        [...gradient.map((slope) => sense * slope), -levelUnit],
        -Infinity,
        0,
      ),
    );
    const { program, step, outcome } = solve(at, units, rows, reach);
    if (outcome !== 'optimal' || !(program.objective < 0)) return;
    yield step;
    const isDefinedAt = (t: number): boolean => {
      probe.x.set(origin.map((value, j) => value + t * step[j]));
      return probe.compute();
    };
    // The links' definitions hold at one point only.
    if (problem.linkCount > 0 || !PROBES.some(isDefinedAt)) return;
  }
}

/**
 * Weights that combine the linear rows into one that no point within the bounds meets. It moves `at`.
 * A violation below the simplex method's tolerance is looked at again in finer units, as in iterative refinement.
 */
export function findContradiction(
  problem: Problem,
  at: Evaluation,
  units: Units,
): Infeasibility | undefined {
  const { lower, upper, constraintLower, constraintUpper, constraintCount } = problem;
  if (constraintCount === 0 || isTooLarge(problem)) return undefined;
  const isAffine = problem.structure.affineRows();
  const changes = (i: number): [number, number] =>
    isAffine[i]
      ? [constraintLower[i] - at.constraints[i], constraintUpper[i] - at.constraints[i]]
      : [-Infinity, Infinity];
  at.compute();
  for (const zoom of ZOOMS) {
    const finer = { ...units, variables: units.variables.map((unit) => zoom * unit) };
    const reach = (j: number, side: number): number =>
      isOpen(problem, j, side, units)
        ? side * Infinity
        : ((side > 0 ? upper : lower)[j] - at.x[j]) / finer.variables[j];
    const { program, step, outcome, rows } = solve(
      at,
      finer,
      linearisedRows(problem, at, changes),
      reach,
    );
    const ray = outcome === 'infeasible' ? program.ray() : undefined;
    const ofRow = new Map(ray && program.rows.map((row, k) => [row, ray[k]]));
    const weights = at.constraints.map((_, i) => ofRow.get(rows[i]) ?? 0);
    if (isContradiction(problem, at, weights, units)) return { x: at.x.slice(), units, weights };
    at.x.set(
      withinBounds(
        problem,
        at.x.map((value, j) => value + step[j]),
      ),
    );
    at.compute();
    if (isContradiction(problem, at, weights, units)) return { x: at.x.slice(), units, weights };
  }
  return undefined;
}

export function isTooLarge({ variableCount, jacobianPattern, hessianPattern }: Problem): boolean {
  return (
    variableCount + jacobianPattern.columns.length + hessianPattern.columns.length > MOST_ENTRIES
  );
}

/** For a step from the point. `reach` says how many units each variable may go to each side. The column after the links is minimised. */
function solve(
  { jacobian, constraints }: Evaluation,
  units: Units,
  given: readonly Row[],
  reach: (variable: number, side: number) => number,
): { program: ScaledProgram; step: Float64Array; outcome: Outcome; rows: Row[] } {
  // A link is measured in the change that the variables' units make in it.
  jacobian.rowSizes(units.variables, constraints.slice());
  const scales = join(join(units.variables, jacobian.linkChanges), [1]);
  const level = scales.length - 1;
  const ends = (side: number): Float64Array =>
    scales.map((_, j) =>
      j < units.variables.length ? reach(j, side) : j < level ? side * Infinity : side,
    );
  const rows = given.map(
    ({ columns, values, lower, upper }) =>
      new Row(
        columns,
        values.map((value, e) => value * scales[columns[e]]),
        lower,
        upper,
      ),
  );
  const program = new ScaledProgram([...scales.keys()], { lows: ends(-1), highs: ends(1) });
  program.load(rows);
  program.setCost(new Row([level], [1], 0, 0), Infinity);
  program.simplex.start();
  const outcome = drain(program.simplex.reachFeasibility(Infinity));
  if (outcome === 'optimal') drain(program.simplex.improve());
  const values = new Float64Array(scales.length);
  program.readValues(values);
  return { program, outcome, rows, step: units.variables.map((unit, j) => unit * values[j]) };
}

/** The constraints, with these limits on their change, and then the links' definitions. */
function linearisedRows(
  problem: Problem,
  { jacobian }: Evaluation,
  limitsOf: (row: number) => [number, number],
): Row[] {
  const { variableCount: n, constraintCount: m, linkCount, jacobianPattern } = problem;
  const { starts, columns } = jacobianPattern;
  return Array.from({ length: m + linkCount }, (_, i) => {
    const part = (all: Int32Array | Float64Array): number[] =>
      Array.from(all.subarray(starts[i], starts[i + 1]));
    return i < m
      ? new Row(part(columns), part(jacobian.values), ...limitsOf(i))
      : new Row([...part(columns), n + i - m], [...part(jacobian.values), -1], 0, 0);
  });
}

/** H·d = 0 for a sum of the objective and the constraints, each with the sign that makes it convex in a convex model. */
function curvatureRows(problem: Problem, { x, gradient }: Evaluation, units: Units): Row[] {
  const { constraintLower, constraintUpper, sense } = problem;
  const { starts, columns } = problem.hessianPattern;
  const weights = units.rows.map((factor, i) =>
    constraintUpper[i] < Infinity ? factor : constraintLower[i] > -Infinity ? -factor : 0,
  );
  const hessian = new Float64Array(columns.length);
  problem.hessian(x, sense * units.objective, weights, hessian);
  const faded = FADED * units.objective * absoluteDot(gradient, x);
  const isFar = (j: number): boolean => Math.abs(x[j]) >= FAR * units.variables[j];
  const rows = Array.from({ length: starts.length - 1 }, () => new Row([], [], 0, 0));
  rows.forEach((_, i) => {
    for (let e = starts[i]; e < starts[i + 1]; e++) {
      const j = columns[e];
      if (isFar(i) && isFar(j) && Math.abs(hessian[e] * x[i] * x[j]) <= faded) continue;
      for (const [row, column] of i === j
        ? [[i, i]]
        : [
            [i, j],
            [j, i],
          ]) {
        rows[row].columns.push(column);
        rows[row].values.push(hessian[e]);
      }
    }
  });
  return rows;
}
