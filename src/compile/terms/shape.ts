import { differentiate } from '../../autodiff/differentiate.js';
import { FormulaPool, isConstant, type Formula } from '../../autodiff/formula.js';
import { INSTANCE } from '../../model/node-list.js';
import { Op, OPERATORS, type Operation } from '../../operators/operators.js';
import { GraphOp, type Graph } from '../graph.js';
import { createKernel } from '../kernels/create.js';
import type { Kernel } from '../kernels/kernel.js';
import { RecentlyUsed } from '../recently-used.js';
import { toFormula } from '../to-formula.js';

/** A shape is written in prefix order, as operations and these. */
export enum Token {
  /** The next input, which has derivatives. */
  Variable = 128,
  /** The next input, which has none. */
  Data,
  /** The subterm that began at the position in the next token. */
  Repeat,
  /** The constant that is half the next token. */
  Halves,
}

/** A term with its variables and constants left open, differentiated and compiled. */
export interface Shape {
  readonly inputCount: number;
  readonly value: Kernel;
  /** One output for each input that has derivatives. */
  readonly gradient: Kernel;
  readonly hessian: Kernel;
  /** The two inputs of each of the Hessian's outputs. A symmetric pair appears once. */
  readonly hessianPairs: readonly (readonly [number, number])[];
}

/** Far more than one model uses, and a few megabytes of code at most. */
const CACHE_LIMIT = 2000;

const cache = new RecentlyUsed<Shape>(CACHE_LIMIT);

export function shapeOf(tokens: Int32Array, forms: Graph['forms']): Shape {
  return cache.get(tokens.join(), () => buildShape(tokens, forms));
}

export function clearShapeCache(): void {
  cache.clear();
}

function buildShape(tokens: Int32Array, forms: Graph['forms']): Shape {
  const pool = new FormulaPool();
  const { value, inputs } = decode(tokens, pool, forms);
  const variables = inputs.filter((input) => input.differentiable);
  const [gradient] = differentiate(pool, [value], variables);
  const { hessian, hessianPairs } = secondDerivatives(pool, gradient, variables);
  return {
    inputCount: inputs.length,
    value: createKernel(pool, [value], inputs.length),
    gradient: createKernel(pool, gradient, inputs.length),
    hessian: createKernel(pool, hessian, inputs.length),
    hessianPairs,
  };
}

export interface SecondDerivatives extends Pick<Shape, 'hessianPairs'> {
  readonly hessian: readonly Formula[];
}

/** Those that are not zero everywhere. */
export function secondDerivatives(
  pool: FormulaPool,
  gradient: readonly Formula[],
  variables: readonly Formula[],
): SecondDerivatives {
  const matrix = differentiate(pool, gradient, variables);
  const hessian: Formula[] = [];
  const hessianPairs: [number, number][] = [];
  for (let i = 0; i < variables.length; i++) {
    for (let j = 0; j <= i; j++) {
      if (isConstant(matrix[i][j], 0) || isConstant(matrix[j][i], 0)) continue;
      hessian.push(matrix[i][j]);
      hessianPairs.push([variables[i].value, variables[j].value]);
    }
  }
  return { hessian, hessianPairs };
}

function decode(
  tokens: Int32Array,
  pool: FormulaPool,
  forms: Graph['forms'],
): { value: Formula; inputs: Formula[] } {
  const inputs: Formula[] = [];
  const beginningAt: Formula[] = [];
  let position = 0;
  const next = (): Formula => {
    const start = position++;
    return (beginningAt[start] = read(tokens[start]));
  };
  const read = (token: number): Formula => {
    if (token === Token.Repeat) return beginningAt[tokens[position++]];
    if (token === Token.Halves) return pool.constant(tokens[position++] / 2);
    if (token === Token.Variable || token === Token.Data) {
      inputs.push(pool.input(inputs.length, token === Token.Variable));
      return inputs[inputs.length - 1];
    }
    if (token === INSTANCE) {
      const form = forms.get(tokens[position++]) as Graph;
      return toFormula(form, pool, Array.from({ length: tokens[position++] }, next));
    }
    if (token === GraphOp.Scale) {
      const factor = next();
      return pool.apply(Op.Select, factor, pool.apply(Op.Mul, factor, next()), pool.constant(0));
    }
    const op = token as Operation;
    return pool.apply(op, ...Array.from({ length: OPERATORS[op].arity }, next));
  };
  return { value: next(), inputs };
}
