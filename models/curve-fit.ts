// Fits a fast and a slow decay to measurements. The curve must start from a known value, and the
// two rates must stay apart, or the phases could swap or merge.
import { exp, Model, sum, sumSquares, type Expression, type Variable } from 'sharpopt';

export interface Measurements {
  readonly times: readonly number[];
  readonly values: readonly number[];
  /** The value at time 0, which is known exactly. */
  readonly initial: number;
}

export interface CurveFit {
  readonly model: Model;
  readonly amounts: Variable[];
  readonly rates: Variable[];
  curve(time: number): Expression;
}

/** Made up: near 7·exp(−1.5·t) + 3·exp(−0.2·t), with errors of a few per cent. */
export const SAMPLE: Measurements = {
  times: [0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12],
  values: [7.81, 5.9, 4.11, 2.88, 2.41, 1.69, 1.39, 0.88, 0.62, 0.27],
  initial: 10,
};

export function curveFit(
  { times, values, initial }: Measurements,
  leastRatio: number = 3,
): CurveFit {
  const model = new Model();
  const amounts = model.vars('amount', 2, { start: initial / 2, lower: 0 });
  const rates = model.vars('rate', 2, { start: [1, 0.1], lower: 0 });
  const curve = (time: number): Expression =>
    sum(amounts, (amount, k) => amount.mul(exp(rates[k].mul(-time))));

  // Errors grow with the value, so each residual is relative.
  model
    .minimize(sumSquares(times, (time, i) => curve(time).div(values[i]).sub(1)))
    .equal(curve(0), initial, { name: 'initial value' })
    .greaterEqual(rates[0], rates[1].mul(leastRatio), { name: 'distinct phases' });
  return { model, amounts, rates, curve };
}

export default (): Model => curveFit(SAMPLE).model;
