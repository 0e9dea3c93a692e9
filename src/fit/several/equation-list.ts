import { ModelError } from '../../errors.js';
import { quote, wrongValue } from '../../expression/checks.js';
import { FormulaError } from '../../expression/formula/error.js';
import { IDENTIFIER } from '../../expression/grammar.js';
import { namesIn } from '../names.js';

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
/** A name, and its primes. Word processors turn ' into the other two. */
const LEFT_SIDE = new RegExp(
  String.raw`^\s*(${IDENTIFIER}(?:\[\d+\])*|${QUOTED})\s*(['′’]*)\s*$`,
  'u',
);
const LEIBNIZ = new RegExp(String.raw`^\s*d(${IDENTIFIER})\s*/\s*dt\s*$`, 'u');

/** One of the equations of a fit. */
export interface WrittenEquation {
  /** The name on the left, or else the whole left side. */
  readonly name: string;
  /** A `rate` has a prime. A `definition` has one name on the left, and an `other` an expression. */
  readonly kind: 'rate' | 'definition' | 'other';
  readonly right: string;
}

/** Whether the first argument of `fit` is a list of equations, or one differential equation. */
export function isSeveral(formula: unknown): boolean {
  return (
    Array.isArray(formula) ||
    (typeof formula === 'string' && /^[^=]*['′’]\s*=/.test(withoutQuotes(formula)))
  );
}

export function readEquationList(formula: unknown): WrittenEquation[] {
  const equations = [formula].flat().map(readOne);
  if (equations.length === 0) throw new ModelError('fit needs at least one equation.');
  const repeated = equations.find(
    ({ name }, k) => equations.findIndex((other) => other.name === name) < k,
  );
  if (repeated) throw new ModelError(`${quote(repeated.name)} has two equations.`);
  return equations;
}

/** Every name in the equations but those of functions, in their order. */
export function namesInList(
  equations: readonly WrittenEquation[],
  columns: readonly string[] = [],
): string[] {
  const names = equations.flatMap(({ name, kind, right }) => [
    ...(kind === 'other' ? namesIn(name, columns) : [name]),
    ...namesIn(right, columns),
  ]);
  return [...new Set(names)];
}

function readOne(text: unknown, position: number): WrittenEquation {
  if (typeof text !== 'string')
    throw wrongValue(`Equation ${position + 1} of fit`, `text such as "y' = -k * y"`, text);
  const equals = withoutQuotes(text).search(/(?<![<>=!])=(?!=)/);
  if (equals < 0)
    throw new FormulaError('Each of several equations needs an "=".', text, text.length);
  const [left, right] = [text.slice(0, equals), text.slice(equals + 1).trim()];
  const [, name, primes = ''] = LEFT_SIDE.exec(left) ?? [];
  const [, meant] = LEIBNIZ.exec(left) ?? [];
  if (meant) throw new FormulaError(`Write a derivative as ${meant}'.`, text, 0);
  if (primes.length > 1) {
    throw new FormulaError(
      `Write a second derivative as two equations: ${name}' = v, and v' = ….`,
      text,
      equals,
    );
  }
  if (!name) return { name: left.trim(), kind: 'other', right };
  return { name: namesIn(name)[0], kind: primes ? 'rate' : 'definition', right };
}

function withoutQuotes(text: string): string {
  return text.replace(new RegExp(QUOTED, 'g'), (quoted) => '_'.repeat(quoted.length));
}
