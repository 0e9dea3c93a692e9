import type { CompiledProblem } from '../../compile/compile.js';
import type { Kink } from '../../compile/kinks/find.js';
import { Constant, type Expression } from '../../expression/expression.js';
import { rewrite, type ImageOf } from '../../expression/substitute.js';
import { Datum } from '../../expression/rows.js';
import { Variable, type Parameter } from '../../expression/symbols.js';
import type { Constraint, ModelDefinition } from '../../model/definition.js';
import type { Snapshot } from '../../model/snapshot.js';
import { join } from '../../problem/vectors.js';

/**
 * A model with its kinks replaced. New variables, parameters and rows come after the model's own, so
 * the way back is to drop them.
 */
export class Extension {
  readonly definition: ModelDefinition;
  private readonly variables: Variable[];
  private parameterCount: number;
  private readonly rows: Constraint[] = [];
  private readonly owner: object;

  /** `replace` is called for each kink in turn, and may return nothing to leave it as it is. */
  constructor(
    private readonly problem: CompiledProblem,
    replace: (kink: Kink, imageOf: ImageOf, extension: Extension) => Expression | undefined,
  ) {
    const { definition, graph, kinks } = problem;
    this.owner = definition.variables[0].owner;
    this.variables = [...definition.variables];
    this.parameterCount = problem.snapshot.parameters.length;
    const byExpression = new Map(kinks.map((kink) => [graph.expressionOf(kink.node), kink]));
    const roots = definition.constraints.map(({ body }) => body);
    const images = rewrite([...roots, definition.objective ?? new Constant(0)], (node, imageOf) => {
      const kink = byExpression.get(node);
      return kink && replace(kink, imageOf, this);
    });
    this.definition = {
      variables: this.variables,
      parameters: definition.parameters,
      columns: definition.columns,
      constraints: definition.constraints
        .map(({ name, lower, upper, startMultiplier }, i) => ({
          name,
          body: images[i],
          lower,
          upper,
          startMultiplier,
        }))
        .concat(this.rows),
      objective: images[roots.length],
      sense: definition.sense,
    };
  }

  addVariable(name: string, lower: number, upper: number): Variable {
    const variable = new Variable(this.owner, this.variables.length, name, 0, lower, upper);
    this.variables.push(variable);
    return variable;
  }

  addParameter(): Parameter {
    return new Datum(this.owner, this.parameterCount++, '', 0);
  }

  /** 0 ≤ body ≤ upper. It takes the name of the kink's constraint, which is what messages should blame. */
  addRow({ root }: Kink, body: Expression, upper: number = Infinity): void {
    const name = this.problem.definition.constraints[root]?.name ?? 'objective';
    this.rows.push({ name, body, lower: 0, upper, startMultiplier: 0 });
  }

  /** The model's numbers, followed by these for the new parameters and the new variables' starts. */
  extend(base: Snapshot, parameters: readonly number[], starts: readonly number[] = []): Snapshot {
    const added = this.variables.slice(base.start.length);
    return {
      definition: this.definition,
      off: base.off,
      integers: [],
      parameters: join(base.parameters, parameters),
      start: join(base.start, starts),
      lower: join(
        base.lower,
        added.map(({ lower }) => lower),
      ),
      upper: join(
        base.upper,
        added.map(({ upper }) => upper),
      ),
      scales: join(
        base.scales,
        added.map(() => NaN),
      ),
    };
  }
}
