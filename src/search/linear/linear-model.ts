import type { CompiledProblem } from '../../compile/compile.js';
import { shapeOf } from '../../convexity/shape.js';
import { Interval } from '../../interval/interval.js';
import { wholePart } from '../../interval/whole.js';
import { Evaluation } from '../../problem/evaluation.js';
import { isNoBound } from '../../problem/problem.js';
import { Row, type Ends } from '../../simplex/row.js';
import type { Goal } from '../relaxation/linear-program.js';

/** Minimise the goal over the rows and the columns' ends. */
export interface LinearModel extends Ends {
  readonly rows: readonly Row[];
  readonly goal: Goal;
  readonly isWhole: Uint8Array;
  /** About how large each column's values are. */
  readonly units: Float64Array;
}

/** Its columns and rows are the problem's variables and constraints, and then its links. Absent unless the problem is linear. */
export function linearModelOf(
  problem: CompiledProblem,
  integers: readonly number[],
): LinearModel | undefined {
  if (problem.hessianPattern.columns.length > 0 || shapeOf(problem) !== 'linear') return undefined;
  const { variableCount: n, constraintCount: m, linkCount, sense } = problem;
  const origin = new Evaluation(problem, new Float64Array(n));
  if (!origin.compute()) return undefined;
  const { starts, columns } = problem.jacobianPattern;
  const sizes = problem.structure.sizes(true);
  const units = new Float64Array(n + linkCount).map((_, j) => sizes.variables[j] || 1);
  const rows = Array.from({ length: m + linkCount }, (_, i) => {
    const row = new Row([], [], 0, 0);
    for (let e = starts[i]; e < starts[i + 1]; e++)
      addEntry(row, columns[e], origin.jacobian.values[e]);
    if (i >= m) return addEntry(row, n + i - m, -1);
    const unit = sizes.rows[i] || 1;
    row.lower = -endOf(-problem.constraintLower[i], unit) - origin.constraints[i];
    row.upper = endOf(problem.constraintUpper[i], unit) - origin.constraints[i];
    return row;
  });
  const terms = new Row([], [], -Infinity, Infinity);
  origin.gradient.forEach((slope, j) => addEntry(terms, j, sense * slope));
  const isWhole = new Uint8Array(n + linkCount);
  const lows = units.map((unit, j) => (j < n ? -endOf(-problem.lower[j], unit) : -Infinity));
  const highs = units.map((unit, j) => (j < n ? endOf(problem.upper[j], unit) : Infinity));
  for (const j of integers) {
    isWhole[j] = 1;
    ({ lower: lows[j], upper: highs[j] } = wholePart(new Interval(lows[j], highs[j])));
  }
  return { lows, highs, rows, goal: { terms, offset: sense * origin.objective }, isWhole, units };
}

export function wholeColumns({ isWhole }: LinearModel): number[] {
  return [...isWhole.keys()].filter((j) => isWhole[j]);
}

export function entriesOf({ rows }: LinearModel): number {
  return rows.reduce((count, { columns }) => count + columns.length, 0);
}

/** Passes over a weight of 0. */
export function addEntry(row: Row, column: number, weight: number): Row {
  if (weight === 0) return row;
  row.columns.push(column);
  row.values.push(weight);
  return row;
}

function endOf(upper: number, unit: number): number {
  return isNoBound(upper, unit) ? Infinity : upper;
}
