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

/** Levenshtein's distance, one row of its table at a time. */
function editDistance(first: string, second: string): number {
  let row = Array.from({ length: second.length + 1 }, (_, k) => k);
  for (let i = 0; i < first.length; i++) {
    const next = [i + 1];
    for (let k = 0; k < second.length; k++) {
      next.push(Math.min(row[k] + (first[i] === second[k] ? 0 : 1), row[k + 1] + 1, next[k] + 1));
    }
    row = next;
  }
  return row[second.length];
}
