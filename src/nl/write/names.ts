import { escape } from './lines.js';

/** What would break a line, not survive UTF-8, or be trimmed by a reader. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029]|^\s|\s$/gu;

export interface NameFile {
  readonly text: string;
  /** In bytes. The header of the `.nl` file states it. */
  readonly longest: number;
}

/** The text of a `.row` or `.col` file: one line for each name, and no two alike. */
export function writeNames(names: readonly string[]): NameFile {
  const encoder = new TextEncoder();
  const lines = new Set<string>();
  let longest = 0;
  for (const name of names) {
    let line = escape(name, UNSAFE);
    while (lines.has(`${line}\n`)) line += '_';
    lines.add(`${line}\n`);
    // UTF-8 takes at most three bytes for each unit of a string.
    if (3 * line.length > longest) longest = Math.max(longest, encoder.encode(line).length);
  }
  return { text: [...lines].join(''), longest };
}
