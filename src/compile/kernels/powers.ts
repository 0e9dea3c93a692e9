import { formulasUnder, type Formula, type FormulaPool } from '../../autodiff/formula.js';
import { Op } from '../../operators/operators.js';

/** Rewrites whole and half powers as products and roots, which are far quicker than `Math.pow`. */
export function expandPowers(pool: FormulaPool, outputs: readonly Formula[]): Formula[] {
  const expanded: Formula[] = [];
  for (const formula of formulasUnder(outputs)) {
    const { id, op } = formula;
    const operands = formula.operands.map((operand) => expanded[operand.id]);
    if (op === Op.Constant || op === Op.Variable) expanded[id] = formula;
    else if (op === Op.Pow && isHalves(operands[1])) {
      expanded[id] = power(pool, operands[0], operands[1].value);
    } else expanded[id] = pool.apply(op, ...operands);
  }
  return outputs.map((output) => expanded[output.id]);
}

function isHalves(exponent: Formula): boolean {
  return exponent.op === Op.Constant && Number.isSafeInteger(2 * exponent.value);
}

function power(pool: FormulaPool, base: Formula, exponent: number): Formula {
  if (exponent < 0) return pool.apply(Op.Div, pool.constant(1), power(pool, base, -exponent));
  if (exponent === 0) return pool.constant(1);
  if (exponent === 0.5) return pool.apply(Op.Sqrt, base);
  if (exponent === 1) return base;
  if (exponent % 2 === 0) {
    const half = power(pool, base, exponent / 2);
    return pool.apply(Op.Mul, half, half);
  }
  const rest = exponent % 1 || 1;
  return pool.apply(Op.Mul, power(pool, base, exponent - rest), power(pool, base, rest));
}
