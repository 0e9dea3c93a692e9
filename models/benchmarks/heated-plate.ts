// Control of a partial differential equation: heat the unit square so that its temperature T
// follows a target, where −ΔT + T³ = heat and T = 0 on the edge. Five-point differences give the
// matrices of a two-dimensional grid. Both the heat and the temperature reach their limits.
import { expr, Model, sum, type Expression, type Operand, type Variable } from 'sharpopt';

export const MOST_HEAT = 16;
export const HIGHEST_TEMPERATURE = 0.8;
/** Small beside the cost of missing the target, so that the limits matter. */
const HEAT_COST = 1e-4;

export interface HeatedPlate {
  readonly model: Model;
  readonly temperature: Variable[][];
  readonly heat: Variable[][];
}

/** 2·side² variables and side² equalities. */
export function heatedPlate(side: number): HeatedPlate {
  const model = new Model();
  const temperature = model.matrix('temperature', side, side, { upper: HIGHEST_TEMPERATURE });
  const heat = model.matrix('heat', side, side, { lower: 0, upper: MOST_HEAT });

  const spacing = 1 / (side + 1);
  const area = spacing ** 2;
  const at = (i: number, j: number): Operand => temperature[i]?.[j] ?? 0;
  const wave = (i: number): number => Math.sin(Math.PI * (i + 1) * spacing);
  const costs: Expression[] = [];
  for (let i = 0; i < side; i++) {
    for (let j = 0; j < side; j++) {
      const [t, q] = [temperature[i][j], heat[i][j]];
      const neighbours = sum([at(i - 1, j), at(i + 1, j), at(i, j - 1), at(i, j + 1)]);
      model.equal(expr`4 * ${t} - ${neighbours} + ${area} * (${t}^3 - ${q})`);
      costs.push(expr`(${t} - ${wave(i) * wave(j)})^2 + ${HEAT_COST} * ${q}^2`);
    }
  }
  // A sum and not an integral: the gradient then keeps its size on a finer grid.
  return { model: model.minimize(sum(costs)), temperature, heat };
}

export default (): Model => heatedPlate(20).model;
