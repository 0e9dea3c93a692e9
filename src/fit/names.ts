import { editDistance } from '../edit-distance.js';
import { ModelError } from '../errors.js';
import { quote } from '../expression/checks.js';
import { CALLEES } from '../expression/formula/calls.js';
import { FormulaError } from '../expression/formula/error.js';
import { translate } from '../expression/formula/parser.js';
import { Action } from '../expression/formula/program.js';
import { tokenize } from '../expression/formula/tokens.js';
import { asTyped, type FitData } from './data.js';

/** A slip of the hand is one edit for each this many letters. Short names differ by one edit anyway. */
const LETTERS_PER_EDIT = 4;
const POWER_OF_E = /^e\s*(\^|\*\*)/;

export interface FormulaNames {
  /** The names that are neither columns nor declared, in the order of the formula. */
  readonly parameters: readonly string[];
  readonly warnings: readonly string[];
}

interface Mention {
  readonly name: string;
  readonly offset: number;
}

/** Every name in a formula but those of its functions. */
export function namesIn(formula: string, columns: readonly string[] = []): string[] {
  return [...new Set(mentionsIn(formula, columns).map(({ name }) => name))];
}

/**
 * Every name that is no column is a parameter, so a misspelt column would be fitted as one. That gets a
 * warning, or an error if it leaves a side of the formula without data.
 */
export function readNames(
  formula: string,
  data: FitData,
  declared: readonly string[],
): FormulaNames {
  const mentions = mentionsIn(formula, data.names);
  const columns = new Set(data.names);
  const known = new Set([...columns, ...declared, 'pi']);
  const named = new Set(mentions.map(({ name }) => name));
  const unused = data.names.filter((column) => !named.has(column));
  const equals = [...tokenize([formula], formula)].find(({ text }) => text === '=')?.offset ?? -1;
  const [left, right] = [true, false].map((isLeft) =>
    mentions.filter(({ offset }) => offset < equals === isLeft),
  );
  const hasData = (side: readonly Mention[]): boolean => side.some(({ name }) => columns.has(name));
  const fail = (cause: string, { offset }: Mention): never => {
    throw new FormulaError(cause, formula, offset);
  };

  const parameters = new Set<string>();
  const warnings: string[] = [];
  for (const mention of mentions) {
    const { name, offset } = mention;
    if (known.has(name) || parameters.has(name)) continue;
    if (CALLEES.has(name)) {
      fail(
        `To call the function, write ${name}(…). For a parameter, choose another name.`,
        mention,
      );
    }
    const side = offset < equals ? left : right;
    const meant = unused.find((column) => isNearly(name, column));
    const isObserved = side === left && left.length === 1;
    if (isObserved || formula[offset] === '"' || (meant && !hasData(side))) {
      const advice = meant ? `Did you mean ${asTyped(meant)}?` : data.describeColumns();
      fail(
        `The data has no column ${quote(name)}. ${advice} If it is a parameter, give it a start.`,
        mention,
      );
    }
    if (meant) {
      warnings.push(
        `${quote(name)} is fitted as a parameter. Did you mean the column ${asTyped(meant)}?`,
      );
    } else if (POWER_OF_E.test(formula.slice(offset))) {
      warnings.push('"e" is fitted as a parameter. For the exponential function, write exp(…).');
    }
    parameters.add(name);
  }

  if (!hasData(mentions)) {
    throw new ModelError(
      `The formula of fit uses no column of the data. ${data.describeColumns()}`,
    );
  }
  // As in y = a * x + b over the columns t and y, which could only fit a constant.
  if (parameters.size > 1 && !hasData(right) && !left.some(({ name }) => parameters.has(name))) {
    fail(`No name on the right is a column of the data. ${data.describeColumns()}`, right[0]);
  }
  if (parameters.size > 1 && equals < 0 && columns.size - unused.length === 1) {
    warnings.push('The formula has no "=", so it is fitted to 0.');
  }
  return { parameters: [...parameters], warnings };
}

function mentionsIn(formula: string, columns: readonly string[] = []): Mention[] {
  // Outside its quotes, a name such as Time (s) is a syntax error or a call, whose message would mislead.
  const unquoted = formula.replace(/"(?:[^"\\]|\\.)*"/g, (text) => ' '.repeat(text.length));
  try {
    return translate([formula], true).steps.flatMap(({ action, argument, offset }) =>
      action === Action.Name ? [{ name: argument, offset }] : [],
    );
  } catch (error) {
    const bare = columns.find(
      (name) => asTyped(name) !== name && /\p{L}/u.test(name) && unquoted.includes(name),
    );
    if (!bare) throw error;
    const cause = `Write the name of this column in double quotes: ${asTyped(bare)}.`;
    throw new FormulaError(cause, formula, unquoted.indexOf(bare));
  }
}

/** Apart from case, punctuation and a unit, or by a slip. v0 beside v is no slip. */
export function isNearly(name: string, column: string): boolean {
  const letters = (text: string): string =>
    text
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]/gu, '');
  const given = letters(name);
  return [column, column.replace(/[([/].*/, '')].map(letters).some((known) => {
    if (known === given) return true;
    const edits = Math.floor(Math.max(given.length, known.length) / LETTERS_PER_EDIT);
    const isNumbered = given.replace(/\d+$/, '') === known.replace(/\d+$/, '');
    return (
      !isNumbered &&
      Math.abs(given.length - known.length) <= edits &&
      editDistance(given, known) <= edits
    );
  });
}
