import type { ExpressionNode } from './node.js';
import { layOut, type Piece } from './layout.js';
import { nameSharedNodes } from './sharing.js';
import { Precedence } from './grammar.js';

/** Text this short is always written out in full, however much of it repeats. */
const ALWAYS_EXPANDED_LENGTH: number = 10_000;
/** Leaves room for the rest of a one-line message. */
const BRIEF_LENGTH: number = 80;

/** Where Node's console.log looks for a custom form. The symbol needs no import from Node. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

/** Fixed text and expressions, in reading order. */
export type Passage = readonly (string | ExpressionNode)[];

/** The whole text, in length linear in the graph: heavy repeats get names, defined at the end. */
export function print(passage: Passage): string {
  const short = write(toPieces(passage), ALWAYS_EXPANDED_LENGTH);
  if (short.length <= ALWAYS_EXPANDED_LENGTH) return short;

  const names = nameSharedNodes(passage.filter((part) => typeof part !== 'string'));
  const lines = [write(toPieces(passage), Infinity, names)];
  if (names.size > 0) lines.push('where');
  for (const [node, name] of names) {
    lines.push(`  ${name} = ${write(layOut(node).pieces, Infinity, names)}`);
  }
  return lines.join('\n');
}

/** The beginning of the text, for messages. */
export function printBriefly(expression: ExpressionNode, limit: number = BRIEF_LENGTH): string {
  const text = write(toPieces([expression]), limit);
  return text.length > limit ? `${text.slice(0, limit)}…` : text;
}

function toPieces(passage: Passage): Piece[] {
  return passage.map((part: string | ExpressionNode): Piece =>
    typeof part === 'string' ? part : { node: part, needs: Precedence.Lowest },
  );
}

/** Stops as soon as the text is longer than `limit`. */
function write(
  pieces: readonly Piece[],
  limit: number,
  names?: ReadonlyMap<ExpressionNode, string>,
): string {
  const pending = pieces.toReversed();
  const output: string[] = [];
  let length = 0;
  while (pending.length > 0 && length <= limit) {
    const piece = pending.pop() as Piece;
    const text = typeof piece === 'string' ? piece : names?.get(piece.node);
    if (text !== undefined) {
      output.push(text);
      length += text.length;
    } else if (typeof piece !== 'string') {
      const { precedence, pieces: inner } = layOut(piece.node, piece.within);
      if (precedence < piece.needs) pending.push(')');
      for (let index = inner.length - 1; index >= 0; index--) pending.push(inner[index]);
      if (precedence < piece.needs) pending.push('(');
    }
  }
  return output.join('');
}
