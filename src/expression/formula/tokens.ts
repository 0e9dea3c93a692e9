import { quote } from '../checks.js';
import { IDENTIFIER } from '../grammar.js';
import { FormulaError } from './error.js';

export interface Token {
  readonly kind: 'number' | 'name' | 'quoted' | 'symbol' | 'hole' | 'end';
  readonly text: string;
  /** Position in the formula. */
  readonly offset: number;
}

/** Stands for an interpolation in the text that errors show. */
export const HOLE: string = '${…}';

const PATTERNS: readonly (readonly [Token['kind'], RegExp])[] = [
  ['symbol', /\*\*|[<>=!]=|[-+*/^()[\],<>=]/y],
  ['number', /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y],
  // Literal subscripts belong to the name, because a scope may hold "y[0]" itself.
  ['name', new RegExp(String.raw`${IDENTIFIER}(?:\[\d+\]){0,8}`, 'uy')],
  ['quoted', /"(?:[^"\\]|\\.){0,10000}"/y],
];

const SPACE: RegExp = /\s*/y;

/** The tokens of the text segments, with a hole between each two, and last an end. */
export function* tokenize(segments: readonly string[], formula: string): Generator<Token, void> {
  let base = 0;
  for (const [index, segment] of segments.entries()) {
    if (index > 0) yield { kind: 'hole', text: HOLE, offset: base - HOLE.length };
    let position = skipSpace(segment, 0);
    while (position < segment.length) {
      const token = read(segment, position, base, formula);
      yield token;
      position = skipSpace(segment, position + token.text.length);
    }
    base += segment.length + HOLE.length;
  }
  yield { kind: 'end', text: '', offset: formula.length };
}

function skipSpace(segment: string, position: number): number {
  SPACE.lastIndex = position;
  SPACE.test(segment);
  return SPACE.lastIndex;
}

function read(segment: string, position: number, base: number, formula: string): Token {
  const offset = base + position;
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = position;
    if (pattern.test(segment)) {
      return { kind, text: segment.slice(position, pattern.lastIndex), offset };
    }
  }
  const character = String.fromCodePoint(segment.codePointAt(position) as number);
  throw new FormulaError(`Unexpected character ${quote(character)}.`, formula, offset);
}
