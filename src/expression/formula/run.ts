import { ModelError } from '../../errors.js';
import { isList, quote, wrongValue } from '../checks.js';
import { binary, Constant, isOperand, operandAs, unary } from '../expression.js';
import type { Expression, Operand } from '../expression.js';
import { isRecord } from '../family.js';
import { Op, OPERATORS } from '../../operators/operators.js';
import { CALLEES } from './calls.js';
import { FormulaError } from './error.js';
import { Action, type Program, type Step } from './program.js';

/** What a name or an interpolation may stand for: an operand, or arrays or records of them. */
export type FormulaValue =
  Operand | ArrayLike<FormulaValue> | { readonly [key: string]: FormulaValue };

/** What each name in a formula stands for. */
export type Scope = Readonly<Record<string, FormulaValue>>;

const PI: Constant = new Constant(Math.PI);

/** Builds the expression, or the two of an equation. `expr` has holes and no scope; `parse` has a scope and no holes. */
export function run(program: Program, holes: readonly unknown[], scope?: Scope): Expression[] {
  const { steps } = program;
  const stack: unknown[] = [];
  let position = 0;
  try {
    for (; position < steps.length; position++) {
      stack.push(perform(steps[position], stack, holes, scope));
    }
    return stack.map((side) => operandAs('The value of the formula', side));
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    throw new FormulaError(error.message, program.formula, steps[position]?.offset ?? 0);
  }
}

/** Takes the step's operands off the stack and returns its value. */
function perform(step: Step, stack: unknown[], holes: readonly unknown[], scope?: Scope): unknown {
  switch (step.action) {
    case Action.Literal:
      return step.argument;
    case Action.Hole: {
      const value = holes[step.argument];
      return isOperand(value) ? value : checked(`Interpolation ${step.argument + 1}`, value);
    }
    case Action.Name:
      return lookUp(step.argument, scope);
    case Action.Negate: {
      const value = stack.pop() as Operand;
      return typeof value === 'number' ? -value : unary(Op.Neg, value);
    }
    case Action.Binary: {
      const right = stack.pop() as Operand;
      return binary(step.argument, stack.pop() as Operand, right);
    }
    case Action.IndexArithmetic: {
      const right = toIndex(stack.pop());
      return OPERATORS[step.argument].value(toIndex(stack.pop()), right, 0);
    }
    case Action.Index: {
      const index = toIndex(stack.pop());
      return itemOf(stack.pop(), index);
    }
    case Action.List:
      return stack.splice(stack.length - step.argument);
    case Action.Call:
      return step.argument.callee.apply(stack.splice(stack.length - step.argument.count));
  }
}

function checked(subject: string, value: unknown): unknown {
  if (isOperand(value) || isList(value) || isRecord(value)) return value;
  throw wrongValue(subject, 'an expression, a finite number or an array', value);
}

function lookUp(name: string, scope: Scope | undefined): unknown {
  if (scope && Object.hasOwn(scope, name)) return checked(`The name ${quote(name)}`, scope[name]);
  if (name === 'pi') return PI;
  const [stem, ...subscripts] = name.split('[');
  if (scope && Object.hasOwn(scope, stem)) {
    const keys = subscripts.flatMap((text: string): string[] => text.slice(0, -1).split(','));
    return keys.reduce(itemOf, scope[stem]);
  }
  let advice = scope ? 'Add it to the scope.' : 'Interpolate it, as in expr`${x} + 1`.';
  if (CALLEES.has(name)) advice = `To call the function, write ${name}(…).`;
  throw new ModelError(`Unknown name ${quote(name)}. ${advice}`);
}

function itemOf(list: unknown, key: number | string): unknown {
  if (isRecord(list)) {
    if (Object.hasOwn(list, key)) return checked(`Item ${key}`, list[key]);
    throw new ModelError(`The record has no key ${quote(String(key))}.`);
  }
  const index = Number(key);
  if (!isList(list)) throw wrongValue(`The value before [${index}]`, 'an array', list);
  if (!Number.isInteger(index) || index < 0 || index >= list.length) {
    throw new ModelError(`An array of length ${list.length} has no item ${index}.`);
  }
  return checked(`Item ${index}`, list[index]);
}

function toIndex(value: unknown): number {
  if (typeof value === 'number') return value;
  if (value instanceof Constant) return value.value;
  throw wrongValue('An index', 'a plain number', value);
}
