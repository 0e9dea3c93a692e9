import { ModelError } from '../errors.js';
import { quote, wrongValue } from '../expression/checks.js';
import { ifElse } from '../expression/conditions.js';
import { Expression, isOperand, operandAs, type Operand } from '../expression/expression.js';
import { abs } from '../expression/functions.js';
import { max, min, sum } from '../expression/reductions.js';
import { Variable } from '../expression/symbols.js';
import { relate, type Relation, type Row } from './constraints.js';
import type { Choice, Limited } from './definition.js';
import { oppositeOf } from './discrete-values.js';

// A choice is one constraint. Its body says how far a point is from meeting it, so that names,
// `disable`, conflicts and reports treat it like any other. The search reads its parts from `choice`.

/** A comparison that a choice may impose, such as `[flow, '>=', 20]`. */
export type Requirement = readonly [Operand, '<=' | '>=' | '==', Operand];

/** One comparison, or a list of them that hold together. */
export type Alternative = Requirement | readonly Requirement[];

const RELATIONS: Readonly<Record<Requirement[1], Relation>> = {
  '<=': 'lessEqual',
  '>=': 'greaterEqual',
  '==': 'equal',
};

/** @internal */
export function eitherRow(name: string, given: readonly Alternative[]): Row {
  if (!Array.isArray(given) || given.length === 0 || looksLikeComparison(given)) {
    const expected = "a list of alternatives, like [[x, '<=', 1], [x, '>=', 5]]";
    throw wrongValue(`The first argument of either, for ${quote(name)},`, expected, given);
  }
  const alternatives = Array.from(given, (each, k) =>
    readAlternative(name, `Alternative ${k}`, each),
  );
  return rowOf(min(alternatives.map(largestMiss)), { kind: 'either', alternatives });
}

/** @internal */
export function impliesRow(name: string, given: Expression | Requirement, then: Alternative): Row {
  if (given instanceof Expression && !(given instanceof Variable && given.kind === 'binary')) {
    const expected = "a binary variable, or a comparison like [trucks, '>=', 1]";
    throw wrongValue(`The condition of ${quote(name)}`, expected, given);
  }
  const test: Requirement = given instanceof Expression ? [given, '==', 1] : given;
  const condition = readComparison(name, 'The condition', test);
  // This refuses a condition on a continuous value.
  oppositeOf(name, condition);
  const consequences = readAlternative(name, 'The consequence', then);
  const body = ifElse(test, largestMiss(consequences), 0);
  return rowOf(body, { kind: 'implies', condition, consequences });
}

/** @internal `first` is 0, or else `partner` is on the limit that its sign points away from. */
export function complementsRow(
  name: string,
  first: Operand,
  second: Operand,
  { lower, upper }: Omit<Limited, 'body'> = { lower: 0, upper: Infinity },
): Row {
  const body = operandAs(`The first side of ${quote(name)}`, first);
  const partner = operandAs(`The second side of ${quote(name)}`, second);
  const capped = lower > -Infinity ? min(body, lower === 0 ? partner : partner.sub(lower)) : body;
  return {
    body: upper < Infinity ? max(capped, partner.sub(upper)) : capped,
    lower: 0,
    upper: 0,
    choice: { kind: 'complements', body, partner: { body: partner, lower, upper } },
  };
}

/** @internal A special ordered set: at most `width` neighbouring members differ from 0. */
export function orderedSetRow(members: readonly Variable[], width: number): Row {
  const sizes = members.map(abs);
  const windows = sizes.map((_, k) => sum(sizes.slice(k, k + width)));
  return rowOf(sum(sizes).sub(max(windows)), { kind: 'set', members, width });
}

function rowOf(miss: Expression, choice: Choice): Row {
  return { body: miss, lower: -Infinity, upper: 0, choice };
}

function largestMiss(comparisons: readonly Limited[]): Expression {
  return max(comparisons, ({ body, lower, upper }) => {
    if (lower === upper) return abs(body.sub(upper));
    return upper < Infinity
      ? body.sub(upper)
      : lower > -Infinity
        ? body.neg().add(lower)
        : body.mul(0);
  });
}

function looksLikeComparison(given: readonly unknown[]): boolean {
  return isOperand(given[0]) || given.some((part) => typeof part === 'string');
}

function readAlternative(name: string, role: string, given: unknown): Limited[] {
  if (!Array.isArray(given) || given.length === 0 || looksLikeComparison(given))
    return [readComparison(name, role, given)];
  return Array.from(given, (each, k) => readComparison(name, `${role}, comparison ${k},`, each));
}

function readComparison(name: string, role: string, given: unknown): Limited {
  const subject = `${role} of ${quote(name)}`;
  if (!Array.isArray(given) || given.length !== 3 || typeof given[1] !== 'string')
    throw wrongValue(subject, "a comparison like [x, '<=', 1]", given);
  const [left, symbol, right] = given as unknown as Requirement;
  if (!Object.hasOwn(RELATIONS, symbol)) {
    throw new ModelError(
      `${subject} compares with ${quote(symbol)}, but must use <=, >= or ==. A strict comparison may have no optimum, so state the margin that you need.`,
    );
  }
  return relate(name, RELATIONS[symbol], left, right) as Limited;
}
