import type { Expression } from '../../expression/expression.js';
import { sum } from '../../expression/reductions.js';
import { Datum } from '../../expression/rows.js';
import type { Snapshot } from '../../model/snapshot.js';
import { join } from '../../problem/vectors.js';
import { Additions } from './additions.js';
import type { Comparison, DisjunctiveModel } from './disjunctive-model.js';

// Smooth stand-ins for a model whose disjunctions are all pairs. The product of a pair's two distances
// from their bounds is 0 exactly where it holds. Both stand-ins tend to the model as t goes to 0.

export type Homotopy = (t: number) => Snapshot;

/** Adds the products to the objective, with the weight 1/t. It is exact for a small t if the solution is strongly stationary. */
export function penaltyOf(
  model: DisjunctiveModel,
  units: Float64Array,
  objectiveUnit: number,
): Homotopy {
  const { additions, products, sizes, t } = productsOf(model, units);
  const sense = model.snapshot.definition.sense === 'minimize' ? 1 : -1;
  const penalty = sum(products, (product, d) => product.mul((sense * objectiveUnit) / sizes[d]));
  additions.objective = penalty.div(t).add(additions.objective ?? 0);
  return homotopyOf(additions);
}

/** Scholtes's relaxation, which lets each product be up to t. */
export function relaxationOf(model: DisjunctiveModel, units: Float64Array): Homotopy {
  const { additions, products, sizes, t } = productsOf(model, units);
  model.disjunctions.forEach(({ name }, d) =>
    additions.addRow(name, products[d].sub(t.mul(sizes[d])), -Infinity, 0),
  );
  return homotopyOf(additions);
}

function productsOf(
  { snapshot, disjunctions }: DisjunctiveModel,
  units: Float64Array,
): { additions: Additions; products: Expression[]; sizes: number[]; t: Datum } {
  const { variables } = snapshot.definition;
  const distanceOf = ({ index, lower, upper }: Comparison): Expression =>
    upper < Infinity ? variables[index].sub(upper) : variables[index].neg().add(lower);
  const pairs = disjunctions.map(({ alternatives }) => alternatives.flat());
  return {
    additions: new Additions(snapshot),
    products: pairs.map(([a, b]) => distanceOf(a).mul(distanceOf(b))),
    sizes: pairs.map(([a, b]) => units[a.index] * units[b.index]),
    t: new Datum(variables[0].owner, snapshot.parameters.length, 't', 0),
  };
}

function homotopyOf(additions: Additions): Homotopy {
  const snapshot = additions.finish();
  return (t) => ({ ...snapshot, parameters: join(snapshot.parameters, [t]) });
}
