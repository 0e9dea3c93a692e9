import type { Evaluation } from '../../problem/evaluation.js';
import { isNoBound, type Problem } from '../../problem/problem.js';
import { absoluteDot, join, withinBounds } from '../../problem/vectors.js';
import { Row } from '../../simplex/row.js';
import { ScaledProgram } from '../../simplex/scaled-program.js';
import type { Outcome } from '../../simplex/simplex.js';
import { drain } from '../../steps.js';
import type { Infeasibility, Units } from '../../verdict/proposal.js';
import { isOpen } from '../../verdict/unboundedness.js';

/** These linear programs cannot pause, so they are solved only up to this many entries: some tenths of a second. */
const MOST_ENTRIES = 20_000;
/** A variable has run off once it is this many units large. */
export const FAR = 1e4;
/** Far out, the curvature of log or √ bends the objective about as much as its slope does, and that of a square far more. */
const FADED = 100;

/**
 * A direction of descent that meets no bound and no linearised constraint, and along which nothing curves.
 * For a linear or convex quadratic model it is an exact ray, and for any other a guess.
 */
export function recessionDirection(problem: Problem, at: Evaluation, units: Units): Float64Array | undefined {
  const { sense } = problem;
  const descends = (slope: number, j: number): boolean => slope !== 0 && isOpen(problem, j, -sense * slope, units);
  if (isTooLarge(problem) || !at.gradient.some(descends)) return undefined;
  const cone = (limit: number, unit: number): number => (isNoBound(limit, unit) ? Infinity : 0);
  const rows = linearisedRows(problem, at, (i) => [
    -cone(-problem.constraintLower[i], 1 / units.rows[i]),
    cone(problem.constraintUpper[i], 1 / units.rows[i]),
  ]);
  const costs = new Row([...at.gradient.keys()], Array.from(at.gradient, (slope) => sense * slope), 0, 0);
  const reach = (j: number, side: number): number => (isOpen(problem, j, side, units) ? side : 0);
  const { program, step } = solve(at, units, [...rows, ...curvatureRows(problem, at, units)], reach, costs);
  return program.objective < 0 ? step : undefined;
}

/** Weights that combine the linear rows into one that no point within the bounds meets, and the point where the search for one ended. */
export function farkasCertificate(problem: Problem, at: Evaluation, units: Units): Infeasibility | undefined {
  const { lower, upper, constraintLower, constraintUpper, constraintCount } = problem;
  if (constraintCount === 0 || isTooLarge(problem)) return undefined;
  const isAffine = problem.structure.affineRows();
  const rows = linearisedRows(problem, at, (i) =>
    isAffine[i] ? [constraintLower[i] - at.constraints[i], constraintUpper[i] - at.constraints[i]] : [-Infinity, Infinity],
  );
  const reach = (j: number, side: number): number =>
    isOpen(problem, j, side, units) ? side * Infinity : ((side > 0 ? upper : lower)[j] - at.x[j]) / units.variables[j];
  const { program, step, outcome } = solve(at, units, rows, reach);
  if (outcome !== 'infeasible') return undefined;
  const ray = program.ray();
  const ofRow = new Map(program.rows.map((row, k) => [row, ray[k]]));
  const weights = at.constraints.map((_, i) => ofRow.get(rows[i]) ?? 0);
  return { x: withinBounds(problem, at.x.map((value, j) => value + step[j])), units, weights };
}

function isTooLarge({ variableCount, jacobianPattern, hessianPattern }: Problem): boolean {
  return variableCount + jacobianPattern.columns.length + hessianPattern.columns.length > MOST_ENTRIES;
}

/** For a step from the point. `reach` says how many units each variable may go to each side. */
function solve(
  { jacobian, constraints }: Evaluation,
  units: Units,
  rows: readonly Row[],
  reach: (variable: number, side: number) => number,
  costs: Row = new Row([], [], 0, 0),
): { program: ScaledProgram; step: Float64Array; outcome: Outcome } {
  // A link is measured in the change that the variables' units make in it.
  jacobian.rowSizes(units.variables, constraints.slice());
  const scales = join(units.variables, jacobian.linkChanges);
  const ends = (side: number): Float64Array =>
    scales.map((_, j) => (j < units.variables.length ? reach(j, side) : side * Infinity));
  for (const row of [...rows, costs]) row.values = row.values.map((value, e) => value * scales[row.columns[e]]);
  const program = new ScaledProgram([...scales.keys()], { lows: ends(-1), highs: ends(1) });
  program.load(rows);
  program.setCost(costs, Infinity);
  program.simplex.start();
  const outcome = drain(program.simplex.reachFeasibility(Infinity));
  if (outcome === 'optimal') drain(program.simplex.improve());
  const values = new Float64Array(scales.length);
  program.readValues(values);
  return { program, outcome, step: units.variables.map((unit, j) => unit * values[j]) };
}

/** The constraints, with these limits on their change, and then the links' definitions. */
function linearisedRows(problem: Problem, { jacobian }: Evaluation, limitsOf: (row: number) => [number, number]): Row[] {
  const { variableCount: n, constraintCount: m, linkCount, jacobianPattern } = problem;
  const { starts, columns } = jacobianPattern;
  return Array.from({ length: m + linkCount }, (_, i) => {
    const part = (all: Int32Array | Float64Array): number[] => Array.from(all.subarray(starts[i], starts[i + 1]));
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
      for (const [row, column] of i === j ? [[i, i]] : [[i, j], [j, i]]) {
        rows[row].columns.push(column);
        rows[row].values.push(hessian[e]);
      }
    }
  });
  return rows;
}
