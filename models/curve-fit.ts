// Fits a fast and a slow decay to measurements. The curve must start from a known value, and the
// two rates must stay apart, or the phases could swap or merge.
import {
  expr,
  Model,
  sum,
  sumSquares,
  type Expression,
  type Operand,
  type Variable,
} from 'sharpopt';

export interface Measurements {
  readonly times: readonly number[];
  readonly values: readonly number[];
  /** The value at time 0, which is known exactly. */
  readonly initial: number;
}

export interface CurveFit {
  readonly model: Model;
  readonly rates: Record<'fast' | 'slow', Variable>;
  curve(time: Operand): Expression;
}

const PHASES = ['fast', 'slow'] as const;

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
  const amounts = model.vars('amount', PHASES, { start: initial / 2, lower: 0 });
  const rates = model.vars('rate', PHASES, { start: { fast: 1, slow: 0.1 }, lower: 0 });
  const { time, value } = model.columns({ time: times, value: values });
  const curve = (t: Operand): Expression =>
    sum(PHASES, (phase) => expr`${amounts[phase]} * exp(-${rates[phase]} * ${t})`);

  // Errors grow with the value, so each residual is relative.
  model
    .minimize(sumSquares(value.sub(curve(time)).div(value)))
    .equal(curve(0), initial, { name: 'initial value' })
    .greaterEqual(rates.fast, rates.slow.mul(leastRatio), { name: 'distinct phases' });
  return { model, rates, curve };
}

export default (): Model => curveFit(SAMPLE).model;
