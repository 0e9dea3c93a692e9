import { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { isSame, toArray } from '../../problem/vectors.js';
import { floats, floatsFrom, ints } from '../../wasm/arena.js';
import { Restriction } from '../restriction.js';
import { placesOf, REMOVED, type Substitution } from '../substitution.js';
import type { PrimalDual, Reduction } from '../transformation.js';
import { NONE } from './definitions.js';
import { mergeMultipliers, MultiplierRecovery } from './multipliers.js';
import type { Reducer } from './reducer.js';

/** Removes the rows that a reducer found, the variables that they define, and those that are fixed. */
export class Presolve implements Reduction {
  readonly problem: Restriction;

  constructor(
    private readonly original: Problem,
    private readonly reducer: Reducer,
  ) {
    this.problem = new Restriction(original, substitutionOf(reducer, original));
  }

  /** Call after the reducer has run again. */
  load(): boolean {
    const old = this.problem.substitution;
    const { rows, places, factors, offsets } = substitutionOf(this.reducer, this.original);
    const isAlike = (a: Int32Array, b: Int32Array): boolean =>
      a.length === b.length && a.every((item, k) => item === b[k]);
    if (!isAlike(rows, old.rows) || !isAlike(places, old.places) || !isSame(factors, old.factors))
      return false;
    old.offsets.set(offsets);
    this.problem.reload();
    return true;
  }

  forward(start: PrimalDual): PrimalDual {
    const { problem } = this;
    const multipliers = new Float64Array(start.multipliers);
    mergeMultipliers(this.reducer, multipliers);
    return {
      x: problem.project(start.x),
      multipliers: Float64Array.from(problem.substitution.rows, (row) => multipliers[row]),
    };
  }

  restorePoint(x: ArrayLike<number>): number[] {
    return toArray(this.problem.embed(floatsFrom(x)));
  }

  restoreMultipliers(point: PrimalDual, isActive: (variable: number) => boolean): number[] {
    const { original, problem } = this;
    const { places } = problem.substitution;
    const at = new Evaluation(original, problem.embed(floatsFrom(point.x)));
    at.computeDerivatives();
    const multipliers = floatsFrom(problem.embedMultipliers(floatsFrom(point.multipliers)));
    const isOnBound = new Uint8Array(original.variableCount).map((_, j) =>
      Number(places[j] === REMOVED || isActive(places[j])),
    );
    const slopes = at.lagrangianGradient(multipliers);
    new MultiplierRecovery(
      this.reducer,
      original.sense,
      multipliers,
      isOnBound,
      slopes,
    ).undoSteps();
    return toArray(multipliers);
  }
}

function substitutionOf(
  { definitions, bounds, limits, steps }: Reducer,
  problem: Problem,
): Substitution {
  const { variableCount, constraintCount } = problem;
  const { lower, upper } = bounds;
  const [variables, rows] = [ints(variableCount), ints(constraintCount - steps.count)];
  let count = 0;
  // @wasm
  for (let j = 0; j < variableCount; j++) {
    if (definitions.parents[j] === NONE && lower[j] !== upper[j]) variables[count++] = j;
  }
  // @wasm
  for (let i = 0, k = 0; i < constraintCount; i++) if (steps.isRemoved[i] === 0) rows[k++] = i;
  const places = placesOf(variables.subarray(0, count), problem);
  const [factors, offsets] = [floats(places.length).fill(1), floats(variableCount)];
  // @wasm
  for (let j = 0; j < variableCount; j++) {
    const root = definitions.rootOf(j);
    places[j] = places[root];
    factors[j] = definitions.factor;
    offsets[j] = definitions.offset + (places[j] === REMOVED ? factors[j] * lower[root] : 0);
  }
  const ranges = { lower, upper, constraintLower: limits.lower, constraintUpper: limits.upper };
  return { variables: variables.subarray(0, count), rows, places, factors, offsets, ranges };
}
