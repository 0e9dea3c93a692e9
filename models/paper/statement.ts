import type { Model, Variable } from 'sharpopt';

/** A problem as the paper states it, in the variables x1, x2 and so on. */
export interface Statement {
  /** Its number in the paper's tables. */
  readonly id: number;
  readonly name: string;
  readonly start: readonly number[];
  /** The published optimal value. */
  readonly optimum: number;
  readonly write: (model: Model, x: readonly Variable[]) => Model;
}
