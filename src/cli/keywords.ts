import { UsageError } from './failure.js';
import { keywordOf, parseValue, SOLVER_OPTIONS, type SolverFlags } from './solver-options.js';

/** `key=value`, `key = value` or `key value`, with the value bare or in either kind of quotes. */
const ASSIGNMENT = /(=*[^\s=]+|=+)\s*=?\s*(?:"([^"]*)"|'([^']*)'|(\S*))/g;

/** Reads AMPL's solver options. Keywords ignore case, and the last assignment of each counts. */
export function parseKeywords(text: string): SolverFlags {
  const flags: Record<string, string | number> = {};
  for (const [, keyword, doubleQuoted, singleQuoted, bare] of text.matchAll(ASSIGNMENT)) {
    const option = SOLVER_OPTIONS.find((known) => keywordOf(known) === keyword.toLowerCase());
    if (!option) {
      const known = SOLVER_OPTIONS.map(keywordOf).join(', ');
      throw new UsageError(`There is no option ${JSON.stringify(keyword)}. Choose from ${known}.`);
    }
    flags[option.key] = parseValue(option, keyword, doubleQuoted ?? singleQuoted ?? bare);
  }
  return flags;
}
