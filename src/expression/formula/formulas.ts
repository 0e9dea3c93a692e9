import { LimitError, ModelError } from '../../errors.js';
import { describe, wrongValue } from '../checks.js';
import type { Expression } from '../expression.js';
import { Forms } from './forms.js';
import { translate } from './parser.js';
import { run, type FormulaValue, type Scope } from './run.js';

/** Parsing takes up to a few hundred bytes a character, so more could exhaust a default heap. */
const MAXIMUM_LENGTH: number = 5_000_000;

/** JavaScript passes the same array each time one template runs, so a loop parses it once. */
const templates: WeakMap<TemplateStringsArray, Forms> = new WeakMap();

/** Builds an expression from a template: expr`(${x} - 2)^2 + sum(${y})`. */
export function expr(strings: TemplateStringsArray, ...values: FormulaValue[]): Expression {
  const forms = templates.get(strings) ?? translateTemplate(strings);
  return (
    (Object.isFrozen(strings) ? forms.instance(values) : undefined) ?? run(forms.program, values)[0]
  );
}

/** Builds an expression from text. `scope` gives the meaning of each name in it. */
export function parse(formula: string, scope: Scope = {}): Expression {
  if (typeof formula !== 'string')
    throw wrongValue('The formula given to parse', 'a string', formula);
  if (typeof scope !== 'object' || scope === null) {
    throw wrongValue('The scope given to parse', 'an object such as { x, y }', scope);
  }
  if (formula.length > MAXIMUM_LENGTH) {
    throw new LimitError(
      `The formula has ${formula.length} characters, above the limit of ${MAXIMUM_LENGTH}. ` +
        'Parse its terms one by one and add them with sum.',
    );
  }
  return run(translate([formula]), [], scope)[0];
}

function translateTemplate(strings: TemplateStringsArray): Forms {
  if (!Array.isArray(strings) || !Array.isArray(strings.raw)) {
    throw new ModelError(
      `expr is a template tag, but was called with ${describe(strings)}. ` +
        'Write expr`${x} + 1` without brackets, or use parse(formula, scope).',
    );
  }
  // A segment with an invalid escape has no cooked form.
  const program = translate(
    strings.raw.map((raw: string, index: number): string => strings[index] ?? raw),
  );
  const forms = new Forms(program);
  if (Object.isFrozen(strings)) templates.set(strings, forms);
  return forms;
}
