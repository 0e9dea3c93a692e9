import type { Expression } from '../../expression/expression.js';
import { Variable, type VariableKind } from '../../expression/symbols.js';
import type { Constraint } from '../../model/definition.js';
import type { Snapshot } from '../../model/snapshot.js';
import { join } from '../../problem/vectors.js';

/** Builds a model on another. New variables and rows come after its own, so the way back is to drop them. */
export class Additions {
  readonly constraints: Constraint[];
  objective: Expression | undefined;
  /** Of the variables that were there before. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  private readonly off: number[];
  private readonly added: Variable[] = [];

  constructor(private readonly base: Snapshot) {
    this.constraints = base.definition.constraints.slice();
    this.objective = base.definition.objective;
    this.lower = base.lower.slice();
    this.upper = base.upper.slice();
    this.off = base.off.slice();
  }

  addVariable(name: string, lower: number, upper: number, kind?: VariableKind): Variable {
    const { variables, parameters } = this.base.definition;
    const { owner } = variables[0] ?? parameters[0] ?? { owner: this };
    const index = variables.length + this.added.length;
    const variable = new Variable(owner, index, name, 0, lower, upper, undefined, kind);
    this.added.push(variable);
    return variable;
  }

  /** Returns its position. */
  addRow(
    name: string,
    body: Expression,
    lower: number,
    upper: number,
    isOn: boolean = true,
  ): number {
    const position = this.constraints.push({ name, body, lower, upper, startMultiplier: 0 }) - 1;
    if (!isOn) this.off.push(position);
    return position;
  }

  replaceRow(position: number, changes: Partial<Constraint>): void {
    const { name, body, lower, upper, startMultiplier } = this.constraints[position];
    this.constraints[position] = { name, body, lower, upper, startMultiplier, ...changes };
  }

  finish(): Snapshot {
    const { base, added, constraints, objective, off } = this;
    const { variables, parameters, columns, sense } = base.definition;
    const followed = (head: Float64Array, read: (variable: Variable) => number): Float64Array =>
      join(head, added.map(read));
    return {
      definition: {
        variables: variables.concat(added),
        parameters,
        columns,
        constraints,
        objective,
        sense,
      },
      parameters: base.parameters,
      start: followed(base.start, ({ start }) => start),
      lower: followed(this.lower, ({ lower }) => lower),
      upper: followed(this.upper, ({ upper }) => upper),
      scales: followed(base.scales, () => NaN),
      off,
      integers: base.integers.concat(
        added.flatMap(({ index, kind }) => (kind === 'continuous' ? [] : [index])),
      ),
    };
  }
}
