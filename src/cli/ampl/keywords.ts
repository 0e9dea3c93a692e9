import { numberRule, type Rule } from '../../settings.js';
import { formatTable } from '../../table.js';
import { UsageError } from '../failure.js';
import { keywordOf, parseValue, SOLVER_OPTIONS } from '../solver-options.js';
import { suggest } from '../suggestion.js';
import { INERT_OPTIONS } from './ipopt-options.js';

interface Keyword {
  readonly name: string;
  readonly description: string;
  readonly rule: Rule;
  /** The keyword that this one is another name for. */
  readonly sameAs?: string;
  readonly isInert?: true;
}

export interface Assignment {
  /** What it sets: the same for all names of one keyword. */
  readonly key: string;
  /** The name that was used, in lower case. */
  readonly name: string;
  readonly value: string | number;
  readonly hasEffect: boolean;
}

/** The top of Ipopt's print_level. */
const HIGHEST_LEVEL = 12;
/** All four of wantsol's bits. */
const HIGHEST_WANTSOL = 15;

function upTo(highest: number): Rule {
  return numberRule(
    `a whole number from 0 to ${highest}`,
    (value) => Number.isInteger(value) && value >= 0 && value <= highest,
  );
}

function oneOf(...choices: string[]): Rule {
  return {
    expected: `one of ${choices.join(', ')}`,
    accepts: (value): boolean => choices.includes(String(value).toLowerCase()),
  };
}

const TEXT: Rule = { expected: 'text', accepts: (value): boolean => typeof value === 'string' };

const OWN: readonly Keyword[] = SOLVER_OPTIONS.map((option) => ({
  ...option,
  name: keywordOf(option),
}));

function like(original: string, name: string, sameAs?: string): Keyword {
  const { rule } = OWN.find((keyword) => keyword.name === original) as Keyword;
  return { name, description: `as ${original}`, rule, sameAs };
}

const KEYWORDS: readonly Keyword[] = [
  ...OWN,
  {
    name: 'relax',
    description: '1 to ignore integrality (default: 0, but 1 under the name ipopt)',
    rule: upTo(1),
  },
  { name: 'outlev', description: '0 for no log', rule: upTo(HIGHEST_LEVEL) },
  {
    name: 'wantsol',
    description:
      'without -AMPL, a sum: 1 write .sol, 2 print variables, 4 print duals, 8 print no message',
    rule: upTo(HIGHEST_WANTSOL),
  },
  { name: 'version', description: 'print the version first; takes no value', rule: upTo(1) },
  like('tolerance', 'tol', 'tolerance'),
  like('max_iterations', 'max_iter', 'max_iterations'),
  like('max_iterations', 'maxit', 'max_iterations'),
  // Each of the time limits holds, so none replaces another.
  like('time_limit', 'max_cpu_time'),
  like('time_limit', 'max_wall_time'),
  { name: 'print_level', description: 'as outlev', rule: upTo(HIGHEST_LEVEL), sameAs: 'outlev' },
  {
    name: 'sb',
    description: 'yes to leave out the banner; there is none',
    rule: oneOf('yes', 'no'),
  },
  { name: 'output_file', description: 'a file that gets the log too', rule: TEXT },
  { name: 'file_print_level', description: 'outlev for that file', rule: upTo(HIGHEST_LEVEL) },
  { name: 'file_append', description: 'yes to add to that file', rule: oneOf('yes', 'no') },
  { name: 'option_file_name', description: 'a file of further options', rule: TEXT },
  {
    name: 'warm_start_init_point',
    description: "no to start cold although the model's file holds duals",
    rule: oneOf('yes', 'no'),
  },
  {
    name: 'nlp_scaling_method',
    description: 'user-scaling to use the suffix scaling_factor, gradient-based not to',
    rule: oneOf('user-scaling', 'gradient-based', 'equilibration-based', 'none'),
  },
  {
    name: 'obj_scaling_factor',
    description: 'below 0 to swap minimising and maximising',
    rule: numberRule('a finite number', Number.isFinite),
  },
  // Scripts try names here to learn which solvers there are, so a wrong one must fail.
  {
    name: 'linear_solver',
    description: "has no effect, as have Ipopt's options that are not listed here",
    rule: oneOf(
      ...'ma27 ma57 ma77 ma86 ma97 pardiso pardisomkl spral wsmp mumps custom'.split(' '),
    ),
    isInert: true,
  },
];

/** What an AMPL solver prints for `-=`. */
export function listKeywords(): string {
  return formatTable(KEYWORDS.map(({ name, description }) => [name, description]));
}

/** Checks one `key=value`. Keywords ignore case, and so do values that are chosen from a list. */
export function assign(spelling: string, text: string | undefined): Assignment {
  const name = spelling.toLowerCase();
  const keyword = KEYWORDS.find((known) => known.name === name);
  if (!keyword && !isInert(name)) {
    const known = [...KEYWORDS.map((other) => other.name), ...INERT_OPTIONS];
    const advice = suggest(name, known) || ' sharpopt -= lists the options.';
    throw new UsageError(`There is no option ${JSON.stringify(spelling)}.${advice}`);
  }
  if (text === undefined) throw new UsageError(`${spelling} must be given a value.`);
  if (!keyword) return { key: name, name, value: text, hasEffect: false };
  const { rule, sameAs = name } = keyword;
  const parsed = parseValue(rule, spelling, text);
  const value = typeof parsed === 'string' && rule !== TEXT ? parsed.toLowerCase() : parsed;
  return { key: sameAs, name, value, hasEffect: !keyword.isInert };
}

/** With the prefix `resto.`, an option is for Ipopt's restoration phase alone. */
function isInert(name: string): boolean {
  const bare = name.replace(/^resto\./, '');
  return (
    INERT_OPTIONS.includes(bare) || (bare !== name && KEYWORDS.some((known) => known.name === bare))
  );
}
