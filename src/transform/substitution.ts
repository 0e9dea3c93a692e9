import type { Problem } from '../problem/problem.js';
import { floats, ints } from '../wasm/arena.js';

export const REMOVED = -1;

/** Which rows and columns of a problem remain. Variable j is factors[j] · x[places[j]] + offsets[j], or that offset alone. */
export interface Substitution {
  /** The variables and the rows that remain, in order. */
  readonly variables: Int32Array;
  readonly rows: Int32Array;
  /** Over the variables and then the links. */
  readonly places: Int32Array;
  readonly factors: Float64Array;
  /** Over the whole problem, and read at each `reload`. */
  readonly offsets: Float64Array;
  readonly ranges: Pick<Problem, 'lower' | 'upper' | 'constraintLower' | 'constraintUpper'>;
}

/** Where these variables go, and the links after them. */
export function placesOf(variables: Int32Array, { variableCount, linkCount }: Problem): Int32Array {
  const places = ints(variableCount + linkCount).fill(REMOVED);
  // @wasm
  for (let k = 0; k < variables.length; k++) places[variables[k]] = k;
  for (let link = 0; link < linkCount; link++)
    places[variableCount + link] = variables.length + link;
  return places;
}

export function allRows({ constraintCount }: Problem): Int32Array {
  const rows = ints(constraintCount);
  // @wasm
  for (let i = 0; i < constraintCount; i++) rows[i] = i;
  return rows;
}

/** The same substitution in another problem over the same variables, all of whose rows remain. */
export function carryOver(
  substitution: Substitution,
  whole: Problem,
  other: Problem,
): Substitution {
  const { variables, offsets, ranges } = substitution;
  const places = placesOf(variables, other);
  const factors = floats(places.length).fill(1);
  places.set(substitution.places.subarray(0, whole.variableCount));
  factors.set(substitution.factors.subarray(0, whole.variableCount));
  const { constraintLower, constraintUpper } = other;
  return {
    variables,
    rows: allRows(other),
    places,
    factors,
    offsets,
    ranges: { lower: ranges.lower, upper: ranges.upper, constraintLower, constraintUpper },
  };
}
