import type { Problem } from '../problem/problem.js';
import { excess } from '../problem/vectors.js';
import type { ResultFields } from '../result/fields.js';

/** A miss of more than this share of the value, or of 1, is no rounding. */
const VIOLATION = 1e-6;
/** An infeasible model may be in tiny units. Then this share of its worst miss counts too. */
const SHARE_OF_WORST = 1e-3;

export interface Column {
  readonly heading: string;
  readonly values: ArrayLike<number>;
  /** By how much each value breaks its limits: 0 if it does not, and ∞ if it is undefined. */
  readonly misses?: Float64Array;
}

/** The numbers of every variable, or of every constraint. */
export interface Listing {
  readonly title: string;
  readonly noun: string;
  readonly size: number;
  readonly nameOf: (index: number) => string;
  /** One column for each result. */
  readonly values: readonly Column[];
  readonly limits: readonly Column[];
  readonly multipliers: readonly Column[];
}

export function variableListing(problem: Problem, results: readonly ResultFields[]): Listing {
  const [first, second] = results;
  return {
    title: 'Variables',
    noun: 'variable',
    size: problem.variableCount,
    nameOf: (j) => problem.variableName(j),
    values: results.map(({ method, x }) => ({ heading: second ? method : 'value', values: x })),
    limits: limits(problem.lower, problem.upper),
    multipliers:
      first && !second ? [{ heading: 'multiplier', values: first.boundMultipliers }] : [],
  };
}

export function constraintListing(problem: Problem, results: readonly ResultFields[]): Listing {
  const isComparison = results.length > 1;
  return {
    title: 'Constraints',
    noun: 'constraint',
    size: problem.constraintCount,
    nameOf: (i) => problem.constraintName(i),
    values: results.map((result) => {
      const values = new Float64Array(problem.constraintCount);
      problem.constraints(Float64Array.from(result.x), values);
      const heading = isComparison ? result.method : 'value';
      return { heading, values, misses: missesOf(problem, result, values) };
    }),
    limits: limits(problem.constraintLower, problem.constraintUpper),
    multipliers: results.map(({ method, multipliers }) => ({
      heading: isComparison ? `λ ${method}` : 'multiplier',
      values: multipliers,
    })),
  };
}

function limits(lower: Float64Array, upper: Float64Array): Column[] {
  return [
    { heading: 'lower', values: lower },
    { heading: 'upper', values: upper },
  ];
}

function missesOf(problem: Problem, result: ResultFields, values: Float64Array): Float64Array {
  // The solver has judged each row by its own terms, which the values alone do not show.
  if (result.status === 'optimal') return new Float64Array(values.length);
  const notable = result.status === 'infeasible' ? SHARE_OF_WORST * result.violation : Infinity;
  return values.map((value, i) => {
    if (!Number.isFinite(value)) return Infinity;
    const miss = excess(value, problem.constraintLower[i], problem.constraintUpper[i]);
    return miss > notable || miss > VIOLATION * Math.max(1, Math.abs(value)) ? miss : 0;
  });
}
