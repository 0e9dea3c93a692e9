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
export function namesIn(formula: string): string[] {
  return [...new Set(mentionsIn(formula).map(({ name }) => name))];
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
  const columns = data.names;
  const mentions = mentionsIn(formula, columns);
  const fail = (cause: string, { offset }: Mention): never => {
    throw new FormulaError(cause, formula, offset);
  };
  const equals = [...tokenize([formula], formula)].find(({ text }) => text === '=')?.offset ?? 0;
  const sideOf = ({ offset }: Mention): Mention[] =>
    mentions.filter((other) => other.offset < equals === offset < equals);
  const hasData = (side: readonly Mention[]): boolean =>
    side.some(({ name }) => columns.includes(name));
  const unused = columns.filter((column) => !mentions.some(({ name }) => name === column));
  const parameters: string[] = [];
  const warnings: string[] = [];
  for (const mention of mentions) {
    const { name, offset } = mention;
    if (name === 'pi' || [columns, declared, parameters].some((known) => known.includes(name)))
      continue;
    if (CALLEES.has(name)) {
      fail(
        `To call the function, write ${name}(…). For a parameter, choose another name.`,
        mention,
      );
    }
    const side = sideOf(mention);
    const meant = unused.find((column) => isNearly(name, column));
    const isObserved = offset < equals && side.length === 1;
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
    } else if (name === 'e' && /^e\s*(\^|\*\*)/.test(formula.slice(offset))) {
      warnings.push('"e" is fitted as a parameter. For the exponential function, write exp(…).');
    }
    parameters.push(name);
  }
  if (!hasData(mentions)) {
    throw new ModelError(
      `The formula of fit uses no column of the data. ${data.describeColumns()}`,
    );
  }
  if (equals === 0 && parameters.length > 1 && columns.length - unused.length === 1) {
    warnings.push('The formula has no "=", so it is fitted to 0.');
  }
  // As in y = a * x + b over the columns t and y, which could only fit a constant.
  const right = mentions.filter(({ offset }) => offset > equals);
  if (!hasData(right) && right.filter(({ name }) => parameters.includes(name)).length > 1) {
    if (!mentions.some(({ name, offset }) => offset < equals && parameters.includes(name))) {
      fail(`No name on the right is a column of the data. ${data.describeColumns()}`, right[0]);
    }
  }
  return { parameters, warnings };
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

/** Apart from case, punctuation and a unit in brackets, or by a slip. v0 beside v is no slip. */
function isNearly(name: string, column: string): boolean {
  const letters = (text: string): string =>
    text
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]/gu, '');
  const given = letters(name);
  return [column, column.replace(/\s*([([].*|\s\/.*)/, '')].map(letters).some((known) => {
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
