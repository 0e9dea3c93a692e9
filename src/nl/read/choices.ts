import type { Variable } from '../../expression/symbols.js';
import { complementsRow, orderedSetRow } from '../../model/choices.js';
import type { Row } from '../../model/constraints.js';
import type { Listing } from '../../model/node-list.js';
import { checkLimit, MAX_SET_MEMBERS } from '../limits.js';
import type { Names } from './names.js';
import type { Segments } from './segments.js';
import { suffixValues } from './suffixes.js';

/** The complementarity constraints by row, and after the file's rows its special ordered sets. */
export function choicesOf(
  { constraintBounds, constraints, suffixes }: Segments,
  listing: Listing,
  variables: readonly Variable[],
  names: Names,
): Map<number, Row> {
  const rows = new Map<number, Row>();
  for (const [i, j] of constraintBounds?.partners ?? []) {
    const body = listing.expressions()[listing.roots[i]];
    rows.set(i, complementsRow(names.constraint(i), body, variables[j], variables[j]));
  }
  // The modeller's sets are of type 1 if their number is positive. Those that AMPL makes for piecewise-linear terms are of type 2.
  const kinds = [
    ['sosno', 'ref', (set: number): number => (set > 0 ? 1 : 2)],
    ['sos', 'sosref', (): number => 2],
  ] as const;
  let position = constraints.count;
  for (const [membership, order, widthOf] of kinds) {
    const weights = suffixValues(suffixes, 'variable', order);
    const sets = new Map<number, Variable[]>();
    for (const [j, set] of suffixValues(suffixes, 'variable', membership)) {
      if (set !== 0) (sets.get(set) ?? sets.set(set, []).get(set))?.push(variables[j]);
    }
    for (const [set, members] of sets) {
      checkLimit(members.length, MAX_SET_MEMBERS, 'members in one special ordered set');
      members.sort(
        (a, b) => (weights.get(a.index) ?? 0) - (weights.get(b.index) ?? 0) || a.index - b.index,
      );
      rows.set(position++, orderedSetRow(members, widthOf(set)));
    }
  }
  return rows;
}
