import type { Command } from 'commander';
import { LOSS_NAME, type LossName } from '../fit/loss.js';
import { MISSING } from '../fit/options.js';
import type { Rule } from '../settings.js';
import { TABLE_RULES, type TableOptions } from '../table/options.js';
import { UsageError } from './failure.js';
import { parseParameterValue, type ParameterValue } from './parameters.js';
import { parseValue, type SolverFlags } from './solver-options.js';

export interface FitFlags extends Omit<SolverFlags, 'set' | 'relax' | 'engine'>, TableOptions {
  readonly start?: readonly ParameterValue[];
  readonly lower?: readonly ParameterValue[];
  readonly upper?: readonly ParameterValue[];
  readonly sigma?: string;
  readonly relativeSigma?: boolean;
  readonly loss?: LossName;
  readonly missing?: 'error' | 'skip';
  readonly json?: boolean;
  readonly report?: string;
}

/** Words for the characters that are awkward to type in a shell. */
const CHARACTERS: ReadonlyMap<string, string> = new Map([
  ['comma', ','],
  ['point', '.'],
  ['semicolon', ';'],
  ['space', ' '],
  ['tab', '\t'],
  ['\\t', '\t'],
]);

/** Those that say what to fit, and how to read the table. */
export function addFitFlags(command: Command): Command {
  const addValues = (flag: string, description: string): Command =>
    command.option(
      `${flag} <name=value>`,
      `${description}; may be repeated`,
      (text: string, earlier: ParameterValue[] = []) => [
        ...earlier,
        ...text.split(/,(?=[^,=]+=)/).map((part) => parseParameterValue(part, flag)),
      ],
    );
  const add = (flag: string, placeholder: string, description: string, rule: Rule): Command =>
    command.option(`${flag} <${placeholder}>`, description, (text: string) =>
      parseValue(rule, flag, CHARACTERS.get(text) ?? text),
    );
  addValues('--start', 'start a parameter here instead of searching');
  addValues('--lower', 'keep a parameter at or above this');
  addValues('--upper', 'keep a parameter at or below this');
  command
    .option('--sigma <column>', "each row's standard deviation: a column, or one number for all")
    .option('--relative-sigma', 'use sigma only to weigh the rows against each other');
  add('--loss', 'name', 'squares, huber, cauchy or absolute (default: squares)', LOSS_NAME);
  add('--missing', 'what', 'error, or skip rows that lack a number (default: error)', MISSING);
  add(
    '--delimiter',
    'character',
    'between cells: a character, tab or space',
    TABLE_RULES.delimiter,
  );
  add('--decimal', 'mark', 'the decimal mark: . or ,', TABLE_RULES.decimal);
  add('--dates', 'order', 'day-first or month-first', TABLE_RULES.dates);
  add(
    '--time-unit',
    'unit',
    'count dates and times in seconds, minutes, hours, days or years',
    TABLE_RULES.timeUnit,
  );
  add(
    '--encoding',
    'name',
    'of a table that is not in Unicode, such as windows-1251',
    TABLE_RULES.encoding,
  );
  return command.option(
    '--names <list>',
    'name the columns from the left, as in t,counts',
    readNames,
  );
}

function readNames(text: string): string[] {
  const names = text.split(',').map((name) => name.trim());
  if (TABLE_RULES.names.accepts(names)) return names;
  throw new UsageError(
    `--names must be ${TABLE_RULES.names.expected}, but is ${JSON.stringify(text)}.`,
  );
}
