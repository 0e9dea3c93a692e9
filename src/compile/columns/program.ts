import { differentiate } from '../../autodiff/differentiate.js';
import { FormulaPool, formulasUnder, type Formula } from '../../autodiff/formula.js';
import type { RowFormula } from '../../expression/total.js';
import { createRowKernel, type RowKernel, type RowMode } from '../kernels/rows.js';
import { RecentlyUsed } from '../recently-used.js';
import { secondDerivatives, type SecondDerivatives } from '../terms/shape.js';
import { toFormula } from '../to-formula.js';
import { flattenBody } from './body.js';

/** V8 optimises no function with much more code than this many outputs need. */
const OUTPUTS_PER_KERNEL = 256;
/** More than one model uses. A second fit of the same formula finds its code traced and optimised. */
const CACHE_LIMIT = 100;

const cache = new RecentlyUsed<RowProgram>(CACHE_LIMIT);

/** `varying` lists the arguments that have derivatives. */
export function programOf(formula: RowFormula, varying: readonly number[]): RowProgram {
  const pool = new FormulaPool();
  const value = toFormula(flattenBody(formula, varying), pool);
  const steps = formulasUnder([value]).map(
    ({ id, op, value, operands }) =>
      `${id}:${op}:${value}:${operands.map((operand) => operand.id)}`,
  );
  const { length } = formula.symbols;
  return cache.get(
    `${length} ${varying} ${steps.join(' ')}`,
    () => new RowProgram(pool, value, varying, length),
  );
}

/** The kernels of one formula over rows, each made when it is first needed. */
export class RowProgram {
  private readonly variables: Formula[];
  private readonly kernels: Map<string, RowKernel> = new Map();
  private knownGradient: Formula[] | undefined;
  private knownCurvature: SecondDerivatives | undefined;

  constructor(
    private readonly pool: FormulaPool,
    private readonly value: Formula,
    varying: readonly number[],
    private readonly firstColumn: number,
  ) {
    this.variables = varying.map((position) => pool.input(position, true));
  }

  get curvature(): SecondDerivatives {
    return (this.knownCurvature ??= secondDerivatives(this.pool, this.gradient, this.variables));
  }

  /** Its outputs are the value, then the derivatives up to that order. */
  kernel(mode: RowMode, order: 0 | 1 | 2): RowKernel {
    const key = `${mode} ${order}`;
    if (!this.kernels.has(key)) {
      const derivatives = [order > 0 ? this.gradient : [], order > 1 ? this.curvature.hessian : []];
      this.kernels.set(key, this.create([this.value, ...derivatives.flat()], mode));
    }
    return this.kernels.get(key) as RowKernel;
  }

  private get gradient(): Formula[] {
    return (this.knownGradient ??= differentiate(this.pool, [this.value], this.variables)[0]);
  }

  private create(outputs: readonly Formula[], mode: RowMode): RowKernel {
    const parts: RowKernel[] = [];
    for (let first = 0; first < outputs.length; first += OUTPUTS_PER_KERNEL) {
      const some = outputs.slice(first, first + OUTPUTS_PER_KERNEL);
      parts.push(createRowKernel(this.pool, some, this.firstColumn, mode));
    }
    return (from, to, inputs, data, target, at, stride) => {
      const span = OUTPUTS_PER_KERNEL * (mode === 'sum' ? 1 : stride);
      for (let k = 0; k < parts.length; k++)
        parts[k](from, to, inputs, data, target, at + k * span, stride);
    };
  }
}
