import type { ModelDefinition } from '../../model/definition.js';

/** The kind of suffix that gives variables real values. */
const REAL_ON_VARIABLES = 4;

/** Under Ipopt's names, which Pyomo and JuMP read, and in its order, on which Pyomo's APPSI relies. */
const SUFFIXES = [
  { name: 'ipopt_zU_out', bound: 'upper', side: 1 },
  { name: 'ipopt_zL_out', bound: 'lower', side: -1 },
] as const;

/**
 * The lines that give each bound its dual, −ν: the rate at which the objective follows the bound.
 * An idle bound gets its 0 in writing, since scripts look it up. `order` lists the file's variables.
 */
export function boundDualLines(
  { variables, sense }: ModelDefinition,
  boundMultipliers: readonly number[],
  order: readonly number[],
): string[] {
  const direction = sense === 'maximize' ? -1 : 1;
  return SUFFIXES.flatMap(({ name, bound, side }) => {
    const entries: string[] = [];
    order.forEach((j, position) => {
      const isPressed = direction * side * boundMultipliers[j] > 0;
      if (isPressed) entries.push(`${position} ${-boundMultipliers[j]}`);
      else if (Number.isFinite(variables[j][bound])) entries.push(`${position} 0`);
    });
    // The name's length counts its closing null, and the zeros say that no table follows.
    const heading = `suffix ${REAL_ON_VARIABLES} ${entries.length} ${name.length + 1} 0 0`;
    return [heading, name].concat(entries);
  });
}
