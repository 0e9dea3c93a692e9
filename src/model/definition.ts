import { Constant, type Expression } from '../expression/expression.js';
import { findBlackBox, type BlackBox } from '../expression/external.js';
import type { Place } from '../expression/total.js';
import type { Parameter, Variable } from '../expression/symbols.js';
import type { Listing } from './node-list.js';

/** lower ≤ body ≤ upper. A limit is a number, possibly infinite, or depends on parameters alone. */
export interface Constraint {
  readonly name: string;
  /** lhs − rhs, or lhs alone where the right-hand side is a number and went into the limits. */
  readonly body: Expression;
  readonly lower: number | Expression;
  readonly upper: number | Expression;
  /** Whether the body is a difference that the user wrote as two sides. */
  readonly hasTwoSides?: boolean;
  /** Of a constraint over columns, the row that it stands for. `unroll` resolves it. */
  readonly dataRow?: number;
  /** First guess of λ in L = f + λ·body. */
  readonly startMultiplier: number;
}

/** A model's structure, as plain data. */
export interface ModelDefinition {
  readonly variables: readonly Variable[];
  readonly parameters: readonly Parameter[];
  readonly columns: readonly Place[];
  readonly constraints: readonly Constraint[];
  readonly objective: Expression | undefined;
  readonly sense: 'minimize' | 'maximize';
  /** Its roots, if they came as a list. Reading a body then makes objects of them all. A copy by spreading drops it. */
  readonly listing?: Listing;
}

/** The constraints' bodies, then the objective. */
export function rootsOf({ constraints, objective }: ModelDefinition): Expression[] {
  return [...constraints.map(({ body }) => body), objective ?? new Constant(0)];
}

/** The first black box of a model whose sums over rows are written out wherever they hold one. */
export function blackBoxOf(definition: ModelDefinition): BlackBox | undefined {
  return definition.listing ? undefined : findBlackBox(() => rootsOf(definition));
}

/** The model with other expressions in place of its `rootsOf`. */
export function withRoots(
  definition: ModelDefinition,
  roots: readonly Expression[],
): ModelDefinition {
  const constraints = definition.constraints.map(
    ({ name, lower, upper, hasTwoSides, startMultiplier }, i): Constraint => ({
      name,
      body: roots[i],
      lower,
      upper,
      hasTwoSides,
      startMultiplier,
    }),
  );
  return { ...definition, constraints, objective: roots[constraints.length] };
}
