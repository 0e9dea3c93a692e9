import { Constant, type Expression } from '../expression/expression.js';
import { findBlackBox, Output, type BlackBox } from '../expression/external.js';
import { rewrite } from '../expression/substitute.js';
import type { Place } from '../expression/total.js';
import type { Parameter, Variable } from '../expression/symbols.js';
import type { Listing } from './node-list.js';

/** lower ≤ body ≤ upper, with numbers for limits. */
export interface Limited {
  readonly body: Expression;
  readonly lower: number;
  readonly upper: number;
}

/** The parts of a constraint that can be met in several ways. */
export type Choice =
  | { readonly kind: 'either'; readonly alternatives: readonly (readonly Limited[])[] }
  | {
      readonly kind: 'implies';
      readonly condition: Limited;
      readonly consequences: readonly Limited[];
    }
  | { readonly kind: 'complements'; readonly body: Expression; readonly partner: Limited }
  | { readonly kind: 'set'; readonly members: readonly Variable[]; readonly width: number };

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
  readonly choice?: Choice;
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
  /** Whether it has a constraint that is a choice, or may have a table of straight pieces. */
  readonly mayHaveChoices?: boolean;
  /** Its roots, if they came as a list. Reading a body then makes objects of them all. A copy by spreading drops it. */
  readonly listing?: Listing;
}

/** The same choice between other expressions. */
export function mapChoice(choice: Choice, imageOf: (body: Expression) => Expression): Choice {
  const limited = (each: Limited): Limited => ({ ...each, body: imageOf(each.body) });
  switch (choice.kind) {
    case 'either':
      return { ...choice, alternatives: choice.alternatives.map((all) => all.map(limited)) };
    case 'implies':
      return {
        ...choice,
        condition: limited(choice.condition),
        consequences: choice.consequences.map(limited),
      };
    case 'complements':
      return { ...choice, body: imageOf(choice.body), partner: limited(choice.partner) };
    case 'set':
      return choice;
  }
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
    ({ name, lower, upper, hasTwoSides, choice, startMultiplier }, i): Constraint => ({
      name,
      body: roots[i],
      lower,
      upper,
      hasTwoSides,
      choice,
      startMultiplier,
    }),
  );
  return { ...definition, constraints, objective: roots[constraints.length] };
}

/** The model with 1 in place of each output of a black box, for whatever reads only the other rows. */
export function withoutBlackBoxes(definition: ModelDefinition): ModelDefinition {
  if (!blackBoxOf(definition)) return definition;
  const roots = rewrite(rootsOf(definition), (node) =>
    node instanceof Output ? new Constant(1) : undefined,
  );
  return withRoots(definition, roots);
}
