import { ModelError } from '../errors.js';
import { quote } from '../expression/checks.js';
import { Column, commonLength, isPerRow } from '../expression/column.js';
import { topologicalOrder } from '../expression/traverse.js';
import { Family } from '../expression/family.js';
import { checkConstraint, checkConstraintOptions } from './constraints.js';
import type { ConstraintOptions, Row } from './constraints.js';
import type { Choice, Constraint } from './definition.js';
import type { Listing } from './node-list.js';
import type { Expression } from '../expression/expression.js';
import { checkDistinct, nameOf, Names, type Label } from '../expression/names.js';

class ListedConstraint implements Constraint {
  readonly body: Expression;
  readonly lower: number | Expression;
  readonly upper: number | Expression;
  readonly hasTwoSides: boolean | undefined;
  /** Declared so, it takes no room in the many that have none. */
  declare readonly choice?: Choice;

  constructor(
    private readonly label: Label,
    private readonly position: number,
    row: Row,
    readonly startMultiplier: number,
    readonly dataRow?: number,
  ) {
    this.body = row.body;
    this.lower = row.lower;
    this.upper = row.upper;
    this.hasTwoSides = row.hasTwoSides;
    if (row.choice) this.choice = row.choice;
  }

  get name(): string {
    return nameOf(this.label, this.position);
  }
}

/** One that came from a file, whose body is made only when it is read. */
class ReadConstraint implements Constraint {
  constructor(
    private readonly label: Label,
    private readonly position: number,
    private readonly listing: Listing,
    readonly lower: number,
    readonly upper: number,
    readonly startMultiplier: number,
  ) {}

  get name(): string {
    return nameOf(this.label, this.position);
  }

  get body(): Expression {
    return this.listing.expressions()[this.listing.roots[this.position]];
  }
}

/** A model's constraints. Each call checks everything before it enters anything. */
export class ConstraintList {
  readonly items: Constraint[] = [];
  readonly names: Names = new Names('_c', 'constraint', this.items);
  /** The positions of the constraints that were declared together, by their common name. */
  readonly families: Map<string, Family<number>> = new Map();
  /** The positions of those that are switched off. It is replaced, and never changed. */
  off: readonly number[] = [];
  hasChoices: boolean = false;

  constructor(private readonly owner: object) {}

  /** Checks a call's options, and returns the name that its constraint will have. */
  nextName(call: string, options: ConstraintOptions): string {
    checkConstraintOptions(options, call);
    return nameOf(this.names.label(options.name), this.items.length);
  }

  add(name: string | undefined, row: Row, multiplier: number = 0): void {
    if (!row.choice && (isPerRow(row.body) || isPerRow(row.lower) || isPerRow(row.upper))) {
      return this.addOverColumns({ name, multiplier }, row);
    }
    const position = this.items.length;
    const constraint = new ListedConstraint(this.names.label(name), position, row, multiplier);
    checkConstraint(constraint, this.owner);
    this.enter(constraint, name !== undefined);
  }

  /** Adds a constraint for each item of the family, named after its place there. */
  addEach(
    call: string,
    family: Family,
    options: ConstraintOptions,
    rowOf: (name: string, index: number) => Row,
    isOverColumns: boolean = false,
  ): void {
    this.nextName(call, options);
    const { name, multiplier = 0 } = options;
    const names = name === undefined ? [] : checkDistinct(family.names(name));
    const first = this.items.length;
    const constraints = family.items.map((_, i): Constraint => {
      const label = this.names.label(names[i]);
      const position = first + i;
      const row = rowOf(nameOf(label, position), i);
      const constraint = new ListedConstraint(
        label,
        position,
        row,
        multiplier,
        isOverColumns ? i : undefined,
      );
      checkConstraint(constraint, this.owner);
      return constraint;
    });
    if (name !== undefined) {
      this.names.claim(name);
      this.families.set(
        name,
        new Family(
          call,
          family.fill((i) => first + i),
        ),
      );
    }
    for (const constraint of constraints) this.enter(constraint, name !== undefined);
  }

  /** Adds the listing's next root, with numbers that its reader has checked. */
  addRead(
    name: string | undefined,
    listing: Listing,
    lower: number,
    upper: number,
    multiplier: number,
  ): void {
    const label = this.names.label(name);
    this.enter(
      new ReadConstraint(label, this.items.length, listing, lower, upper, multiplier),
      name !== undefined,
    );
  }

  switchOver(name: string, isOn: boolean): void {
    const position = this.names.find(name);
    const positions = position === undefined ? this.families.get(name)?.items : [position];
    if (!positions)
      throw new ModelError(`The model has no constraint named ${quote(String(name))}.`);
    const off = new Set(this.off);
    for (const each of positions) off[isOn ? 'delete' : 'add'](each);
    this.off = [...off].sort((a, b) => a - b);
  }

  /** One constraint for each row of the data, which all share their expressions. */
  private addOverColumns(options: ConstraintOptions, row: Row): void {
    const roots = [row.body, row.lower, row.upper].filter(isPerRow);
    const columns = topologicalOrder(roots).filter((node) => node instanceof Column);
    const first = this.nextName('a constraint', options);
    const rows = new Family('the columns', new Uint8Array(commonLength(columns)));
    this.addEach('a constraint', rows, options, () => row, true);
    for (const column of columns) column.heldBy ??= first;
  }

  private enter(constraint: Constraint, isNamed: boolean): void {
    if (isNamed) this.names.claim(constraint.name, this.items.length);
    this.items.push(constraint);
    if (constraint.choice) this.hasChoices = true;
  }
}
