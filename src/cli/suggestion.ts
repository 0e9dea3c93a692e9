import { editDistance } from '../edit-distance.js';

/** A name this many edits away, or a third of its length if that is more, may be a slip of the hand. */
const FEW_EDITS = 2;
const EDITED_SHARE = 1 / 3;

/** A question to append to a refusal, or nothing if no known name is near. */
export function suggest(given: string, known: Iterable<string>): string {
  let nearest: string | undefined;
  let limit = Math.max(FEW_EDITS, Math.floor(EDITED_SHARE * given.length));
  for (const name of known) {
    if (Math.abs(name.length - given.length) > limit) continue;
    const edits = editDistance(given.toLowerCase(), name.toLowerCase());
    if (edits <= limit) [nearest, limit] = [name, edits - 1];
  }
  return nearest === undefined ? '' : ` Did you mean ${JSON.stringify(nearest)}?`;
}
