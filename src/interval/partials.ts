import { differentiate } from '../autodiff/differentiate.js';
import { FormulaPool, formulasUnder, type Formula } from '../autodiff/formula.js';
import { Op, OPERATORS, type Operation } from '../operators/operators.js';
import { Interval, point, REALS } from './interval.js';
import { enclose } from './operations.js';
import { isShort, libraryDown, libraryUp } from './rounding.js';

/** Formulas evaluated over intervals. */
class Program {
  private readonly steps: readonly Formula[];
  private readonly results: Interval[] = [];

  constructor(private readonly outputs: readonly Formula[]) {
    const formulas = formulasUnder(outputs);
    this.steps = formulas.filter(({ op }) => op !== Op.Constant);
    for (const { id, op, value } of formulas) {
      if (op !== Op.Constant) continue;
      // A long constant is a rounded one, such as 2/√π.
      this.results[id] = isShort(value)
        ? point(value)
        : new Interval(libraryDown(value), libraryUp(value));
    }
  }

  run(inputs: readonly Interval[]): Interval[] {
    const { results } = this;
    for (const { id, op, operands, value } of this.steps) {
      if (op === Op.Variable) results[id] = inputs[value];
      else {
        const a = results[operands[0].id];
        const b = operands.length > 1 ? results[operands[1].id] : a;
        const c = operands.length > 2 ? results[operands[2].id] : a;
        results[id] = enclose(op as Operation, a, b, c);
      }
    }
    return this.outputs.map(({ id }) => (results[id].isEmpty ? REALS : results[id]));
  }
}

/**
 * One operation's derivatives as tfjs traces them, over intervals. A model's own numbers come in as
 * inputs, so tracing rounds none of them.
 */
export class Partials {
  private readonly slopes: Program;
  private readonly curvatures: Program;

  constructor(pool: FormulaPool, slopes: readonly Formula[], inputs: readonly Formula[]) {
    const matrix = differentiate(pool, slopes, inputs);
    this.slopes = new Program(slopes);
    this.curvatures = new Program(matrix.flatMap((row, i) => row.slice(0, i + 1)));
  }

  /** One for each operand. */
  first(operands: readonly Interval[]): Interval[] {
    return this.slopes.run(operands);
  }

  /** The lower triangle, row by row. */
  second(operands: readonly Interval[]): Interval[] {
    return this.curvatures.run(operands);
  }
}

/** Functions of one operand that the program has beyond the model's operators. */
export enum Special {
  /** Its operand to a constant power, which is the second input. */
  Power = 112,
  /** x·log x, which has a limit at 0 that the product of the two intervals cannot see. */
  Entropy,
}

const traced: Map<Operation | Special, Partials> = new Map();

export function partialsOf(op: Operation | Special): Partials {
  let partials = traced.get(op);
  if (!partials) traced.set(op, (partials = trace(op)));
  return partials;
}

function trace(op: Operation | Special): Partials {
  const pool = new FormulaPool();
  const count = op === Special.Power || op === Special.Entropy ? 1 : OPERATORS[op].arity;
  const inputs = Array.from({ length: count }, (_, k) => pool.input(k, true));
  const [a, b] = inputs;
  if (op === Special.Entropy) {
    // The product rule would give log x + x/x, and x/x is far from 1 over a wide interval.
    const slope = pool.apply(Op.Add, pool.apply(Op.Log, a), pool.constant(1));
    return new Partials(pool, [slope], inputs);
  }
  let value: Formula;
  if (op === Special.Power) value = pool.apply(Op.Pow, a, pool.input(1, false));
  // As a·b⁻¹ each derivative names b once, which keeps its enclosure tight.
  else if (op === Op.Div) value = pool.apply(Op.Mul, a, pool.apply(Op.Pow, b, pool.constant(-1)));
  else value = pool.apply(op, ...inputs);
  return new Partials(pool, differentiate(pool, [value], inputs)[0], inputs);
}
