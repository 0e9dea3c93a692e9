import { checkConstraint, checkConstraintOptions } from './constraints.js';
import type { ConstraintOptions, Row } from './constraints.js';
import type { Constraint } from './definition.js';
import type { Expression } from '../expression/expression.js';
import { nameOf, Names, type Label } from '../expression/names.js';

class ListedConstraint implements Constraint {
  readonly body: Expression;
  readonly lower: number | Expression;
  readonly upper: number | Expression;

  constructor(
    private readonly label: Label,
    private readonly position: number,
    row: Row,
    readonly startMultiplier: number,
  ) {
    this.body = row.body;
    this.lower = row.lower;
    this.upper = row.upper;
  }

  get name(): string {
    return nameOf(this.label, this.position);
  }
}

/** A model's constraints. Each call checks everything before it enters anything. */
export class ConstraintList {
  readonly items: Constraint[] = [];
  readonly names: Names = new Names('_c', 'constraint', this.items);

  constructor(private readonly owner: object) {}

  /** Checks a call's options, and returns the name that its constraint will have. */
  nextName(call: string, options: ConstraintOptions): string {
    checkConstraintOptions(options, call);
    return nameOf(this.names.label(options.name), this.items.length);
  }

  add(name: string | undefined, row: Row, multiplier: number = 0): void {
    const position = this.items.length;
    const constraint = new ListedConstraint(this.names.label(name), position, row, multiplier);
    checkConstraint(constraint, this.owner);
    this.enter(constraint, name !== undefined);
  }

  /** Adds the constraints name[0] … name[count − 1]. */
  addEach(
    call: string,
    count: number,
    options: ConstraintOptions,
    rowOf: (name: string, index: number) => Row,
  ): void {
    this.nextName(call, options);
    const { name, multiplier = 0 } = options;
    const constraints = Array.from({ length: count }, (_, i): Constraint => {
      const label = this.names.label(name && `${name}[${i}]`);
      const position = this.items.length + i;
      const row = rowOf(nameOf(label, position), i);
      const constraint = new ListedConstraint(label, position, row, multiplier);
      checkConstraint(constraint, this.owner);
      return constraint;
    });
    if (name !== undefined) this.names.claim(name);
    for (const constraint of constraints) this.enter(constraint, name !== undefined);
  }

  private enter(constraint: Constraint, isNamed: boolean): void {
    if (isNamed) this.names.claim(constraint.name, this.items.length);
    this.items.push(constraint);
  }
}
