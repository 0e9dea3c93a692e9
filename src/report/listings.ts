import { constraintStates, type ConstraintState } from '../diagnosis/constraint-states.js';
import type { VariableKind } from '../expression/symbols.js';
import type { Problem } from '../problem/problem.js';
import { excess } from '../problem/vectors.js';
import { describeChoice } from '../result/choices.js';
import type { ResultFields } from '../result/fields.js';
import type { Result } from '../result/result.js';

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
  readonly remarkOn?: (index: number) => string;
  /** One column for each result. */
  readonly values: readonly Column[];
  readonly limits: readonly Column[];
  readonly multipliers: readonly Column[];
}

export function variableListing(
  problem: Problem,
  results: readonly ResultFields[],
  kindOf: (index: number) => VariableKind,
): Listing {
  const [first, second] = results;
  return {
    title: 'Variables',
    noun: 'variable',
    size: problem.variableCount,
    nameOf: (j) => problem.variableName(j),
    remarkOn: (j) => (kindOf(j) === 'continuous' ? '' : ` (${kindOf(j)})`),
    values: results.map(({ method, x }) => ({ heading: second ? method : 'value', values: x })),
    limits: limits(problem.lower, problem.upper),
    multipliers:
      first && !second ? [{ heading: 'multiplier', values: first.boundMultipliers }] : [],
  };
}

/** Where a right-hand side has variables, the limits are the first result's. */
export function constraintListing(problem: Problem, results: readonly Result[]): Listing {
  const isComparison = results.length > 1;
  const states = results.map(({ origin, x }) =>
    constraintStates(origin.snapshot, x, origin.violated),
  );
  const [first] = states;
  return {
    title: 'Constraints',
    noun: 'constraint',
    size: problem.constraintCount,
    nameOf: (i) => problem.constraintName(i),
    remarkOn: (i): string => {
      if (!first) return '';
      const { written, chosen } = results[0].origin;
      const { choice } = written.constraints[i];
      if (choice) return ` (${describeChoice(choice, first[i], chosen?.get(i))})`;
      return first[i].state === 'off' ? ' (off)' : '';
    },
    values: results.map(({ method }, k) => ({
      heading: isComparison ? method : 'value',
      values: states[k].map(({ value }) => value),
      misses: Float64Array.from(states[k], missOf),
    })),
    limits: limits(
      first?.map(({ lower }) => lower) ?? problem.constraintLower,
      first?.map(({ upper }) => upper) ?? problem.constraintUpper,
    ),
    multipliers: results.map(({ method, multipliers }) => ({
      heading: isComparison ? `λ ${method}` : 'multiplier',
      values: multipliers,
    })),
  };
}

function limits(lower: ArrayLike<number>, upper: ArrayLike<number>): Column[] {
  return [
    { heading: 'lower', values: lower },
    { heading: 'upper', values: upper },
  ];
}

function missOf({ state, value, lower, upper }: ConstraintState): number {
  if (state === 'undefined') return Infinity;
  return state === 'violated' ? excess(value, lower, upper) : 0;
}
