import type { Family } from '../expression/family.js';
import type { Variable } from '../expression/symbols.js';
import { ConstraintList } from './constraint-list.js';
import { Declarations } from './declarations.js';
import type { Trajectory } from './trajectory.js';

/**
 * What a model has declared, which is also its identity. Expressions and results refer to this and not
 * to the model, so that keeping one of them does not keep the compiled model and the solver's memory.
 */
export class Owner {
  readonly declarations: Declarations = new Declarations(this);
  readonly constraintList: ConstraintList = new ConstraintList(this);
  readonly variables: readonly Variable[] = this.declarations.variables;
  readonly trajectories: Trajectory[] = [];

  variableIndex(name: string): number | undefined {
    return this.declarations.variableNames.find(name);
  }

  constraintIndex(name: string): number | undefined {
    return this.constraintList.names.find(name);
  }

  constraintFamily(name: string): Family<number> | undefined {
    return this.constraintList.families.get(name);
  }
}
