import type { Variable } from '../../expression/symbols.js';
import type { WarmStart } from '../../solve/options.js';
import type { GivenFactors } from '../../transform/scaling.js';
import type { Source } from './read.js';
import { suffixValues, type NlSuffix } from './suffixes.js';

// What a file says about how to solve it, in Ipopt's suffixes.

export const SCALING_FACTOR: string = 'scaling_factor';
const BOUND_DUALS = ['ipopt_zL_in', 'ipopt_zU_in'];
/** Beyond this factor or its inverse, the square of a scaled value could leave the doubles. */
const LARGEST_FACTOR = 1e100;

/** A variable's factor brings it to about 1, so its scale is the inverse. */
export function giveScales({ suffixes }: Source, variables: readonly Variable[]): void {
  for (const [j, factor] of factorsOf(suffixes, 'variable'))
    variables[j].set({ scale: 1 / factor });
}

export function givenFactors({ suffixes }: Source): GivenFactors | undefined {
  const objective = factorsOf(suffixes, 'objective').get(0);
  const rows = factorsOf(suffixes, 'constraint');
  return objective !== undefined || rows.size > 0 ? { objective, rows } : undefined;
}

/** A file with duals continues an earlier solve. Those of its constraints are in the model already. */
export function givenWarmStart(
  { suffixes, hasDuals }: Source,
  variables: readonly Variable[],
): WarmStart | undefined {
  const [lower, upper] = BOUND_DUALS.map((name) => suffixValues(suffixes, 'variable', name));
  if (!hasDuals && lower.size + upper.size === 0) return undefined;
  const duals = variables.map((_, j) => (lower.get(j) ?? 0) + (upper.get(j) ?? 0));
  return {
    x: variables.map(({ start }) => start),
    boundMultipliers: duals.map((dual) => (Number.isFinite(dual) ? -dual : 0)),
  };
}

/** AMPL writes 0 for a suffix that was never set. */
function factorsOf(suffixes: readonly NlSuffix[], kind: NlSuffix['kind']): Map<number, number> {
  const given = [...suffixValues(suffixes, kind, SCALING_FACTOR)];
  return new Map(
    given.filter(([, factor]) => factor >= 1 / LARGEST_FACTOR && factor <= LARGEST_FACTOR),
  );
}
