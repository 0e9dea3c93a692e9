import type { ConstraintState } from '../diagnosis/constraint-states.js';
import type { Choice } from '../model/definition.js';

/** What became of a choice, in a word or two. `chosen` is its entry in the search's solution. */
export function describeChoice(
  { kind }: Choice,
  { state }: ConstraintState,
  chosen: readonly number[] = [],
): string {
  if (state === 'off' || state === 'violated') return state;
  if (kind === 'implies') return chosen.length > 0 ? 'in force' : 'idle';
  if (kind !== 'either' || chosen.length === 0) return 'met';
  return `alternative${chosen.length > 1 ? 's' : ''} ${chosen.join(', ')}`;
}
